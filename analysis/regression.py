"""Multiple linear regression, on variables, their powers and their products."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError, suggestion
from analysis.fits import student_t

INTERCEPT = "intercept"
# The variables that a term multiplies: a^2*b is ("a", "a", "b").
Factors = tuple[str, ...]


@dataclass(frozen=True)
class Anova:
    df_regression: int
    df_residual: int
    ss_regression: float
    ss_residual: float
    ms_regression: float
    ms_residual: float | None
    f: float | None
    p: float | None
    r2: float | None
    adjusted_r2: float | None


@dataclass(frozen=True)
class Estimate:
    """`p` is two-sided and `interval` is at 95 %. A fit with no residual scatter has no t and no p."""

    term: str
    coefficient: float
    standard_error: float | None
    t: float | None
    p: float | None
    interval: tuple[float, float] | None


@dataclass(frozen=True)
class Regression:
    """`estimates` has the intercept first, then the terms in the order given."""

    estimates: list[Estimate]
    anova: Anova
    residual_sd: float | None
    fitted: list[float]

    @property
    def coefficients(self) -> dict[str, float]:
        return {estimate.term: estimate.coefficient for estimate in self.estimates}


def analysis_of_variance(ss_regression: float, df_regression: int, ss_residual: float, df_residual: int) -> Anova:
    """F = MS_regression/MS_residual and R² = SS_regression/SS_total."""
    from scipy.special import fdtrc

    total = ss_regression + ss_residual
    ms_regression = ss_regression / df_regression
    ms_residual = ss_residual / df_residual if df_residual else None
    f = ms_regression / ms_residual if ms_residual else None
    variance = total / (df_regression + df_residual)
    return Anova(
        df_regression=df_regression,
        df_residual=df_residual,
        ss_regression=ss_regression,
        ss_residual=ss_residual,
        ms_regression=ms_regression,
        ms_residual=ms_residual,
        f=f,
        p=None if f is None else float(fdtrc(df_regression, df_residual, f)),
        r2=ss_regression / total if total else None,
        adjusted_r2=1 - ms_residual / variance if total and ms_residual is not None else None,
    )


def t_test(term: str, coefficient: float, standard_error: float | None, dof: int) -> Estimate:
    """Student's t = coefficient/standard error, against a coefficient of zero."""
    from scipy.special import stdtr

    if not standard_error:
        return Estimate(term, coefficient, standard_error, None, None, None)
    t, reach = coefficient / standard_error, student_t(dof) * standard_error
    p = 2 * float(stdtr(dof, -abs(t)))
    return Estimate(term, coefficient, standard_error, t, p, (coefficient - reach, coefficient + reach))


def fit_linear(terms: Mapping[str, ArrayLike], response: ArrayLike) -> Regression:
    """Ordinary least squares of the response on an intercept and the terms, each given as its column of values.

    The columns are centred and scaled, then solved by QR, which keeps the digits that the normal equations lose
    on nearly collinear data (Longley 1967).
    """
    names, y = list(terms), np.asarray(response, dtype=float)
    if not names:
        raise InputError("A regression needs at least one term.")
    if len(y) <= len(names):
        raise InputError(
            f"Too few observations: {len(names) + 1} coefficients need more than {len(y)}. Add some, or drop terms."
        )
    x = np.column_stack([np.asarray(terms[name], dtype=float) for name in names])
    if not (np.abs(np.column_stack([x, y])) < 1e150).all():
        raise InputError("A value in the regression is missing or too large. Correct or remove its row.")
    centres = x.mean(axis=0)
    scales = np.linalg.norm(x - centres, axis=0)
    for name, scale, size in zip(names, scales, np.linalg.norm(x, axis=0), strict=True):
        if scale <= 1e-13 * size:
            raise InputError(f"The term {name} never varies, so its effect cannot be found. Drop it.")
    q, r = np.linalg.qr((x - centres) / scales)
    for name, independent_part in zip(names, np.abs(np.diag(r)), strict=True):
        if independent_part < 1e-10:
            raise InputError(f"The term {name} is collinear: it follows from the terms before it. Drop it.")

    spread = y - y.mean() if np.ptp(y) else np.zeros_like(y)
    explained = q.T @ spread
    residuals = spread - q @ explained
    # What is left of an exact fit is rounding, and would give a t of 1e15.
    ss_residual = float(residuals @ residuals) if np.linalg.norm(residuals) > 1e-14 * np.linalg.norm(y) else 0.0
    anova = analysis_of_variance(float(explained @ explained), len(names), ss_residual, len(y) - len(names) - 1)
    sd = None if anova.ms_residual is None else math.sqrt(anova.ms_residual)

    inverse = np.linalg.inv(r) / scales[:, None]
    slopes = inverse @ explained
    coefficients = [y.mean() - centres @ slopes, *slopes]
    variances = [1 / len(y) + ((centres @ inverse) ** 2).sum(), *(inverse**2).sum(axis=1)]
    estimates = [
        t_test(name, float(value), None if sd is None else sd * math.sqrt(variance), anova.df_residual)
        for name, value, variance in zip([INTERCEPT, *names], coefficients, variances, strict=True)
    ]
    return Regression(estimates, anova, sd, (y - residuals).tolist())


