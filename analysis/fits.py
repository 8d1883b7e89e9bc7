"""The power law y = a·x^b, which describes emitters, nozzles and pipes alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError


@dataclass(frozen=True)
class PowerFit:
    """The intervals are at 95 %, from the scatter about the line; two points give none."""

    coefficient: float
    exponent: float
    r2: float | None
    coefficient_interval: tuple[float, float] | None
    exponent_interval: tuple[float, float] | None
    residuals_pct: list[float]
    x_range: tuple[float, float]

    def __call__(self, x: float) -> float:
        return float(self.coefficient * x**self.exponent)


def student_t(dof: float) -> float:
    """The two-sided 95 % factor of Student's distribution."""
    from scipy.special import stdtrit

    return float(stdtrit(min(dof, 1e9), 0.975))


def fit_power(x: ArrayLike, y: ArrayLike, *, x_name: str = "x", y_name: str = "y") -> PowerFit:
    """Ordinary least squares of ln y on ln x, with r² in log space, as the irrigation literature fits it."""
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    for name, values in ((x_name, xs), (y_name, ys)):
        if len(bad := values[~(np.isfinite(values) & (values > 0))]):
            raise InputError(f"A power law needs every {name} above zero, but one is {bad[0]:g}. Correct or remove it.")
    if len(np.unique(xs)) < 2:
        raise InputError(f"Too few points to fit a curve: give at least two different values of {x_name}.")
    log_x, log_y = np.log(xs), np.log(ys)
    spread_x, spread_y = log_x - log_x.mean(), log_y - log_y.mean()
    sxx, syy = float(spread_x @ spread_x), float(spread_y @ spread_y)
    exponent = float(spread_x @ spread_y) / sxx
    intercept = float(log_y.mean() - exponent * log_x.mean())
    if abs(intercept) > 200:
        raise InputError(f"The values of {x_name} are too close together to fit a curve. Measure over a wider range.")
    residuals = spread_y - exponent * spread_x
    unexplained = float(residuals @ residuals)
    coefficient_interval = exponent_interval = None
    if (dof := len(xs) - 2) > 0:
        reach = student_t(dof) * math.sqrt(unexplained / dof)
        on_exponent = reach / math.sqrt(sxx)
        on_intercept = min(reach * math.sqrt(1 / len(xs) + float(log_x.mean()) ** 2 / sxx), 400)
        exponent_interval = (exponent - on_exponent, exponent + on_exponent)
        coefficient_interval = (math.exp(intercept - on_intercept), math.exp(intercept + on_intercept))
    return PowerFit(
        coefficient=math.exp(intercept),
        exponent=exponent,
        r2=1 - unexplained / syy if syy > 1e-24 else None,
        coefficient_interval=coefficient_interval,
        exponent_interval=exponent_interval,
        residuals_pct=(100 * np.expm1(residuals)).tolist(),
        x_range=(float(xs.min()), float(xs.max())),
    )


def spans_enough(x: Sequence[float]) -> bool:
    """Over less than 5 %, an exponent is mostly noise."""
    return bool(x) and max(x) >= 1.05 * min(x)


def fit_power_if_any(x: Sequence[float], y: Sequence[float]) -> PowerFit | None:
    """`fit_power`, or None where x spans too little, or y leaps so far between close x that no power law holds."""
    try:
        return fit_power(x, y) if spans_enough(x) else None
    except InputError:
        return None
