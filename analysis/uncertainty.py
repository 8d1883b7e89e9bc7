"""Uncertainty by the GUM (JCGM 100), propagated by GTC. Importing GTC takes a second, so import this where used."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from statistics import fmean
from typing import Any, TypeAlias

import GTC

from analysis import variation
from analysis.fits import student_t

# GTC's uncertain real number. A plain float may stand wherever one is wanted, as an exact value.
Uncertain: TypeAlias = Any
_SMALLEST_SHARE = 1e-12


def rectangular(half_width: float) -> float:
    """The standard uncertainty of an error that lies anywhere within ± this."""
    return half_width / math.sqrt(3)


def error(source: str, standard: float, *, of: str = "", dof: float | None = None, about: float = 0.0) -> Uncertain:
    """A new, independent error about a value. A budget lists it under its `source` and what it is `of`.

    Add one error to several values, and it is shared by them: it does not average out.
    """
    return GTC.ureal(about, standard, max(dof, 1) if dof else math.inf, label=f"{source}:{of}") if standard else about


def value_of(quantity: Uncertain) -> float:
    return float(GTC.value(quantity))


def exp(quantity: Uncertain) -> Uncertain:
    return GTC.exp(quantity)


def mean(values: Sequence[Uncertain]) -> Uncertain:
    return _total(values) / len(values) if len(values) > 1 else values[0]


def _total(values: Sequence[Uncertain]) -> Uncertain:
    # A running sum would copy every component so far at each term; summing by halves keeps long runs quick.
    half = len(values) // 2
    return _total(values[:half]) + _total(values[half:]) if half else values[0]


@lru_cache(maxsize=256)
def coverage_factor(dof: float) -> float:
    """Student's t for 95 %, and never less than the customary 2."""
    return max(2.0, student_t(math.floor(min(dof, 100) + 1e-9)))


def expanded(quantity: Uncertain) -> float:
    """U = k·u, for about 95 %, with k from the Welch-Satterthwaite degrees of freedom."""
    standard = float(GTC.uncertainty(quantity))
    return standard * coverage_factor(min(round(GTC.dof(quantity), 3), 100)) if standard else 0.0


def budget(quantity: Uncertain) -> dict[str, Any]:
    """A result with its uncertainty and the part of each source, largest first, as plain data."""
    standard = float(GTC.uncertainty(quantity))
    variances: dict[str, float] = defaultdict(float)
    for influence in GTC.reporting.budget(quantity, trim=0, key=None) if standard else ():
        variances[influence.label] += influence.u**2
    dof = float(GTC.dof(quantity)) if standard else math.inf
    return {
        "value": value_of(quantity),
        "standard": standard,
        "dof": dof if dof < 1e6 else None,
        "coverage_factor": expanded(quantity) / standard if standard else 2.0,
        "expanded": expanded(quantity),
        "sources": [
            {
                "source": label.partition(":")[0],
                "of": label.partition(":")[2],
                "standard": math.sqrt(variance),
                "share_pct": 100 * variance / standard**2,
            }
            for label, variance in sorted(variances.items(), key=lambda item: (-float(f"{item[1]:.6g}"), item[0]))
            if variance > _SMALLEST_SHARE * standard**2
        ],
    }


def power_law(xs: Sequence[Uncertain], ys: Sequence[Uncertain]) -> tuple[Uncertain, Uncertain]:
    """ln a and b of y = a·x^b, by least squares on the logarithms. They carry the uncertainty of the points, and
    that which the points' scatter about the line gives (source "fit")."""
    log_x, log_y = [GTC.log(x) for x in xs], [GTC.log(y) for y in ys]
    centre_x, centre_y = mean(log_x), mean(log_y)
    at_x = [value_of(x) - value_of(centre_x) for x in log_x]
    at_y = [value_of(y) - value_of(centre_y) for y in log_y]
    sxx = math.fsum(dx * dx for dx in at_x)
    slope = math.fsum(dx * dy for dx, dy in zip(at_x, at_y, strict=True)) / sxx
    by_x = [(dy - 2 * slope * dx) / sxx for dx, dy in zip(at_x, at_y, strict=True)]
    exponent = _linearised(slope, [*log_x, *log_y], [*by_x, *(dx / sxx for dx in at_x)])
    if (dof := len(xs) - 2) > 0:
        scatter = math.sqrt(math.fsum((dy - slope * dx) ** 2 for dx, dy in zip(at_x, at_y, strict=True)) / dof)
        exponent += error("fit", scatter / math.sqrt(sxx), dof=dof)
        centre_y += error("fit", scatter / math.sqrt(len(xs)), dof=dof)
    return centre_y - exponent * centre_x, exponent


def cv_pct(values: Sequence[Uncertain]) -> Uncertain:
    """100·s/mean, with n − 1 in s. An error of scale that all the values share cancels."""
    plain = [value_of(value) for value in values]
    if not (cv := variation.cv_pct(plain)):
        return 0.0
    count, centre = len(plain), fmean(plain)
    slopes = [(1e4 * (value / centre - 1) / ((count - 1) * cv) - cv / count) / centre for value in plain]
    return _linearised(cv, values, slopes)


def _linearised(value: float, inputs: Sequence[Uncertain], derivatives: Sequence[float]) -> Uncertain:
    """A statistic from its derivatives. Its formula would tie every term to every input, at a quadratic cost."""
    change = _total([one * derivative for one, derivative in zip(inputs, derivatives, strict=True)])
    return change + (value - value_of(change))
