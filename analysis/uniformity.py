"""How evenly water falls. Catches may be depths, volumes or rates: every coefficient ignores their scale."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError

Floats = NDArray[np.float64]
Rounding = Literal["ceil", "round"]
DRIEST_SHARE = 0.05
_CUC_CLASSES = ((80, "good"), (70, "fair"), (60, "poor"))


@dataclass(frozen=True)
class Uniformity:
    """The scheduling coefficient is None where the driest collectors caught nothing."""

    count: int
    mean: float
    lowest: float
    highest: float
    cuc_pct: float
    cuc_class: str
    du_pct: float
    du_low_half_pct: float
    ceu_pct: float
    ncu_pct: float
    cv_pct: float
    scheduling_coefficient: float | None
    low_quarter_count: int
    low_quarter_rounding: Rounding


def refuse_negative(catches: Floats) -> None:
    if len(bad := catches[(catches < 0) | np.isinf(catches)]):
        raise InputError(
            f"A catch of {bad[0]:g} is impossible: catches cannot be negative or infinite. "
            "Correct it, or leave it blank if the collector was lost."
        )


def measured_catches(catches: ArrayLike) -> Floats:
    """The catches that are not missing (NaN), once it is sure that they can give a uniformity."""
    values: Floats = np.asarray(catches, dtype=float).ravel()
    values = values[~np.isnan(values)]
    refuse_negative(values)
    if len(values) < 2:
        found = "only one collector has" if len(values) else "no collector has"
        raise InputError(f"Uniformity compares collectors, but {found} a reading. Give at least two.")
    if not values.any():
        raise InputError("No water was caught: every collector reads zero. Check the readings and their column.")
    return values


def christiansen_pct(catches: Floats) -> float:
    """CUC = 100·(1 − mean|x − m|/m), with m the mean (Christiansen 1942). The catches are taken as checked."""
    mean = catches.mean()
    return float(100 * (1 - np.abs(catches - mean).mean() / mean))


def christiansen_uncertainty(catches: ArrayLike, uncertainties: ArrayLike) -> float:
    """The standard uncertainty of CUC, in points, from independent ones of the catches (JCGM 100, 5.1.2).

    ∂CUC/∂x = −100·(s − mean(s) − MAD/m)/(n·m), where s is the sign of x − m. A catch that equals the mean sits on
    the kink of |x − m|, so it is given the slope of either side.
    """
    values = np.asarray(catches, dtype=float)
    known = ~np.isnan(values)
    spreads, values = np.broadcast_to(uncertainties, values.shape)[known], values[known]
    mean = values.mean()
    signs = np.where(values >= mean, 1.0, -1.0)
    slopes = signs - np.sign(values - mean).mean() - np.abs(values - mean).mean() / mean
    return float(100 * np.linalg.norm(slopes * spreads) / (len(values) * mean))


def cuc_class(cuc_pct: float) -> str:
    """Above 90 excellent; from 80 good; from 70 fair; from 60 poor; below that unacceptable."""
    cuc_pct = round(cuc_pct, 9)
    return "excellent" if cuc_pct > 90 else next((name for low, name in _CUC_CLASSES if cuc_pct >= low), "unacceptable")


def uniformity(catches: ArrayLike, rounding: Rounding = "ceil") -> Uniformity:
    """The coefficients of collectors that stand for equal areas, in %, as Gomide (1978) defines them.

    DU is the mean of the lowest quarter (or half) over the mean. That is ceil(n/4) collectors, or with "round"
    the nearest count, halves going to the even one. CV has n − 1 in its deviation, and CEU = 100 − CV.
    The scheduling coefficient is the mean over that of the driest 5 % of the collectors, wherever they stand.
    """
    values = measured_catches(catches)
    highest = float(values.max())
    ranked = np.sort(values) / highest
    count, mean = len(ranked), float(ranked.mean())
    whole = math.ceil if rounding == "ceil" else round
    quarter, half = max(1, whole(count / 4)), whole(count / 2)
    driest = float(ranked[: math.ceil(count * DRIEST_SHARE)].mean())
    cuc_pct, cv_pct = christiansen_pct(ranked), 100 * float(ranked.std(ddof=1)) / mean
    return Uniformity(
        count=count,
        mean=mean * highest,
        lowest=float(values.min()),
        highest=highest,
        cuc_pct=cuc_pct,
        cuc_class=cuc_class(cuc_pct),
        du_pct=100 * float(ranked[:quarter].mean()) / mean,
        du_low_half_pct=100 * float(ranked[:half].mean()) / mean,
        ceu_pct=100 - cv_pct,
        ncu_pct=_benami_hore_pct(ranked),
        cv_pct=cv_pct,
        scheduling_coefficient=mean / driest if driest > 1e-12 else None,
        low_quarter_count=quarter,
        low_quarter_rounding=rounding,
    )


def _benami_hore_pct(catches: Floats) -> float:
    """NCU = 100·(M_b − MAD_b)/(M_a + MAD_a), for the groups below and above the mean (Benami and Hore 1964).

    Catches equal to the mean belong to neither group.
    """
    mean = catches.mean()
    below, above = catches[catches < mean * (1 - 1e-12)], catches[catches > mean * (1 + 1e-12)]
    if not len(below) or not len(above):
        return 100.0
    low = below.mean() - np.abs(below - below.mean()).mean()
    high = above.mean() + np.abs(above - above.mean()).mean()
    return float(100 * low / high)


@dataclass(frozen=True)
class WeightedUniformity:
    count: int
    mean: float
    cuh_pct: float
    du_pct: float


def ring_weights(radii: Floats) -> Floats:
    """r·Δr, in proportion to the ring of ground that each collector stands for. The radii are in rising order."""
    weights: Floats = radii * np.gradient(radii) if len(radii) > 1 else radii
    return weights


def heermann_hein(catches: ArrayLike, weights: ArrayLike) -> WeightedUniformity:
    """CU = 100·(1 − ΣS|V − M|/ΣVS), with M = ΣVS/ΣS (Heermann and Hein 1968; ISO 11545).

    The weight S is a collector's distance from the pivot, or the area that it stands for. DU is the mean catch on
    the driest quarter of the total weight, over M; the collector that straddles the quarter counts in part.
    """
    values, shares = np.asarray(catches, dtype=float), np.asarray(weights, dtype=float)
    if not (np.isfinite(shares) & (shares >= 0)).all():
        raise InputError("A distance from the pivot is negative or missing. Measure each one outwards from the pivot.")
    refuse_negative(values)
    counted = ~np.isnan(values) & (shares > 0)
    values, shares = measured_catches(values[counted]), shares[counted] / shares[counted].sum()
    mean = float(values @ shares)
    order = np.argsort(values)
    in_quarter = np.diff(np.minimum(np.cumsum(shares[order]), 0.25), prepend=0)
    return WeightedUniformity(
        count=len(values),
        mean=mean,
        cuh_pct=100 * (1 - float(np.abs(values - mean) @ shares) / mean),
        du_pct=100 * float(values[order] @ in_quarter) / 0.25 / mean,
    )
