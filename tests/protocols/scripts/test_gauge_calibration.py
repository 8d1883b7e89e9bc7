import pytest
from pytest import approx

from analysis import InputError
from tests.twin import SMALL_BENCH, simulate

BENCH = """
[instruments]
second = { model = "keller-30", bus = "main", address = 5, rate = "2 Hz" }
[limits.dkd-r-6-1]
hold = "2 s"
[site]
gravity = "9.7855 m/s²"
"""
QUICK = {"pressures": "150kPa,300kPa", "duration": "3 s", "reference": "Tester D1, certificate 7"}


def calibrate(folder, config="", **settings):
    return simulate(folder, "gauge-calibration", QUICK | settings, config=BENCH + config, base=SMALL_BENCH)


def errors(outcome):
    return [point["error"] for point in outcome["points"]]


def test_several_gauges_on_a_tester_with_local_gravity_and_height(tmp_path):
    config = '[roles]\ncheck_pressure = "second.pressure"\n[sim.sensors."second.pressure"]\nbias_pct = 1\noffset = 0.5'
    run = calibrate(tmp_path, config, height="-0.3 m")
    true, biased = run.results["calibrations"]
    assert true["points"][-1]["reference"] == approx(300 * 9.7855 / 9.80665 + 0.3 * 0.998 * 9.7855)
    assert (true["verdict"], errors(true)) == ("pass", approx([0, 0, 0], abs=0.1))
    assert (biased["verdict"], errors(biased)) == ("corrected", approx([0.53, 2.03, 3.52], abs=0.15))
    assert biased["correction"] == [approx(-0.5, abs=0.1), approx(-0.0099, abs=0.0005)]
    assert run.twin.peak_kpa == 0
    assert [event.code for event in run.record.deviations] == [""]


@pytest.mark.parametrize(
    ("sequence", "series", "preloads"), [("A", 4, 3), ("B", 3, 2), ("C", 2, 1), ("three-cycle", 6, 0)]
)
def test_each_sequence_has_its_series_and_preloads(tmp_path, sequence, series, preloads):
    points = calibrate(tmp_path, sequence=sequence, duration="1 s").record.points
    read = [point.labels["nominal_kpa"] for point in points if "calibrating" in point.labels]
    assert read == ([0, 150, 300, 300, 150, 0] * 3)[: 3 * series]
    assert sum(point.key[0] == "preload" for point in points) == 2 * preloads


def test_no_correction_cures_a_gauge_that_sticks(tmp_path):
    run = calibrate(tmp_path, "[sim.specimen]\nhysteresis_kpa = 4", sequence="C")
    outcome = run.results["calibrations"][0]
    assert outcome["points"][1]["hysteresis"] == approx(4, abs=0.2)
    assert (outcome["verdict"], outcome["correction"], run.results["conforms"]) == ("failed", [], False)


def test_against_a_reference_gauge_whose_own_correction_applies(tmp_path):
    sensors = '[sim.sensors."second.pressure"]\nbias_pct = 2\n[sim.sensors."manometer.pressure"]\nbias_pct = -1\n'
    config = '[roles]\nreference_pressure = "second.pressure"\n' + sensors
    calibrate(tmp_path, config, gauges="reference_pressure", sequence="C")
    run = calibrate(tmp_path, config, method="reference-gauge", sequence="C", reference="")
    (outcome,) = run.results["calibrations"]
    assert errors(outcome) == approx([0, -1.5, -3], abs=0.25)
    assert "SC1" in outcome["reference"]
    assert "calibration" not in [event.code for event in run.record.deviations]


def test_a_reference_that_failed_is_not_used(tmp_path):
    config = '[roles]\nreference_pressure = "second.pressure"\n[sim.sensors."second.pressure"]\nbias_pct = 9'
    calibrate(tmp_path, config, gauges="reference_pressure", sequence="C", duration="1 s")
    run = calibrate(tmp_path, config, method="reference-gauge")
    assert (run.record.status, run.twin.peak_kpa) == ("failed", 0)
    assert "failed its own calibration" in run.record.reason


def test_a_tester_with_no_stated_certificate_cannot_certify(tmp_path):
    run = calibrate(tmp_path, sequence="C", reference="", duration="1 s")
    assert "calibration" in [event.code for event in run.record.deviations]


def test_an_unknown_gauge_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"Did you mean manometer\.pressure"):
        calibrate(tmp_path, gauges="manometre.pressure")
