import csv
import math
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from protocols.evaluations import gauge_calibration
from protocols.record import Amendment, Calibration, Channel, Measurement, Point
from protocols.scripts.gauge_calibration import GaugeCalibration
from tests.discharge_records import record_of

KPA_PER_KGF_CM2 = 98.0665
DIAL = "manual.pressure"


def run_of(series, resolution=None, **typed):
    """Each series maps a load to the dial's reading."""
    points = [
        Point(
            (f"M{number}", load),
            {DIAL: Measurement(reading, "kPa", "typed", DIAL, reading)},
            {"series": number, "nominal_kpa": load, "calibrating": [DIAL]},
        )
        for number, readings in enumerate(series, 1)
        for load, reading in readings.items()
    ]
    typed = {"pressures": f"{max(series[0])}kPa", "gravity": "9.80665 m/s2"} | typed
    channels = {DIAL: Channel(DIAL, "kPa", "manual", resolution=resolution)}
    return record_of("gauge_calibration", points, parameters=GaugeCalibration.parse(typed).values(), channels=channels)


def outcome_of(record):
    return gauge_calibration.results(record)["calibrations"][0]


@pytest.mark.parametrize(("gauge", "exact"), [("analog", 3), ("digital", 4)])
def test_the_published_calibration_is_reproduced(gauge, exact):
    with (Path(__file__).parents[2] / "data/metrology/gauge_calibration.csv").open(encoding="utf-8") as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    means = {row["dead_weight_kgf_cm2"] * KPA_PER_KGF_CM2: row[f"{gauge}_kgf_cm2"] * KPA_PER_KGF_CM2 for row in rows}
    points = outcome_of(run_of([means] * 6, sequence="three-cycle"))["points"]
    # The thesis drops the sign, and divides by the larger of the two pressures.
    found = [100 * abs(point["error"]) / max(point["reference"], point["indication"]) for point in points]
    published = [row[f"{gauge}_error_pct"] for row in rows]
    assert found == approx(published, abs=0.2)
    assert sum(round(ours, 2) == theirs for ours, theirs in zip(found, published, strict=True)) == exact


SEQUENCE_B = [{0: 0.0, 200: 200.4}, {200: 201.0, 0: 0.2}, {0: 0.1, 200: 200.6}]


def test_the_budget_of_sequence_b():
    outcome = outcome_of(run_of(SEQUENCE_B, resolution=0.1))
    top = outcome["points"][-1]
    assert [top["error"], top["hysteresis"], top["repeatability"], outcome["zero_shift"]] == approx(
        [0.75, 0.6, 0.2, 0.2]
    )
    widths = math.hypot(0.1, 0.2, 0.2, 0.6) / (2 * math.sqrt(3))
    tester, height = 200 * 0.00025, 0.005 * 0.998 * 9.80665 / math.sqrt(3)
    assert top["uncertainty"] == approx(2 * math.hypot(widths, tester, height), rel=1e-3)


def test_a_series_that_is_missing_leaves_no_verdict():
    found = gauge_calibration.results(run_of([SEQUENCE_B[0], {0: 0.2}]))
    assert (found["calibrations"][0]["verdict"], found["conforms"]) == (None, None)
    assert "missing" in found["warnings"][0]


def test_an_amended_reading_counts_in_place_of_the_raw_one():
    record = run_of(SEQUENCE_B)
    dial = replace(record.channels[DIAL], calibration=Calibration("valid", correction=[0, -0.01]))
    mistyped = record.points[1]
    mended = replace(mistyped, values={DIAL: replace(mistyped.values[DIAL], raw=20.04, value=0.99 * 200.4)})
    record = replace(
        record,
        channels={DIAL: dial},
        points=[mended if point is mistyped else point for point in record.points],
        amendments=[Amendment("amend", mistyped.key, "Technician", "slip", "", DIAL)],
    )
    assert outcome_of(record)["points"][-1]["readings"]["M1"] == approx(200.4)


@pytest.mark.parametrize("count", range(7))
def test_results_form_as_the_points_arrive(count):
    record = run_of(SEQUENCE_B)
    found = gauge_calibration.results(replace(record, points=record.points[:count], status="running"))
    assert (found["conforms"], found["warnings"]) == (None, [])
    assert gauge_calibration.sections(found)[0].blocks


def test_a_load_at_which_the_gauge_gave_no_reading_leaves_no_verdict():
    assert outcome_of(run_of(SEQUENCE_B, tolerance="1 %"))["verdict"] == "pass"
    assert outcome_of(run_of([series | {300: None} for series in SEQUENCE_B], tolerance="1 %"))["verdict"] is None
