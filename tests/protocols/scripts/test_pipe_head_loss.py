from dataclasses import replace

import pytest

from analysis.errors import InputError
from protocols.evaluations import head_loss
from protocols.record import Measurement
from tests.twin import SMALL_BENCH, simulate

QUICK = {"flows": "600L/h:1800L/h:400L/h", "repetitions": "1", "duration": "8s"}
HIDDEN = """
[sim.specimen]
bore_mm = 15.7
friction_coefficient = 0.30
friction_exponent = -0.24
insertion_coefficient = 1.4
insertion_exponent = -0.1
"""
SECOND_GAUGE = '[instruments.second]\nmodel = "keller-30"\nbus = "main"\naddress = 9\n'
WAYS = {
    "differential_pressure": SECOND_GAUGE + '[roles]\ndifferential_pressure = "second.pressure"',
    "outlet_pressure": SECOND_GAUGE + '[roles]\noutlet_pressure = "second.pressure"',
}


def run_on_twin(folder, config="", **settings):
    return simulate(folder, "pipe-head-loss", QUICK | settings, config=HIDDEN + config, base=SMALL_BENCH)


def assert_hidden_laws_are_found(results, on_friction=0.01, on_k=0.05):
    assert results["diameter_mm"] == pytest.approx(15.7, abs=results["diameter_mm_uncertainty"])
    law, (insertion,) = results["friction_law"], results["insertion"]
    for reynolds in law["reynolds_range"]:
        assert law["coefficient"] * reynolds ** law["exponent"] == pytest.approx(
            0.30 * reynolds**-0.24, rel=on_friction
        )
    true_ks = [1.4 * point["reynolds"] ** -0.1 for point in insertion["points"]]
    assert insertion["k"] == pytest.approx(sum(true_ks) / len(true_ks), rel=on_k)
    assert insertion["k"] == pytest.approx(sum(true_ks) / len(true_ks), abs=insertion["k_uncertainty"])


@pytest.fixture(scope="module")
def by_mercury(tmp_path_factory):
    return run_on_twin(tmp_path_factory.mktemp("bench"))


def test_a_mercury_column_is_read_inclined_and_then_upright(by_mercury):
    assert_hidden_laws_are_found(by_mercury.results)
    inclines = [point.labels["incline_deg"] for point in by_mercury.record.points_with("column")]
    assert inclines == [30, 30, 30, 90] * 2
    assert (by_mercury.results["loss_by"], by_mercury.results["warnings"]) == ("mercury", [])


@pytest.mark.parametrize("role", ["differential_pressure", "outlet_pressure"])
def test_gauges_find_the_hidden_laws_despite_an_offset(tmp_path, role):
    done = run_on_twin(tmp_path, WAYS[role] + '\n[sim.sensors."second.pressure"]\noffset = 3')
    assert done.record.points_with(role)[0].value(role) == pytest.approx(3, abs=0.5)
    assert_hidden_laws_are_found(done.results)


def test_a_dial_is_zeroed_only_once_the_pump_has_run_down(tmp_path):
    done = run_on_twin(tmp_path, loss_by="differential")
    assert done.results["zeros_kpa"] == pytest.approx({"bare": 0, "sealed": 0}, abs=0.5)
    assert_hidden_laws_are_found(done.results)
    points = [
        replace(point, values={"differential_pressure": Measurement(15.0, "kPa", "typed")})
        if point.key == ("bare", "zero")
        else point
        for point in done.record.points
    ]
    assert any(
        "zero, 15 kPa" in warning for warning in head_loss.results(replace(done.record, points=points))["warnings"]
    )


def test_a_bench_with_a_vessel_and_no_meter_steps_the_pressure(tmp_path):
    done = run_on_twin(tmp_path, flow_by="vessel", pressures="30kPa:180kPa:50kPa", duration="30s")
    assert not done.record.points_with("flow")
    assert_hidden_laws_are_found(done.results, on_friction=0.03, on_k=0.25)


def test_a_vessel_cannot_hold_a_flow(tmp_path):
    with pytest.raises(InputError, match="Give the pressures"):
        run_on_twin(tmp_path, flow_by="vessel")


def test_every_stage_of_a_run_has_results_to_show(by_mercury):
    record = by_mercury.record
    stages = [
        head_loss.results(replace(record, points=record.points[:count])) for count in range(len(record.points) + 1)
    ]
    assert all(head_loss.sections(results) for results in stages)
    assert (stages[0]["coefficient"], stages[-1]["coefficient"]) == (None, by_mercury.results["coefficient"])


def test_a_mistyped_mass_is_pointed_out(by_mercury):
    dry, full, *rest = by_mercury.record.points
    mistyped = replace(full, values={"mass": replace(full.values["mass"], value=full.value("mass") + 10)})
    results = head_loss.results(replace(by_mercury.record, points=[dry, mistyped, *rest]))
    assert any("mistyped mass" in warning for warning in results["warnings"])


def test_a_column_that_was_not_read_is_pointed_out(by_mercury):
    *rest, last = by_mercury.record.points
    unread = replace(last, values={"column": Measurement(None, "mm", "typed")})
    (warning,) = head_loss.results(replace(by_mercury.record, points=[*rest, unread]))["warnings"]
    assert warning.startswith("1 point(s) with a missing")


def test_a_broken_water_probe_is_pointed_out(by_mercury):
    probe = {"water_temperature": Measurement(850.0, "°C", "instrument")}
    points = [replace(point, values={**point.values, **probe}) for point in by_mercury.record.points]
    results = head_loss.results(replace(by_mercury.record, points=points))
    assert results["temperature_assumed"] and "water temperature" in results["warnings"][0]


def test_an_export_gives_the_same_laws_again(by_mercury, irribench):
    irribench("--config", by_mercury.config.path, "export", "S1", "--out", "run.csv")
    again, results = irribench("analyze", "head-loss", "run.csv", "--json").json, by_mercury.results
    assert (again["coefficient"], again["exponent"]) == pytest.approx((results["coefficient"], results["exponent"]))
    assert again["insertion"][0]["k"] == pytest.approx(results["insertion"][0]["k"])


def test_a_lateral_takes_the_pipes_laws_from_the_run(by_mercury, irribench):
    line = ("design", "lateral", "--k", "18.54", "--x", "0.54", "--spacing", "3m", "--end-pressure", "15mca", "--json")
    measured = irribench("--config", by_mercury.config.path, *line, "--emitters", "13", "--pipe-run", "S1").json
    hidden = (
        "--friction-coefficient 0.30 --friction-exponent -0.24 --insertion-coefficient 1.4 --insertion-exponent -0.1"
    )
    true = irribench(*line, "--emitters", "13", "--diameter", "15.7mm", *hidden.split()).json
    assert measured["head_loss_m"] == pytest.approx(true["head_loss_m"], rel=0.01)
    assert measured["simulated"]
    assert sum("outside its measured range" in warning for warning in measured["warnings"]) == 2
