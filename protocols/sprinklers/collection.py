"""A run's points, gathered by collection, with the catches as depths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from analysis.collectors import caught_depth_mm
from analysis.grouping import grouped
from analysis.uniformity import Floats
from analysis.water import weighed_volume_ml
from protocols.metrology.water import water_temperature_c
from protocols.record import Point, RunRecord

# A dry collector may weigh a little less than its tare.
_TARE_SLACK_ML = 0.5


@dataclass(frozen=True)
class Collection:
    """`catches` are the collectors that have been answered so far, as a reading or as missing."""

    record: RunRecord
    point: Point
    catches: Sequence[Point]
    others: Sequence[Point]

    @property
    def name(self) -> str:
        labels = self.point.labels
        repetition = f", {labels['repetition']}" if self.record.parameters["repetitions"] > 1 else ""
        return f"{labels['specimen']}, {labels['test_pressure_kpa']:g} kPa{repetition}"

    @property
    def is_read(self) -> bool:
        controls = sum("remaining" in point.values for point in self.others)
        return bool(
            len(self.catches) >= self.point.labels["collectors"] and controls >= self.record.parameters["controls"]
        )

    @property
    def hours(self) -> float:
        return (self.point.value("time") or 0) / 3600

    def with_value(self, name: str) -> list[Point]:
        return [point for point in self.others if point.value(name) is not None]

    def labelled(self, label: str) -> Floats:
        return np.array([point.labels[label] for point in self.catches], dtype=float)

    @cached_property
    def volumes_ml(self) -> Floats:
        """NaN where a collector is missing or excluded, or was amended to less than nothing."""
        ml_per_g = weighed_volume_ml(1, water_temperature_c(self.record, self.point))
        volumes = np.array([point.value("volume") for point in self.catches], dtype=float)
        masses = np.array([point.value("mass") for point in self.catches], dtype=float)
        volumes = np.where(np.isnan(volumes), masses * ml_per_g, volumes)
        return np.where(volumes < -_TARE_SLACK_ML, np.nan, np.maximum(volumes, 0))

    @cached_property
    def evaporation_mm(self) -> float | None:
        """What the controls lost, on average. They are like the first collector."""
        remaining = [point.value("remaining") or 0.0 for point in self.with_value("remaining")]
        if not remaining or not self.catches:
            return None
        lost_ml = self.record.parameters["control_volume"] - fmean(remaining)
        return float(max(0.0, caught_depth_mm(lost_ml, self.catches[0].labels["area_cm2"])))

    @cached_property
    def depths_mm(self) -> Floats:
        """The evaporation is added to each collector that holds water; a dry one stays dry."""
        # The last digit of a balance is no water.
        is_wet = self.volumes_ml >= float(self.record.parameters["resolution"]) / 2
        return caught_depth_mm(self.volumes_ml, self.labelled("area_cm2")) + (self.evaporation_mm or 0) * is_wet

    @property
    def variances_mm2(self) -> dict[str, Floats]:
        """The variance of each depth, by source: rectangular, independent between collectors, and NaN if missing."""
        steps_ml = np.array([self._step_ml(point) for point in self.catches]) * np.sign(self.volumes_ml)
        return {
            "resolution": caught_depth_mm(steps_ml, self.labelled("area_cm2")) ** 2 / 12,
            "collector": (self.depths_mm * self.record.parameters["catch_accuracy"] / 100) ** 2 / 3,
        }

    def _step_ml(self, point: Point) -> float:
        if (mass := point.values.get("mass")) is None:
            return float(self.record.parameters["resolution"])
        balance = self.record.channels.get(mass.channel or "")
        return mass.resolution or (balance and balance.resolution) or self.record.parameters["resolution"]


def is_collection(point: Point) -> bool:
    """Also one that was skipped or excluded. What was read or logged with it has a longer key."""
    return len(point.key) == 3


def collections_of(record: RunRecord) -> list[Collection]:
    """The collections that count, in the order made."""
    under = grouped((point for point in record.points if len(point.key) > 3), lambda point: point.key[:3])
    collections = []
    for point in record.points:
        if is_collection(point) and (point.value("time") or 0) > 0:
            specimen, pressure, repetition = point.key
            points = [*under.get((specimen, pressure, f"before {repetition}"), []), *under.get(point.key, [])]
            catches = [one for one in points if "area_cm2" in one.labels]
            collections.append(
                Collection(record, point, catches, [one for one in points if "area_cm2" not in one.labels])
            )
    return collections
