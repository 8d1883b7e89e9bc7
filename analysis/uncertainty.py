"""Uncertainty by the GUM (JCGM 100), propagated by GTC. Importing GTC takes a second, so import this where used."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import attrgetter
from statistics import fmean, stdev
from typing import Any, TypeAlias

import GTC
from GTC.lib import UncertainReal
from GTC.vector import Vector

from analysis import variation
from analysis.fits import student_t

# GTC's uncertain real number. A plain float may stand wherever one is wanted, as an exact value.
Uncertain: TypeAlias = Any
_SMALLEST_SHARE = 1e-12
# From here on, Student's t is below 2.
_MANY_DOF = 61


def rectangular(half_width: float) -> float:
    """The standard uncertainty of an error that lies anywhere within ± this."""
    return half_width / math.sqrt(3)


def error(source: str, standard: float, *, of: str = "", dof: float | None = None, about: float = 0.0) -> Uncertain:
    """A new, independent error about a value. A budget lists it under its `source` and what it is `of`.

    Add one error to several values, and it is shared by them: it does not average out.
    """
    return GTC.ureal(about, standard, max(dof, 1) if dof else math.inf, label=f"{source}:{of}") if standard else about


def scatter(source: str, repeats: Sequence[float]) -> Uncertain:
    """The error of the mean of n repeats: s/√n, with n − 1 degrees of freedom (GUM 4.2). One alone shows none."""
    count = len(repeats)
    return error(source, stdev(repeats) / math.sqrt(count), dof=count - 1) if count > 1 else 0.0


def value_of(quantity: Uncertain) -> float:
    return float(quantity.x if isinstance(quantity, UncertainReal) else quantity)


def exp(quantity: Uncertain) -> Uncertain:
    return GTC.exp(quantity)


def linearised(value: float, terms: Iterable[tuple[Uncertain, float]]) -> Uncertain:
    """A result from its inputs and its derivative by each (GUM 5.1.3), for inputs made of `error`s.

    It equals what GTC's operators give. They copy every component at each step, which is too slow for thousands
    of points, so this fills GTC's vector of components in one pass.
    """
    components: dict[Any, float] = {}
    for quantity, derivative in terms:
        if isinstance(quantity, UncertainReal):
            for leaf, component in quantity._u_components.iteritems():
                components[leaf] = components.get(leaf, 0.0) + derivative * component
    leaves = sorted(components, key=attrgetter("uid"))
    vector = Vector(index=leaves, value=[components[leaf] for leaf in leaves])
    return UncertainReal(value, vector, Vector(), Vector()) if leaves else value


def mean(values: Sequence[Uncertain]) -> Uncertain:
    if len(values) == 1:
        return values[0]
    return linearised(fmean([value_of(one) for one in values]), [(one, 1 / len(values)) for one in values])


def power_product(value: float, factors: Iterable[tuple[Uncertain, float]]) -> Uncertain:
    """A result that is proportional to each factor raised to its power (GUM 5.1.6)."""
    return linearised(value, [(factor, power * value / value_of(factor)) for factor, power in factors])


@lru_cache(maxsize=256)
def coverage_factor(dof: int) -> float:
    """Student's t for 95 %, and never less than the customary 2."""
    return student_t(dof) if dof < _MANY_DOF else 2.0


def expanded(quantity: Uncertain) -> float:
    """U = k·u, for about 95 %, with k from the Welch-Satterthwaite degrees of freedom."""
    if not isinstance(quantity, UncertainReal):
        return 0.0
    dof = quantity.df
    return float(quantity.u) * coverage_factor(math.floor(dof + 1e-9) if dof < _MANY_DOF else _MANY_DOF)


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
    log_x, log_y = [math.log(value_of(x)) for x in xs], [math.log(value_of(y)) for y in ys]
    centre_x, centre_y = (
        linearised(fmean(logs), [(one, 1 / (len(logs) * value_of(one))) for one in values])
        for logs, values in ((log_x, xs), (log_y, ys))
    )
    at_x, at_y = [x - value_of(centre_x) for x in log_x], [y - value_of(centre_y) for y in log_y]
    sxx = math.fsum(dx * dx for dx in at_x)
    slope = math.fsum(dx * dy for dx, dy in zip(at_x, at_y, strict=True)) / sxx
    terms = []
    for x, y, dx, dy in zip(xs, ys, at_x, at_y, strict=True):
        terms += [(x, (dy - 2 * slope * dx) / (sxx * value_of(x))), (y, dx / (sxx * value_of(y)))]
    exponent = linearised(slope, terms)
    if (dof := len(xs) - 2) > 0:
        spread = math.sqrt(math.fsum((dy - slope * dx) ** 2 for dx, dy in zip(at_x, at_y, strict=True)) / dof)
        exponent += error("fit", spread / math.sqrt(sxx), dof=dof)
        centre_y += error("fit", spread / math.sqrt(len(xs)), dof=dof)
    return centre_y - exponent * centre_x, exponent


def cv_pct(values: Sequence[Uncertain]) -> Uncertain:
    """100·s/mean, with n − 1 in s. An error of scale that all the values share cancels."""
    plain = [value_of(value) for value in values]
    if not (cv := variation.cv_pct(plain)):
        return 0.0
    count, centre = len(plain), fmean(plain)
    slopes = [(1e4 * (value / centre - 1) / ((count - 1) * cv) - cv / count) / centre for value in plain]
    return linearised(cv, zip(values, slopes, strict=True))
