"""The radial profile of a sprinkler: its throw, the flow that it carries, and its dimensionless shape."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.sprinklers.grid import Grid, centred_grid
from analysis.sprinklers.overlap import usual_distances_m
from analysis.uniformity import Floats, measured_catches, refuse_negative

RINGS = 20
RING_FRACTIONS = (np.arange(RINGS) + 0.5) / RINGS


@dataclass(frozen=True)
class Profile:
    """Rates at rising distances from the sprinkler: linear between them, and nothing beyond the last."""

    radii: Floats
    rates: Floats

    def at(self, radii: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(radii, dtype=float), self.radii, self.rates, right=0.0))

    @property
    def end(self) -> float:
        """Where the profile ends: at the first dry collector past all the wet ones, or else at the last."""
        return float(self.radii[min(np.flatnonzero(self.rates)[-1] + 1, len(self.radii) - 1)])

    @property
    def flow(self) -> float:
        """2π∫i·r dr, exact for a piecewise linear profile (Teixeira 2018). With m and mm/h, it is in L/h.

        The rates must be those of a full circle: multiply a sector's by sector/360.
        """
        near, far, inner, outer = self.radii[:-1], self.radii[1:], self.rates[:-1], self.rates[1:]
        return float(math.pi / 3 * ((far - near) * (inner * (2 * near + far) + outer * (near + 2 * far))).sum())

    def scaled(self, radii: float = 1.0, rates: float = 1.0) -> "Profile":
        return Profile(self.radii * radii, self.rates * rates)

    def sized(self, radius_m: float, flow_lph: float) -> "Profile":
        """The same shape, ending at this radius and carrying this flow."""
        stretched = self.scaled(radii=radius_m / self.end)
        return stretched.scaled(rates=flow_lph / stretched.flow)


def mean_by_position(positions: ArrayLike, catches: ArrayLike) -> tuple[Floats, Floats]:
    """The distinct positions that have a reading, rising, and the mean of the readings at each."""
    places, values = np.asarray(positions, dtype=float), np.asarray(catches, dtype=float)
    refuse_negative(values)
    read = ~np.isnan(values)
    distinct, which = np.unique(places[read].round(9), return_inverse=True)
    return distinct, np.bincount(which, values[read]) / np.bincount(which) if len(distinct) else distinct


def measured_profile(radii: ArrayLike, rates: ArrayLike) -> Profile:
    """The mean of the lines of collectors. Missing ones are bridged. Unless one stands there, the rate at the
    sprinkler itself is zero (Teixeira 2018)."""
    distances, means = mean_by_position(radii, rates)
    if len(means) < 2:
        raise InputError(f"A profile needs readings at two distances or more, but has {len(means)}. Add collectors.")
    measured_catches(means)
    if distances[0] < 0:
        raise InputError(f"A radius of {distances[0]:g} is negative. Measure each one outwards from the sprinkler.")
    if distances[0] > 0:
        distances, means = np.append(0.0, distances), np.append(0.0, means)
    return Profile(distances, means)


def dimensionless_profile(radius_fractions: ArrayLike, intensities: ArrayLike) -> Profile:
    """A profile given against r/R. Where it stops short of R, it falls to zero there."""
    profile = measured_profile(radius_fractions, intensities)
    if profile.end > 1.5:
        raise InputError(f"A dimensionless radius of {profile.end:g} is far above 1. Give r/R, or the radius's unit.")
    return Profile(np.append(profile.radii, 1.0), np.append(profile.rates, 0.0)) if profile.radii[-1] < 1 else profile


@dataclass(frozen=True)
class Throw:
    """If the last collector is still above the threshold, the radius is not `reached`: it is at least this.

    `gap_m` is the distance between the two collectors around it, and `slope` the fall of the rate per metre there.
    """

    radius_m: float
    reached: bool
    gap_m: float
    slope: float


def radius_of_throw(profile: Profile, threshold: float) -> Throw | None:
    """The farthest distance at which the rate falls to the threshold, interpolated between collectors (ISO 15886-3).

    None if the rate is nowhere above it.
    """
    if not len(above := np.flatnonzero((profile.rates >= threshold) & (profile.rates > 0))):
        return None
    last = int(above[-1])
    if last == len(profile.radii) - 1:
        return Throw(float(profile.radii[last]), False, float(profile.radii[last] - profile.radii[last - 1]), 0.0)
    gap_m = float(profile.radii[last + 1] - profile.radii[last])
    slope = float(profile.rates[last] - profile.rates[last + 1]) / gap_m
    return Throw(float(profile.radii[last] + (profile.rates[last] - threshold) / slope), True, gap_m, slope)


def mean_rate_mmh(flow_lph: float, radius_m: float) -> float:
    """The flow spread evenly over the wetted circle."""
    return flow_lph / (math.pi * radius_m**2)


def ring_sum(intensities: ArrayLike) -> float:
    """Σ(2j − 1)·i_j/400 over the 20 rings: the share of the flow that a dimensionless profile carries."""
    return float(np.asarray(intensities, dtype=float) @ RING_FRACTIONS * 2 / RINGS)


def ring_intensities(profile: Profile, radius: float) -> Floats | None:
    """The dimensionless profile: i/i_mean at r/R = 0.025, 0.075 … 0.975, scaled to carry the whole flow
    (Teixeira 2018). None if the water falls between those radii."""
    rates = profile.at(RING_FRACTIONS * radius)
    return rates / ring_sum(rates) if rates.any() else None


def round_step_m(at_least_m: float) -> float:
    """The next length in the series 0.1, 0.2, 0.25, 0.5, 1, 2 …"""
    decade = 10.0 ** math.floor(math.log10(at_least_m))
    return next(decade * step for step in (1, 2, 2.5, 5, 10) if decade * step >= at_least_m * (1 - 1e-9))


def swept_pattern(profile: Profile) -> Grid:
    """The profile turned through a full circle in still air, on a grid of at least 40 cells a radius."""
    step_m = round_step_m(profile.end / 20) / 4
    half = math.ceil(profile.end / step_m - 1e-9)
    offsets = (np.arange(-half, half) + 0.5) * step_m
    grid = centred_grid(profile.at(np.hypot(offsets, offsets[:, None])), step_m, step_m)
    if not grid.water:
        raise InputError("The profile wets too thin a ring to be overlapped. Check its radii.")
    return grid.with_cells(grid.cells * profile.flow / grid.water)


def radial_distances_m(pattern: Grid) -> list[float]:
    """Round spacings to sweep for a profile's pattern, whose fine cells are no collectors."""
    return usual_distances_m(pattern, round_step_m(float(pattern.xs[-1]) / 12))
