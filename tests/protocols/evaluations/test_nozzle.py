import json
import math
from dataclasses import replace

import pytest
from pytest import approx

from protocols.evaluations import nozzle
from protocols.record import Calibration, Measurement, Site
from protocols.sections import Note
from tests.discharge_records import CHANNELS, GAUGE, METER, nozzle_point, orifice_lph, record_of

PRESSURES = (50, 100, 150, 200)
EXACT_SITE = Site(gauge_height_m=0.0, water_temperature_c=20.0)


def points_of(cd=0.95, bore_mm=4.0, pressures=PRESSURES, **labels):
    return [nozzle_point(p, orifice_lph(cd, bore_mm, p), bore_mm=bore_mm, **labels) for p in pressures]


def results_of(points, **fields):
    return nozzle.results(record_of("nozzle", points, **fields))


def part(found, quantity, source):
    return math.hypot(*(line["standard"] for line in found["budgets"][quantity]["sources"] if line["source"] == source))


def test_an_ideal_nozzle():
    found = results_of(points_of())
    assert [found["cd"], found["x"], found["r2"]] == approx([0.95, 0.5, 1], rel=1e-5)
    assert found["k"] == approx(orifice_lph(0.95, 4, 1))
    assert found["k_lph_mca"] == approx(orifice_lph(0.95, 4, 9.80665))
    assert (found["cvf_pct"], found["conforms"], found["warnings"]) == (None, None, [])
    assert {found["corrections"][f"{name}_source"] for name in ("gauge_height", "water_temperature")} == {"assumed"}


@pytest.mark.parametrize("count", range(4))
def test_results_form_as_the_points_arrive(count):
    found = results_of(points_of()[:count], status="running", parameters={"nominal_cd": 0.95, "cd_tolerance": 3})
    assert (found["cd"] is None, found["k"] is None, found["conforms"]) == (count < 1, count < 2, None)
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert nozzle.sections(found)[0].blocks


def test_a_gauge_below_the_nozzle_reads_too_much():
    points = [nozzle_point(p + 0.5 * 9.78907, orifice_lph(0.95, 4, p)) for p in PRESSURES]
    found = results_of(points, site=Site(gauge_height_m=-0.5))
    assert [point["pressure_kpa"] for point in found["points"]] == approx(PRESSURES)
    assert found["corrections"]["gauge_height_source"] == "stated"


@pytest.mark.parametrize(("tap", "asked", "added"), [("wall", True, 1), ("wall", False, 0), ("pitot", True, 0)])
def test_the_velocity_head_is_added_only_to_a_wall_tap_and_on_request(tap, asked, added):
    # 848.23 L/h through 10 mm is 3 m/s, which is 4.492 kPa.
    site = Site(pressure_tap=tap, pipe_bore_mm=10)
    found = results_of([nozzle_point(200, 848.23)], site=site, parameters={"velocity_head": asked})
    assert found["points"][0]["pressure_kpa"] == approx(200 + 4.492 * added, abs=1e-3)


def test_a_measured_temperature_sets_the_density_and_a_broken_probe_does_not():
    def at(temperature_c):
        probe = {"water_temperature": Measurement(temperature_c, "°C", "instrument", "probe.t")}
        return results_of([nozzle_point(100, orifice_lph(0.95, 4, 100, 992.216), more=probe)])

    assert (at(40)["cd"], at(40)["corrections"]["water_temperature_source"]) == (approx(0.95, rel=1e-5), "measured")
    assert at(850)["corrections"]["water_temperature_source"] == "assumed"
    assert "water temperature" in at(850)["warnings"][0]


def test_gauges_that_disagree_warn():
    second = {"check_pressure": Measurement(104, "kPa", "instrument", "dial.pressure")}
    found = results_of([nozzle_point(100, 600, more=second)], parameters={"cross_check": 2})
    assert found["cross_check"]["largest_difference_pct"] == approx(4)
    assert "4.0 %" in found["warnings"][0]


def test_missing_negative_and_excluded_points_do_not_count():
    bad = [nozzle_point(60, None), nozzle_point(70, -3), replace(nozzle_point(80, 9999), excluded="leak")]
    found = results_of(points_of() + bad)
    assert (len(found["points"]), found["cd"]) == (4, approx(0.95, rel=1e-5))
    reversed_flow, missing = found["warnings"]
    assert "reversed at 1 point(s), down to -3 L/h" in reversed_flow and missing.startswith("1 point(s)")


def test_cvf_is_only_among_one_maker_s_nozzles_of_one_size():
    found = results_of(
        points_of(0.94, specimen="A", maker="One", nominal_mm=4)
        + points_of(0.96, specimen="B", maker="One", nominal_mm=4)
        + points_of(0.80, specimen="C", maker="Two", nominal_mm=4)
    )
    assert [(size["size"], size["cvf_pct"]) for size in found["sizes"]] == [
        ("One 4 mm", approx(100 * 0.02 / math.sqrt(2) / 0.95)),
        ("Two 4 mm", None),
    ]
    assert [specimen["cd"] for specimen in found["specimens"]] == approx([0.94, 0.96, 0.80], rel=1e-5)


def calibrated(gauge, meter):
    return {
        name: replace(CHANNELS[name], calibration=Calibration("valid", **u))
        for name, u in ((GAUGE, gauge), (METER, meter))
    }


