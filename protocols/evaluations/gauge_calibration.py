"""Gauges against a reference: error, hysteresis, repeatability, zero shift and uncertainty, by DKD-R 6-1."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from analysis.calibration import Tolerance
from analysis.gauges import GaugeStep, at_gauge_kpa, dead_weight_kpa
from analysis.uncertainty import Uncertain, error, mean, rectangular, value_of
from analysis.units import STANDARD_GRAVITY_MPS2
from protocols.layouts.calibration import calibration_sections
from protocols.metrology.calibration import (
    Level,
    calibrated_channels,
    calibration_results,
    indication,
    outcome,
    reference_of,
)
from protocols.metrology.instruments import Instruments, room_conditions
from protocols.record import Key, Point, Results, RunRecord
from protocols.sections import Section
from protocols.wording import Text

# Gravity at sea level runs from 9.780 to 9.832 m/s²; a stated value is taken as good to its third decimal.
_UNKNOWN_GRAVITY_MPS2, _STATED_GRAVITY_MPS2 = 0.027, 0.0005
_HEIGHT_M = 0.005
_GRAVITY_ASSUMED = Text(
    "Local gravity was not stated, so the standard value is assumed. That is worth up to 0.3 % of the pressure.",
    "A gravidade local não foi informada; presume-se o valor padrão. Isso representa até 0,3 % da pressão.",
)


def results(record: RunRecord) -> Results:
    given = record.parameters
    points = [point for point in record.points if "calibrating" in point.labels and point.excluded is None]
    stated_gravity = given["gravity"] or record.site.gravity_mps2
    references = _references(record, points, stated_gravity)
    reference = {"reference": reference_of(record, points, "reference_pressure")}
    outcomes = [_gauge(record, name, points, references) | reference for name in calibrated_channels(record)]
    on_tester = given["method"] == "dead-weight"
    conditions = {
        "method": given["method"],
        "sequence": given["sequence"],
        "height_m": given["height"],
        "gravity_mps2": (stated_gravity or STANDARD_GRAVITY_MPS2) if on_tester else None,
        **room_conditions(record.points),
    }
    doubts = [_GRAVITY_ASSUMED] if on_tester and not stated_gravity else []
    return calibration_results(record, outcomes, conditions, doubts)


def sections(results: Results) -> list[Section]:
    return calibration_sections(results)


def _references(record: RunRecord, points: Sequence[Point], stated_gravity: float | None) -> dict[Key, Uncertain]:
    """The pressure at the gauges, for each point that has a reference."""
    given, instruments = record.parameters, Instruments(record)
    gravity = stated_gravity or STANDARD_GRAVITY_MPS2
    local = error(
        "gravity", rectangular(_STATED_GRAVITY_MPS2 if stated_gravity else _UNKNOWN_GRAVITY_MPS2), about=gravity
    )
    tester = error("reference", given["reference_uncertainty"] / 200, about=1.0)
    height = error("height", rectangular(_HEIGHT_M), about=given["height"])
    references = {}
    for point in points:
        if given["method"] == "dead-weight":
            pressure = dead_weight_kpa(point.labels["nominal_kpa"] * tester, local, given["marked_gravity"])
        elif point.value("reference_pressure") is not None:
            pressure = instruments.measured(point.values["reference_pressure"])
        else:
            continue
        references[point.key] = at_gauge_kpa(pressure, height, given["fluid_density"], gravity)
    return references


def _gauge(record: RunRecord, name: str, points: Sequence[Point], references: dict[Key, Uncertain]) -> Results:
    by_pressure = defaultdict(list)
    readings = {point.key: indication(record, point, name) for point in points if point.key in references}
    for point in points:
        if reading := readings.get(point.key):
            by_pressure[point.labels["nominal_kpa"]].append((point, *reading))
    steps = {
        pressure: GaugeStep({point.labels["series"]: raw - value_of(references[point.key]) for point, raw, _ in read})
        for pressure, read in sorted(by_pressure.items())
    }
    zero_shift = max(steps[0].loops, default=None) if 0 in steps else None
    levels = []
    for pressure, step in steps.items():
        read = by_pressure[pressure]
        reference = mean([references[point.key] for point, _, _ in read])
        resolution = max(point.values[name].resolution or 0.0 for point, _, _ in read)
        widths = {
            "resolution": resolution or record.channels[name].resolution,
            "zero": zero_shift,
            "spread": step.repeatability,
            "hysteresis": step.hysteresis,
        }
        own = sum(error(source, rectangular((width or 0.0) / 2)) for source, width in widths.items())
        details = {
            "hysteresis": step.hysteresis,
            "repeatability": step.repeatability,
            "readings": {f"M{point.labels['series']}": raw for point, raw, _ in read},
        }
        in_force = fmean(correction for _, _, correction in read)
        levels.append(Level(reference, step.error + value_of(reference) - reference + own, in_force, details))
    top, given = max(record.parameters["pressures"]), record.parameters
    limits = Tolerance(top * given["tolerance"] / 100), Tolerance(top * given["largest_correction"] / 100)
    loads = {point.labels["nominal_kpa"] for point in points}
    is_whole = len(steps) > 1 and all(load in steps and steps[load].loops for load in loads)
    return outcome(record, name, levels, limits, is_whole=is_whole) | {"zero_shift": zero_shift}
