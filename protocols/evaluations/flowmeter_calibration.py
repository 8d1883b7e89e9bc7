"""A flowmeter against timed collections, by volume or by weight."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from analysis.calibration import Tolerance
from analysis.collectors import collected_flow_lph
from analysis.grouping import grouped
from analysis.uncertainty import Uncertain, error, mean, rectangular, scatter, value_of
from protocols.layouts.calibration import calibration_sections
from protocols.metrology.calibration import (
    Level,
    calibrated_channels,
    calibration_results,
    indication,
    outcome,
    reference_of,
)
from protocols.metrology.discharge import left_out
from protocols.metrology.instruments import Instruments, room_conditions
from protocols.metrology.water import temperature_doubts
from protocols.record import Measurement, Point, Results, RunRecord
from protocols.sections import Section


@dataclass(frozen=True)
class _Collection:
    point: Point
    volume_l: float
    reference_lph: Uncertain
    raw_lph: float
    in_force_lph: float

    @property
    def error_lph(self) -> float:
        return self.raw_lph - value_of(self.reference_lph)


def results(record: RunRecord) -> Results:
    given = record.parameters
    points = [point for point in record.points if "calibrating" in point.labels and point.excluded is None]
    limits = Tolerance(percent=given["tolerance"]), Tolerance(percent=given["largest_correction"])
    outcomes, missing = [], 0
    for name in calibrated_channels(record):
        collections = _collections(record, name, points)
        by_flow = grouped(collections, lambda one: one.point.labels["set_flow_lph"])
        levels = [_level(record, name, by_flow[flow]) for flow in sorted(by_flow)]
        least = min(2, given["repetitions"])
        is_whole = bool(points) and all(len(by_flow.get(one.labels["set_flow_lph"], ())) >= least for one in points)
        more = {"reference": reference_of(record, points, "mass"), "collections": [_row(one) for one in collections]}
        outcomes.append(outcome(record, name, levels, limits, is_whole=is_whole) | more)
        missing = len(points) - len(collections) if record.status == "completed" else 0
    doubts = left_out(missing) + (temperature_doubts(points) if given["method"] == "balance" else [])
    return calibration_results(record, outcomes, {"method": given["method"], **room_conditions(record.points)}, doubts)


def sections(results: Results) -> list[Section]:
    return calibration_sections(results)


def _collections(record: RunRecord, meter: str, points: Sequence[Point]) -> list[_Collection]:
    instruments = Instruments(record)
    tank = error("reference", record.parameters["reference_uncertainty"] / 200, about=1.0)
    volumes = {point.key[:-1]: point.values["volume"] for point in record.points_with("volume")}
    collections = []
    for point in points:
        if point.value("mass") is not None:
            volume = instruments.weighed_ml(point.values["mass"], point) / 1000
        else:
            volume = _tank_l(volumes[point.key]) * tank if point.key in volumes else 0.0
        reading = indication(record, point, meter)
        if reading and value_of(volume) > 0 and (point.value("time") or 0) > 0:
            flow = collected_flow_lph(1000 * volume, instruments.duration(point.values["time"]))
            collections.append(_Collection(point, value_of(volume), flow, *reading))
    return collections


def _tank_l(volume: Measurement) -> Uncertain:
    return error("resolution", rectangular((volume.resolution or 0.0) / 2), of="tank", about=volume.value or 0.0)


def _level(record: RunRecord, meter: str, collections: Sequence[_Collection]) -> Level:
    """The scatter of the errors is the repeatability. One collection alone has only that of its readings."""
    errors, first = [one.error_lph for one in collections], collections[0].point.values[meter]
    spread = stdev(errors) if len(errors) > 1 else None
    if spread is None:
        repeatability = error("repeatability", first.standard_error or 0.0, of=meter, dof=first.dof)
    else:
        repeatability = scatter("repetitions", errors)
    resolution = error(
        "resolution", rectangular((first.resolution or record.channels[meter].resolution or 0) / 2), of=meter
    )
    reference = mean([one.reference_lph for one in collections])
    mean_error = fmean(one.raw_lph for one in collections) - reference + repeatability + resolution
    in_force = fmean(one.in_force_lph for one in collections)
    return Level(reference, mean_error, in_force, {"repeatability": spread})


def _row(one: _Collection) -> Results:
    reference = value_of(one.reference_lph)
    return {
        "repetition": one.point.labels["repetition"],
        "time_s": one.point.value("time"),
        "mass_g": one.point.value("mass"),
        "volume_l": one.volume_l,
        "reference": reference,
        "indication": one.raw_lph,
        "error_pct": 100 * one.error_lph / reference,
    }
