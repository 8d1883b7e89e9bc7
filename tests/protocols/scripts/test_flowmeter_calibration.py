from dataclasses import replace

import pytest
from pytest import approx

from analysis import InputError
from protocols.evaluations import flowmeter_calibration
from tests.twin import SMALL_BENCH, simulate

QUICK = {"repetitions": "2", "duration": "20 s", "reference": "Tank T1, certificate 12"}
NOZZLE = {"pressures": "6psi,30psi", "duration": "5 s"}


def biased(percent, more=""):
    return f'[sim.sensors."meter.flow"]\nbias_pct = {percent}\n{more}'


def calibrate(folder, percent, more="", **settings):
    return simulate(folder, "flowmeter-calibration", QUICK | settings, config=biased(percent, more), base=SMALL_BENCH)


def cd_error_pct(folder, percent):
    run = simulate(folder, "nozzle-discharge", NOZZLE, config=biased(percent), base=SMALL_BENCH)
    return run, 100 * (run.results["cd"] / run.twin.specimens["N1"].cd - 1)


def test_a_biased_meter_gives_the_right_cd_once_calibrated(tmp_path):
    from bench.results import results_of
    from bench.store.ledger import Ledger
    from bench.store.runs import load_run

    before, wrong_pct = cd_error_pct(tmp_path, 2)
    calibration = calibrate(tmp_path, 2, duration="2 min")
    after, right_pct = cd_error_pct(tmp_path, 2)

    assert (wrong_pct, right_pct) == (approx(2, abs=0.2), approx(0, abs=0.2))
    assert (calibration.results["calibrations"][0]["verdict"], calibration.results["conforms"]) == ("corrected", True)
    flow = after.record.points[0].values["flow"]
    assert flow.raw / flow.value == approx(1.02, abs=0.002)
    assert not [event for event in after.record.deviations if "meter.flow" in str(event.text)]
    with Ledger(before.config.store_path) as ledger:
        assert results_of(load_run(ledger, before.record.run)) == before.results


def test_a_meter_that_is_far_off_fails_and_corrects_nothing(tmp_path):
    assert calibrate(tmp_path, 12, flows="600L/h").results["conforms"] is False
    run, error_pct = cd_error_pct(tmp_path, 12)
    assert error_pct == approx(12, abs=0.3)
    assert run.record.channels["meter.flow"].calibration.state == "failed"


def test_a_flow_whose_collections_are_all_empty_leaves_no_verdict(tmp_path):
    run = calibrate(tmp_path, 0, tolerance="5 %")
    empty = [
        replace(point, values={"volume": replace(point.values["volume"], value=0.0)})
        if point.key[0] == 950 and "volume" in point.values
        else point
        for point in run.record.points
    ]
    found = flowmeter_calibration.results(replace(run.record, points=empty))
    assert (run.results["conforms"], found["conforms"]) == (True, None)


def test_by_balance_with_buoyancy(tmp_path):
    settings = QUICK | {"method": "balance", "flows": "300L/h", "repetitions": "3"}
    run = simulate(tmp_path, "flowmeter-calibration", settings, config=biased(-3, "noise_pct = 0"))
    # Leaving out the buoyancy would shift the error by 0.1 %.
    assert run.results["calibrations"][0]["points"][0]["error_pct"] == approx(-3, abs=0.05)


def test_one_meter_of_several(tmp_path):
    second = """
        [instruments]
        meter.channels.flow.range = ["0 L/h", "1000 L/h"]
        large = { model = "l-mag", bus = "main", address = 5, channels.flow.range = ["1000 L/h", "4000 L/h"] }
        [roles]
        flow = ["meter.flow", "large.flow"]
    """
    run = calibrate(tmp_path, 0, second, flows="2000L/h", repetitions="1", duration="5 s")
    assert [one["channel"] for one in run.results["calibrations"]] == ["large.flow"]
    with pytest.raises(InputError, match="one meter at a time"):
        calibrate(tmp_path, 0, second, flows="2000L/h", meter="meter")


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"meter": "manometer.pressure"}, "reads in L/h"), ({"flows": "9m3/h", "duration": "15 min"}, "overflow")],
)
def test_bad_settings_are_refused_before_the_pump_starts(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        calibrate(tmp_path, 0, **settings)