def parse_terms(text: str) -> dict[str, Factors]:
    """Terms typed as `a,b,a^2,a*b`, each under its own spelling."""
    terms: dict[str, Factors] = {}
    for typed in filter(None, map(str.strip, re.split("[,;]", text))):
        factors: list[str] = []
        for part in typed.replace("**", "^").replace("²", "^2").replace("³", "^3").split("*"):
            match = re.fullmatch(r"([^^]+?)\s*(?:\^\s*([1-9]))?", part.strip())
            if match is None:
                raise InputError(f"'{typed}' is not a term. Write a variable, a power like a^2, or a product like a*b.")
            factors += [match[1]] * int(match[2] or 1)
        if typed == INTERCEPT or sorted(factors) in map(sorted, terms.values()):
            raise InputError(f"The term {typed} is already in the model. Give each term once.")
        terms[typed] = tuple(factors)
    return terms


def term_columns(terms: Mapping[str, Factors], variables: Mapping[str, ArrayLike]) -> dict[str, NDArray[np.float64]]:
    _require(terms, variables)
    with np.errstate(over="ignore"):
        return {
            name: np.prod([np.asarray(variables[factor], dtype=float) for factor in factors], axis=0)
            for name, factors in terms.items()
        }


def _require(terms: Mapping[str, Factors], known: Collection[str]) -> None:
    for factors in terms.values():
        for factor in factors:
            if factor not in known:
                raise InputError(f"There is no value for {factor}. {suggestion(factor, known)}")


@dataclass(frozen=True)
class Model:
    """A fitted or published equation: a coefficient for `intercept` and for each term."""

    terms: Mapping[str, Factors]
    coefficients: Mapping[str, float]

    def along(self, variable: str, others: Mapping[str, float]) -> Polynomial:
        """The response as a polynomial in one variable, with the others held."""
        _require(self.terms, [variable, *others])
        by_power = [self.coefficients[INTERCEPT]] + [0.0] * max(map(len, self.terms.values()))
        for name, factors in self.terms.items():
            held = math.prod(others[factor] for factor in factors if factor != variable)
            by_power[factors.count(variable)] += self.coefficients[name] * held
        return Polynomial(by_power).trim()

    def predict(self, values: Mapping[str, float]) -> float:
        return float(self.along("", values)(0))

    def highest_keeping(
        self, target: float, variable: str, span: Sequence[float], others: Mapping[str, float]
    ) -> float | None:
        """How far a variable, such as wind, may rise through its `span` before the response falls below a target.

        None if the response is already below it at the start of the span; the span's end if it never falls below.
        """
        margin = self.along(variable, others) - target
        low, high = span
        roots = np.asarray(margin.roots(), dtype=complex)
        stops = [low, *sorted(float(root.real) for root in roots if not root.imag and low < root.real < high), high]
        if margin(low) < 0:
            return None
        return next((start for start, end in pairwise(stops) if margin((start + end) / 2) < 0), high)