@pytest.mark.parametrize("pressures", [(100,), range(50, 250, 5)])
def test_the_budget_of_cd_is_the_closed_form_however_many_points_there_are(pressures):
    channels = calibrated({"u_relative": 0.004}, {"u_relative": 0.003})
    points = points_of(pressures=pressures)
    found = results_of(points, channels=channels, site=EXACT_SITE, parameters={"bore_uncertainty": 0.01})
    assert part(found, "cd", "calibration") == approx(0.95 * math.hypot(0.004 / 2, 0.003), rel=1e-4)
    assert part(found, "cd", "bore") == approx(0.95 * 2 * 0.01 / 4, rel=1e-4)
    assert found["cd_uncertainty"] == approx(2 * 0.95 * math.hypot(0.002, 0.003, 0.005), rel=1e-3)


def test_repeatability_does_average_out():
    points = [nozzle_point(p, q, error_lph=q / 100) for p in PRESSURES for q in [orifice_lph(0.95, 4, p)]]
    assert part(results_of(points), "cd", "repeatability") == approx(0.0095 / 2, rel=1e-4)


def test_an_error_of_scale_moves_k_but_only_an_offset_moves_x():
    scaled = results_of(points_of(), channels=calibrated({"u_relative": 0.01}, {"u_relative": 0.01}))
    assert part(scaled, "k", "calibration") == approx(scaled["k"] * math.hypot(0.005, 0.01))
    assert part(scaled, "x", "calibration") == approx(0, abs=1e-12)
    offset = results_of(points_of(), channels=calibrated({"u_constant": 0.01}, {"u_relative": 0.01}))
    moved = results_of([nozzle_point(p + 0.01, orifice_lph(0.95, 4, p)) for p in PRESSURES])
    assert part(offset, "x", "calibration") == approx(moved["x"] - 0.5, rel=1e-3)


def test_without_a_calibration_the_maker_s_accuracy_serves_or_else_a_marked_assumption():
    channels = {GAUGE: replace(CHANNELS[GAUGE], accuracy=None), METER: replace(CHANNELS[METER], accuracy_pct=0.5)}
    found = results_of(points_of(), channels=channels)
    assert part(found, "cd", "accuracy") == approx(0.95 * 0.005 / math.sqrt(3), rel=1e-4)
    assert ("assumed accuracy", GAUGE) in [(line["source"], line["of"]) for line in found["budgets"]["cd"]["sources"]]


@pytest.mark.parametrize(
    ("cd", "rule", "verdict", "conforms"),
    [
        (0.95, "guarded", "pass", True),
        (0.925, "guarded", "conditional pass", None),
        (0.925, "simple", "pass", True),
        (0.90, "guarded", "fail", False),
    ],
)
def test_every_nozzle_is_judged_against_the_nominal_cd(cd, rule, verdict, conforms):
    given = {"nominal_cd": 0.95, "cd_tolerance": 3, "bore_uncertainty": 0.01}
    found = results_of(points_of() + points_of(cd, specimen="B"), parameters=given, decision_rule=rule)
    assert (found["conformity"]["verdict"], found["conforms"]) == (verdict, conforms)


def test_a_nozzle_that_was_never_measured_keeps_the_run_from_passing():
    skipped = [replace(point, values={}, excluded="out of reach") for point in points_of(specimen="B")]
    assert results_of(points_of() + skipped, parameters={"nominal_cd": 0.95, "cd_tolerance": 3})["conforms"] is None


def test_results_repeat_to_the_last_bit():
    points = points_of(error_lph=0.4) + points_of(0.94, specimen="B", error_lph=0.5)
    assert results_of(points) == results_of(points)


JUDGED = {"nominal_cd": 0.95, "cd_tolerance": 3}


@pytest.mark.parametrize(
    ("flows_lph", "why"),
    [([0, 0], "zero at every point"), ([0.3, -0.9], "zero at every point"), ([-600, -700], "reversed at 2 point(s)")],
)
def test_a_run_with_no_forward_flow_says_why_it_has_no_cd(flows_lph, why):
    points = [nozzle_point(p, q, error_lph=0.4) for p, q in zip((100, 150), flows_lph, strict=True)]
    found = results_of(points, parameters=JUDGED)
    assert (found["cd"], found["k"], bool(found["conforms"])) == (None, None, False)
    (warning,) = found["warnings"]
    assert why in warning
    notes = [str(block.text) for block in nozzle.sections(found)[0].blocks if isinstance(block, Note)]
    assert warning in notes and "No point has been measured." not in notes


@pytest.mark.parametrize("flow_lph", [0.0, -600.0])
def test_one_point_with_no_forward_flow_prevents_a_pass_until_it_is_excluded(flow_lph):
    odd = nozzle_point(250, flow_lph)
    assert results_of([*points_of(), odd], parameters=JUDGED)["conforms"] is None
    assert results_of([*points_of(), replace(odd, excluded="valve shut")], parameters=JUDGED)["conforms"] is True


def test_an_assumed_bore_cannot_pass():
    assert results_of(points_of(), parameters=JUDGED | {"diameter": None})["conforms"] is None
    assert results_of(points_of(), parameters=JUDGED | {"diameter": [4.0]})["conforms"] is True
