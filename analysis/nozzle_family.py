"""How the discharge coefficient varies through a family of nozzles (Silva, 2011, ESALQ)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from statistics import fmean

import numpy as np

from analysis.grouping import size_names
from analysis.regression import INTERCEPT, fit_linear


@dataclass(frozen=True)
class CdCurve:
    """Cd = a·D² + b·D + c, with the bore D in mm."""

    a: float
    b: float
    c: float

    def __call__(self, bore_mm: float) -> float:
        return (self.a * bore_mm + self.b) * bore_mm + self.c


def fit_cd_curve(bores_mm: Sequence[float], cds: Sequence[float]) -> tuple[CdCurve, float | None] | None:
    """The least-squares quadratic and its r². None for fewer than three sizes: the specimens of one size differ
    by a per cent or so, which tells nothing of Cd(D)."""
    if len(set(size_names(bores_mm).values())) < 3:
        return None
    fit = fit_linear({"b": bores_mm, "a": np.square(bores_mm)}, cds)
    terms = fit.coefficients
    return CdCurve(terms["a"], terms["b"], terms[INTERCEPT]), fit.anova.r2


def modal_cd(cds: Sequence[float]) -> float:
    """The commonest Cd to two decimals. Of several equally common, the one nearest the mean."""
    counts, mean = Counter(round(cd, 2) for cd in cds), fmean(cds)
    return max(counts, key=lambda cd: (counts[cd], -abs(cd - mean)))


def curve_at_pressure(curves: Mapping[float, CdCurve], pressure_kpa: float) -> CdCurve:
    """Interpolated linearly between the tested pressures, and held beyond them."""
    pressures = sorted(curves)
    terms = zip(*(astuple(curves[pressure]) for pressure in pressures), strict=True)
    return CdCurve(*(float(np.interp(pressure_kpa, pressures, term)) for term in terms))
