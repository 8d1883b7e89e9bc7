import math
from dataclasses import replace

import pytest
from pytest import approx

from protocols.evaluations import emitter
from protocols.record import Measurement
from protocols.sections import Note
from tests.discharge_records import collection, record_of

LOT = [1 + 0.03 * offset for offset in (-1, 1) * 12 + (0,)]
GIVEN = {"nominal_flow": 4.0, "nominal_pressure": 100.0, "specimens": 25, "standard": "iso-9261"}


def lot(flow_lph=4.0, exponent=0.5, factors=LOT):
    return [
        point
        for pressure in (50.0, 100.0, 150.0, 200.0)
        for point in collection(
            pressure, [100 * flow_lph * factor * (pressure / 100) ** exponent for factor in factors]
        )
    ]


def results_of(points, limits=None, **given):
    return emitter.results(record_of("emitter", points, parameters=GIVEN | given, limits=limits or {}))


def verdicts(found):
    return [check["verdict"] for check in found["conformity"]["checks"]]


def test_a_good_lot_conforms():
    found = results_of(lot(), declared_exponent=0.5)
    assert [found["k"], found["x"], found["cvf_pct"], found["eu_pct"]] == approx([0.4, 0.5, 3, 97])
    assert found["nominal"]["deviation_pct"] == approx(0, abs=1e-9)
    assert (found["cd"], found["conforms"], verdicts(found)) == (None, True, ["pass"] * 3)


@pytest.mark.parametrize(
    ("points", "given", "expected"),
    [
        (lot(factors=[1 + 5 * (factor - 1) for factor in LOT]), {}, ["fail", "pass"]),
        (lot(flow_lph=3.6), {}, ["pass", "fail"]),
        (lot(), {"declared_exponent": 0.42}, ["pass", "pass", "fail"]),
        (lot(exponent=0.3), {"regulated": True}, ["pass", "pass", "fail"]),
        (lot(flow_lph=3.66), {"standard": "iso-8026"}, ["fail"]),
        (lot(flow_lph=3.66), {"standard": "iso-8026", "regulated": True}, ["pass"]),
    ],
)
def test_each_limit_is_judged(points, given, expected):
    found = results_of(points, **given)
    assert (verdicts(found), found["conforms"]) == (expected, "fail" not in expected)


def test_the_standard_is_claimed_only_once_the_lab_confirms_its_limits():
    def notes(limits):
        sections = emitter.sections(results_of(lot(), {"iso-9261": limits}))
        return " ".join(str(block.text) for section in sections for block in section.blocks if isinstance(block, Note))

    assert "no statement of conformity" in notes({})
    assert "ILAC G8" in notes({})
    assert "no statement of conformity" not in notes({"confirmed": True})
    assert results_of(lot(), {"iso-9261": {"cv": 1.5}})["conforms"] is False


def test_a_requirement_that_was_not_measured_cannot_pass():
    found = results_of(lot(), nominal_pressure=300.0)
    assert (found["conforms"], found["conformity"]["provisional"]) == (None, True)
    assert "nominal pressure" in found["warnings"][0]


def test_a_missing_volume_is_not_zero_but_a_dry_cup_is():
    missing, dry = (results_of(collection(100.0, [390, 410, last])) for last in (None, 0))
    assert missing["nominal"]["measured_flow_lph"] == approx(4)
    assert dry["nominal"]["measured_flow_lph"] == approx(8 / 3)


def test_a_weighed_catch_is_corrected_for_density_and_buoyancy():
    # ISO 4787's factor for water at 20 °C is 1.0028 mL/g.
    found = results_of(collection(100.0, [400, -0.02], by="mass"))
    assert [point["flow_lph"] for point in found["points"]] == approx([4 * 1.0028, 0], rel=1e-4)


def test_a_collection_s_timing_moves_every_flow_but_not_cvf():
    points = collection(100.0, [100 * factor for factor in LOT])
    timed = {**points[0].values, "time": Measurement(360.0, "s", "timed", standard_error=3.6)}
    found = results_of([replace(points[0], values=timed), *points[1:]])
    budgets = {
        key: {line["source"]: line["standard"] for line in found["budgets"][key]["sources"]} for key in found["budgets"]
    }
    assert budgets["flow_lph"]["timing"] == approx(found["budgets"]["flow_lph"]["value"] / 100)
    assert budgets["cvf_pct"] == {"sampling": approx(3 / math.sqrt(48), rel=0.001)}


def test_scatter_between_repetitions_enters_the_budget():
    points = [point for n, ml in enumerate((396, 400, 404), 1) for point in collection(100.0, [ml], repetition=n)]
    line = results_of(points, specimens=1)["budgets"]["flow_lph"]["sources"][0]
    assert (line["source"], line["standard"]) == ("repetitions", approx(0.0396))


@pytest.mark.parametrize("count", [0, 1, 2, 27])
def test_results_form_as_the_cups_are_read(count):
    found = emitter.results(record_of("emitter", lot()[:count], parameters=GIVEN, status="running"))
    assert (len(found["points"]), found["conforms"]) == (min(max(count - 1, 0), 25), None)
    assert emitter.sections(found)


@pytest.mark.parametrize("standard", ["iso-9261", "iso-8026"])
@pytest.mark.parametrize("catches", [[0] * 25, [632] * 24 + [0], [632] * 24 + [-632]])
def test_a_catch_of_nothing_or_less_prevents_a_pass(standard, catches):
    found = results_of(lot() + collection(250.0, catches), standard=standard)
    assert (set(verdicts(found)), found["conforms"]) == ({"pass"}, None)
