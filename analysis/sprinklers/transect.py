"""A line of collectors across a traveller's strip, and what happens along the strip (ISO 8224-1)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.sprinklers.radial import mean_by_position
from analysis.uniformity import Floats, measured_catches


@dataclass(frozen=True)
class Transect:
    """Catches at rising offsets from the travel line. `lost_m` are the offsets of collectors that have none."""

    offsets_m: Floats
    catches: Floats
    lost_m: tuple[float, ...] = ()

    @property
    def water(self) -> float:
        """∫catch dx from the first collector to the last: litres per metre of travel, for depths in mm."""
        return float(np.trapezoid(self.catches, self.offsets_m))

    @property
    def step_m(self) -> float:
        return float(np.median(np.diff(np.union1d(self.offsets_m, self.lost_m))))

    @property
    def middle_m(self) -> float:
        """The travel line: offset zero, unless the offsets were all measured from one side of the strip."""
        placed_m = np.append(self.offsets_m, self.lost_m)
        return 0.0 if placed_m.min() < 0 < placed_m.max() else float(placed_m.min() + placed_m.max()) / 2


def measured_transect(offsets_m: ArrayLike, catches: ArrayLike) -> Transect:
    """The mean of the readings at each offset. A missing collector is left out, so that its neighbours bridge it."""
    offsets, means = mean_by_position(offsets_m, catches)
    measured_catches(means)
    return Transect(offsets, means, tuple(np.setdiff1d(np.asarray(offsets_m, dtype=float).round(9), offsets)))


def is_half_line(transect: Transect) -> bool:
    """Offsets of one sign, that start beside zero in the thick of the water and end where it has died away."""
    inner, outer = (0, -1) if transect.offsets_m[0] >= 0 else (-1, 0)
    starts_at_zero = abs(transect.offsets_m[inner]) <= 2 * transect.step_m
    shares = transect.catches / transect.catches.max()
    return bool(transect.middle_m and starts_at_zero and shares[inner] > 0.6 and shares[outer] < 0.3)


def fold(transect: Transect, lane_spacing_m: float) -> Transect:
    """The catches at the collectors inside one lane, with the water of all the neighbouring lanes added.

    A neighbour's water is interpolated between collectors, and is nothing beyond the outermost (Evans et al. 1997).
    A lane wider than the line goes on with dry collectors. One on the border of two lanes counts once.
    """
    offsets, step_m = transect.offsets_m, transect.step_m
    if lane_spacing_m < 2 * step_m * (1 - 1e-9):
        raise InputError(
            f"A lane of {lane_spacing_m:g} m holds fewer than two collectors {step_m:g} m apart. Check its unit."
        )
    span_m = float(np.ptp(offsets))
    if lane_spacing_m > 10 * span_m:
        raise InputError(f"A lane of {lane_spacing_m:g} m is far wider than the line of {span_m:g} m. Check its unit.")
    beyond = step_m * np.arange(1, math.ceil(lane_spacing_m / step_m) + 1)
    places = np.concatenate([offsets[0] - beyond[::-1], offsets, offsets[-1] + beyond])
    is_lost = (np.abs(places[:, None] - np.array(transect.lost_m)) < step_m / 2).any(axis=1)
    places = places[np.isin(places, offsets) | ~is_lost]
    in_lanes = ((places - transect.middle_m) / lane_spacing_m).round(9)
    inside = places[(in_lanes >= -0.5) & (in_lanes < 0.5)]
    lanes = math.ceil(span_m / lane_spacing_m) + 1
    seen_from = inside + lane_spacing_m * np.arange(-lanes, lanes + 1)[:, None]
    # Rounding must not push a position just past the outermost collector, where its catch would be lost.
    on_line = np.abs(seen_from - seen_from.clip(offsets[0], offsets[-1])) < 1e-6
    return Transect(inside, (np.interp(seen_from, offsets, transect.catches) * on_line).sum(axis=0))


def strip_depth_mm(flow_lph: float, speed_mh: float, lane_spacing_m: float) -> float:
    """The mean depth that a traveller applies: flow/(speed × lane spacing)."""
    return flow_lph / (speed_mh * lane_spacing_m)


def speed_for_depth_mh(flow_lph: float, depth_mm: float, lane_spacing_m: float) -> float:
    return flow_lph / (depth_mm * lane_spacing_m)


def variation_pct(values: ArrayLike) -> float | None:
    """100·(max − min)/mean, the measure of lengthwise uniformity. None for fewer than two values."""
    numbers = np.asarray(values, dtype=float)
    return float(100 * np.ptp(numbers) / numbers.mean()) if len(numbers) > 1 and numbers.mean() > 0 else None
