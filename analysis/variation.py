"""How much the specimens of one model differ: the manufacturing coefficient of variation and emission uniformity."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean

_CVF_CLASSES = ((4, "excellent"), (7, "average"), (11, "marginal"), (15, "poor"))
_UNIFORMITY_CLASSES = ((80, "good"), (70, "fair"))


def mean_of(values: Iterable[float | None]) -> float | None:
    """The mean of the values that there are."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def cv_pct(flows: Sequence[float]) -> float | None:
    """CV = 100·s/mean, with n − 1 in s. None for fewer than two flows, or no flow at all."""
    if len(flows) < 2 or (mean := fmean(flows)) <= 0:
        return None
    return 100 * math.sqrt(math.fsum((flow / mean - 1) ** 2 for flow in flows) / (len(flows) - 1))


def cv_sampling_error_pct(cv: float, count: int) -> float:
    """The standard error of a CV (in %) found from n specimens: CV·√(1/(2(n − 1)) + CV²/n), for a normal lot."""
    return cv * math.sqrt(1 / (2 * (count - 1)) + (cv / 100) ** 2 / count)


def cvf_class(cvf_pct: float) -> str:
    """The classes of USDA-SCS (1979). A value on a boundary takes the better class."""
    return next((name for limit, name in _CVF_CLASSES if round(cvf_pct, 9) <= limit), "unacceptable")


def emission_uniformity_pct(flows: Sequence[float]) -> float | None:
    """EU = 100·q_min/q_mean (Handley et al. 1983)."""
    return 100 * min(flows) / fmean(flows) if len(flows) > 1 and any(flows) else None


def emission_uniformity_class(uniformity_pct: float) -> str:
    """The classes of Handley et al. (1983): excellent above 90 %, good from 80 %, fair from 70 %."""
    rounded = round(uniformity_pct, 9)
    return "excellent" if rounded > 90 else next((name for low, name in _UNIFORMITY_CLASSES if rounded >= low), "poor")


def design_uniformity_pct(cvf_pct: float, emitters_per_plant: int, min_over_mean: float = 1.0) -> float:
    """EU = 100·(1 − 1.27·CV/√n)·q_min/q_mean (Keller and Karmeli), for n emitters a plant.

    The ratio stands for the differences of pressure in the field: at 1, this is the best that the emitter allows.
    """
    return max(0.0, 100 * (1 - 1.27 * cvf_pct / 100 / math.sqrt(emitters_per_plant)) * min_over_mean)
