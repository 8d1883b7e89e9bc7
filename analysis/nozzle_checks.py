"""The measurements that stand behind a discharge coefficient: the bore, the jet, and the water itself.

They follow Silva (2011), Coeficiente de descarga em emissores de pivô central (ESALQ, Universidade de São Paulo).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from analysis.errors import InputError
from analysis.fits import student_t
from analysis.regression import fit_linear
from analysis.variation import cv_pct

# q(T)/q(20 °C) by flow exponent (Keller and Karmeli, 1975). Fully turbulent flow, x = 0.5, ignores viscosity.
FACTOR_TEMPERATURES_C = (10, 20, 30, 40, 50)
_FLOW_FACTORS = {
    0.5: (1.0, 1.0, 1.0, 1.0, 1.0),
    0.6: (0.95, 1.0, 1.04, 1.08, 1.12),
    0.8: (0.92, 1.0, 1.10, 1.19, 1.29),
    1.0: (0.75, 1.0, 1.28, 1.56, 1.85),
}


@dataclass(frozen=True)
class Repeats:
    """`interval` is half the width of the mean's 95 % interval. One reading has no spread."""

    count: int
    mean: float
    sd: float | None
    cv_pct: float | None
    interval: float | None


def repeats(readings: Sequence[float]) -> Repeats:
    """The mean of repeated readings, and their CV = 100·s/mean with n − 1 in s."""
    count, mean = len(readings), fmean(readings)
    if count < 2:
        return Repeats(count, mean, None, None, None)
    sd = stdev(readings)
    return Repeats(count, mean, sd, cv_pct(readings), student_t(count - 1) * sd / math.sqrt(count))


@dataclass(frozen=True)
class Growth:
    """`pct` is the fitted change over the pressures read. Two readings cannot tell whether the bore `deforms`."""

    mm_per_kpa: float
    pct: float
    deforms: bool | None


def bore_growth(pressures_kpa: Sequence[float], bores_mm: Sequence[float], at_rest_mm: float) -> Growth | None:
    """The least-squares slope of bore on pressure, tested against zero at 95 %. It needs two pressures or more."""
    if len(set(pressures_kpa)) < 2:
        return None
    slope = fit_linear({"pressure": pressures_kpa}, bores_mm).estimates[1]
    deforms = slope.p < 0.05 if slope.p is not None else len(set(bores_mm)) > 1
    change_mm = slope.coefficient * (max(pressures_kpa) - min(pressures_kpa))
    return Growth(slope.coefficient, 100 * change_mm / at_rest_mm, deforms if len(bores_mm) > 2 else None)


@dataclass(frozen=True)
class Jet:
    """A free jet cannot be wider than its bore, nor faster than √(2gH). Where Cc is above 1, no Cv follows."""

    cc: float
    cv: float | None

    @property
    def possible(self) -> bool:
        return self.cc <= 1 and (self.cv is None or self.cv <= 1)


def jet_coefficients(bore_mm: float, jet_mm: float, cd: float | None = None) -> Jet:
    """The contraction Cc = (jet/bore)², and the velocity coefficient Cv = Cd/Cc."""
    cc = (jet_mm / bore_mm) ** 2
    return Jet(cc, cd / cc if cd is not None and cc <= 1 else None)


def air_content_pct(water_g: float, degassed_g: float) -> float:
    """Air by volume, 100·(1 − m/m_degassed), from the net masses that fill the same pycnometer."""
    if min(water_g, degassed_g) <= 0:
        raise InputError("A full pycnometer must weigh more than the dry one.")
    return 100 * (1 - water_g / degassed_g)


def flow_factor(temperature_c: float, exponent: float) -> float:
    """q(T)/q(20 °C) for an outlet q = K·H^x, interpolated in Keller and Karmeli's table and held at its edges."""
    by_exponent = [np.interp(temperature_c, FACTOR_TEMPERATURES_C, row) for row in _FLOW_FACTORS.values()]
    return float(np.interp(exponent, list(_FLOW_FACTORS), by_exponent))
