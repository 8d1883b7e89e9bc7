"""How the discharge coefficient varies through a family of nozzles (Silva, 2011, ESALQ)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from statistics import fmean

import numpy as np

from analysis.regression import INTERCEPT, fit_linear


@dataclass(frozen=True)
class CdCurve:
    """Cd = a·D² + b·D + c, with the bore D in mm."""

    a: float
    b: float
    c: float

    def __call__(self, bore_mm: float) -> float:
        return (self.a * bore_mm + self.b) * bore_mm + self.c


def fit_cd_curve(bores_mm: Sequence[float], cds: Sequence[float]) -> tuple[CdCurve, float | None]:
    """The least-squares quadratic and its r². It needs three sizes: see `count_sizes`."""
    fit = fit_linear({"b": bores_mm, "a": np.square(bores_mm)}, cds)
    terms = fit.coefficients
    return CdCurve(terms["a"], terms["b"], terms[INTERCEPT]), fit.anova.r2


def count_sizes(bores_mm: Sequence[float]) -> int:
    """How many sizes these bores are. Specimens of one size differ by a per cent or so, and tell nothing of Cd(D)."""
    return len(set(group_close(bores_mm, 0.015)))


def group_close(values: Sequence[float], share: float) -> list[float]:
    """Each value replaced by the mean of its group. A gap of more than `share` of the value starts a new group."""
    order = np.argsort(values)
    ranked = np.asarray(values, dtype=float)[order]
    groups = np.concatenate([[0], np.cumsum(np.diff(ranked) > share * ranked[1:])])
    grouped = np.empty_like(ranked)
    grouped[order] = (np.bincount(groups, ranked) / np.bincount(groups))[groups]
    return [float(f"{value:.10g}") for value in grouped]


def modal_cd(cds: Sequence[float]) -> float:
    """The commonest Cd to two decimals. Of several equally common, the one nearest the mean."""
    counts, mean = Counter(round(cd, 2) for cd in cds), fmean(cds)
    return max(counts, key=lambda cd: (counts[cd], -abs(cd - mean)))


def curve_at_pressure(curves: Mapping[float, CdCurve], pressure_kpa: float) -> CdCurve:
    """Interpolated linearly between the tested pressures, and held beyond them."""
    pressures = sorted(curves)
    terms = zip(*(astuple(curves[pressure]) for pressure in pressures), strict=True)
    return CdCurve(*(float(np.interp(pressure_kpa, pressures, term)) for term in terms))
