"""The uncertainty of a radius of throw and of a CUC, for the conditions of one test and its collectors' places."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from analysis.sprinklers.overlap import Spacing, overlap
from analysis.sprinklers.radial import Throw, mean_by_position, measured_profile, swept_pattern
from analysis.uniformity import Floats, christiansen_pct, christiansen_uncertainty

Budget = dict[str, Any]
# A tape on the ground places a collector to within this share of its distance.
_POSITION_ERROR = 0.005


def _budget(value: float, standards: Mapping[str, float], repeats: Sequence[float] = ()) -> Budget:
    """`repeats` are the results of single lines, whose scatter is a type A part of their mean's uncertainty."""
    from analysis.uncertainty import budget, error, scatter

    quantity = value + sum(error(source, standard) for source, standard in standards.items())
    return budget(quantity + scatter("lines", repeats))


def cuc_budget(
    catches: Floats, variances: Mapping[str, Floats], summed: Callable[[Floats], Floats], repeats: Sequence[float] = ()
) -> Budget:
    """`summed` is the overlap. It adds catches, and so it adds their variances."""
    field = summed(catches)
    standards = {
        source: christiansen_uncertainty(field, np.sqrt(summed(variance)))
        for source, variance in variances.items()
        if np.nansum(variance)
    }
    return _budget(christiansen_pct(field[~np.isnan(field)]), standards, repeats)


def mean_variances(
    positions: Floats, catches: Floats, variances: Mapping[str, Floats]
) -> tuple[Floats, Floats, dict[str, Floats]]:
    """The positions that have a reading, the mean of the lines at each, and the variances of those means."""
    distinct, means = mean_by_position(positions, catches)
    _, counts = np.unique(positions[~np.isnan(catches)].round(9), return_counts=True)
    return distinct, means, {name: mean_by_position(positions, one)[1] / counts for name, one in variances.items()}


def radius_budget(throw: Throw, radii_m: Floats, variances: Mapping[str, Floats], by_line_m: Sequence[float]) -> Budget:
    """An error in the rate moves the radius by itself over the profile's slope. The true edge may lie anywhere
    between the two collectors around it, since the profile is not truly straight there."""
    inner = max(0, int(np.searchsorted(radii_m, throw.radius_m + 1e-9)) - 1)
    standards = {"interpolation": throw.gap_m / 12**0.5, "position": _POSITION_ERROR * throw.radius_m / 3**0.5}
    for source, variance in variances.items():
        standards[source] = float(variance[inner : inner + 2].max()) ** 0.5 / throw.slope
    return _budget(throw.radius_m, standards, by_line_m)


def profile_cuc_budget(
    radii_m: Floats, rates: Floats, variances: Mapping[str, Floats], spacing: Spacing, by_line_pct: Sequence[float]
) -> Budget:
    """One collector wets a whole ring of the overlap, so CUC's slope against each is found by moving it."""
    cuc_pct, slopes = _cuc_and_slopes(tuple(radii_m), tuple(rates), spacing)
    standards = {source: float(slopes**2 @ variance) ** 0.5 for source, variance in variances.items()}
    return _budget(cuc_pct, standards, by_line_pct)


def profile_cuc_pct(radii_m: Floats, rates: Floats, spacing: Spacing) -> float:
    return christiansen_pct(overlap(swept_pattern(measured_profile(radii_m, rates)), spacing).cells)


# The results are asked for after every collector of a later test, and these would be most of the work.
@lru_cache(maxsize=256)
def _cuc_and_slopes(radii_m: tuple[float, ...], rates: tuple[float, ...], spacing: Spacing) -> tuple[float, Floats]:
    distances, means = np.array(radii_m), np.array(rates)
    cuc_pct, step = profile_cuc_pct(distances, means, spacing), 1e-3 * means.max()
    slopes = np.zeros(len(means))
    for index in np.flatnonzero(means):
        moved = means + step * (np.arange(len(means)) == index)
        slopes[index] = (profile_cuc_pct(distances, moved, spacing) - cuc_pct) / step
    return cuc_pct, slopes
