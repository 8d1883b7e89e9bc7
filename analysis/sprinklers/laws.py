"""Flow and throw as power laws of the nozzle's bore and the pressure."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.regression import INTERCEPT, fit_linear
from analysis.uniformity import Floats


@dataclass(frozen=True)
class NozzleLaw:
    """y = coefficient·bore^bore_exponent·pressure^pressure_exponent, with the bore in mm and the pressure in kPa.

    A variable that took one value only has no exponent, and is part of the coefficient. `r2` is in log space.
    """

    coefficient: float
    bore_exponent: float | None
    pressure_exponent: float | None
    r2: float | None
    largest_error_pct: float

    def __call__(self, bore_mm: float, pressure_kpa: float) -> float:
        return float(
            self.coefficient * bore_mm ** (self.bore_exponent or 0) * pressure_kpa ** (self.pressure_exponent or 0)
        )


def fit_nozzle_law(bores_mm: ArrayLike, pressures_kpa: ArrayLike, values: ArrayLike) -> NozzleLaw:
    """Least squares of ln y on ln bore and ln pressure (Teixeira 2018)."""
    bores, pressures, logs = _logs(bores_mm, pressures_kpa, values)
    varied = {name: column for name, column in (("bore", bores), ("pressure", pressures)) if np.ptp(column) > 1e-9}
    if not varied:
        raise InputError("A law needs tests at two pressures or two bores at least. Add some.")
    fit = fit_linear(varied, logs)
    found = fit.coefficients
    if abs(found[INTERCEPT]) > 200:
        raise InputError("The bores or pressures are too close together to fit a law. Test over a wider range.")
    error_pct = _largest_error_pct(np.array(fit.fitted), logs)
    return NozzleLaw(math.exp(found[INTERCEPT]), found.get("bore"), found.get("pressure"), fit.anova.r2, error_pct)


def fit_orifice_law(bores_mm: ArrayLike, pressures_kpa: ArrayLike, flows: ArrayLike) -> NozzleLaw:
    """Q = c·bore²·√pressure: the exponents are those of an orifice, and only c is fitted."""
    bores, pressures, logs = _logs(bores_mm, pressures_kpa, flows)
    shape = 2 * bores + pressures / 2
    level = float((logs - shape).mean())
    r2 = 1 - float((logs - shape).var() / logs.var()) if np.ptp(logs) else None
    return NozzleLaw(math.exp(level), 2.0, 0.5, r2, _largest_error_pct(shape + level, logs))


def _logs(*columns: ArrayLike) -> Floats:
    table: Floats = np.array(columns, dtype=float)
    if not table.size or not (table > 0).all():
        raise InputError("A law needs every bore, pressure, flow and radius above zero. Correct or remove the others.")
    return np.log(table)


def _largest_error_pct(fitted_logs: Floats, logs: Floats) -> float:
    return float(100 * np.abs(np.expm1(fitted_logs - logs)).max())
