"""From an instrument's errors to its correction curve, the uncertainty of a corrected reading, and a verdict.

Error = indication − reference, and correction = −error. All values are in the instrument's one unit.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from analysis.conformity import Rule, judge
from analysis.errors import InputError

Verdict = Literal["pass", "corrected", "failed"]


@dataclass(frozen=True)
class CorrectionCurve:
    """A polynomial in the indication, constant first. The covariance comes from the scatter about it."""

    coefficients: list[float]
    covariance: list[list[float]]

    def __call__(self, indication: float) -> float:
        return sum(term * indication**power for power, term in enumerate(self.coefficients))

    def uncertainty(self, indication: float) -> float:
        """The standard uncertainty of the curve at this indication (GUM, H.3.4)."""
        powers = indication ** np.arange(len(self.coefficients), dtype=float)
        return math.sqrt(max(float(powers @ np.array(self.covariance) @ powers), 0.0))


def fit_correction(indications: Sequence[float], corrections: Sequence[float], degree: int = 1) -> CorrectionCurve:
    """Ordinary least squares, as in annex H.3 of the GUM. With too few points the degree is lowered."""
    if not len(indications):
        raise InputError("A correction curve needs at least one point.")
    x, y = np.asarray(indications, dtype=float), np.asarray(corrections, dtype=float)
    terms = min(degree + 1, len(np.unique(x)))
    scale = (float(np.abs(x).max()) or 1.0) ** np.arange(terms)
    design = np.vander(x, terms, increasing=True) / scale
    inverse = np.linalg.pinv(design)
    solution = inverse @ y
    residuals = y - design @ solution
    variance = float(residuals @ residuals) / (len(x) - terms) if len(x) > terms else 0.0
    covariance = variance * (inverse @ inverse.T) / np.outer(scale, scale)
    return CorrectionCurve((solution / scale).tolist(), covariance.tolist())


def uncertainty_envelope(values: Sequence[float], standards: Sequence[float]) -> tuple[float, float]:
    """The a and b for which √(a² + (b·v)²) follows these standard uncertainties, and lies below none of them."""
    from scipy.optimize import nnls

    pairs = [(value, standard) for value, standard in zip(values, standards, strict=True) if standard > 0]
    if len(pairs) < 2:
        value, standard = pairs[0] if pairs else (0.0, 0.0)
        return (0.0, standard / abs(value)) if value else (standard, 0.0)
    design = np.array([[1 / standard**2, (value / standard) ** 2] for value, standard in pairs])
    squares, _ = nnls(design, np.ones(len(pairs)))
    constant, relative = np.sqrt(squares / (design @ squares).min())
    return float(constant), float(relative)


@dataclass(frozen=True)
class Comparison:
    """The instrument against the reference at one value. `indication` is raw, and `as_found` has the correction
    that was in force. `uncertainty` is that of the error, expanded, and includes `reference_uncertainty`."""

    reference: float
    indication: float
    as_found: float
    uncertainty: float
    reference_uncertainty: float = 0.0

    @property
    def error(self) -> float:
        return self.indication - self.reference


@dataclass(frozen=True)
class Correction:
    """What later runs need: the curve, the range in which it holds, and a corrected reading's uncertainty."""

    curve: CorrectionCurve
    lowest: float
    highest: float
    u_constant: float
    u_relative: float

    def residual(self, comparison: Comparison) -> float:
        return comparison.error + self.curve(comparison.indication)

    def as_data(self) -> dict[str, Any]:
        facts = ("lowest", "highest", "u_constant", "u_relative")
        return {"correction": self.curve.coefficients} | {fact: getattr(self, fact) for fact in facts}


def correction_from(comparisons: Sequence[Comparison], degree: int = 1) -> Correction:
    """One point alone gives a factor, since an instrument's error mostly grows with its reading.

    A corrected reading's variance is (U/2)² + the curve's + the square of the error that the curve leaves.
    """
    indications = [one.indication for one in comparisons]
    if len(comparisons) == 1 and indications[0] and degree:
        curve = CorrectionCurve([0.0, -comparisons[0].error / indications[0]], [[0.0, 0.0], [0.0, 0.0]])
    else:
        curve = fit_correction(indications, [-one.error for one in comparisons], degree)
    standards = [
        math.hypot(one.uncertainty / 2, curve.uncertainty(one.indication), one.error + curve(one.indication))
        for one in comparisons
    ]
    references = [one.reference for one in comparisons]
    return Correction(curve, min(references), max(references), *uncertainty_envelope(references, standards))


@dataclass(frozen=True)
class Tolerance:
    """A limit of error: `absolute` plus `percent` of the reference value."""

    absolute: float = 0.0
    percent: float = 0.0

    def at(self, reference: float) -> float:
        return self.absolute + self.percent * abs(reference) / 100

    def admits(self, error: float, comparison: Comparison, rule: Rule, *, blaming_reference: bool = False) -> bool:
        """Guarded, |error| + U must be within the limit (DKD-R 6-1). Under the simple rule each must be by itself:
        no correction cures an instrument that does not repeat.

        With `blaming_reference`, all that the reference's uncertainty could explain is first taken off."""
        limit, size, uncertainty = self.at(comparison.reference), abs(error), comparison.uncertainty
        if blaming_reference:
            size = max(size - comparison.reference_uncertainty, 0.0)
            uncertainty = math.sqrt(max(uncertainty**2 - comparison.reference_uncertainty**2, 0.0))
        return judge(size, uncertainty, rule, at_most=limit) == "pass" and uncertainty <= limit


@dataclass(frozen=True)
class Assessment:
    """Whether every point is within tolerance as found and once corrected, and needs no more correction than a
    sound instrument would. The verdict is None for a failure that may be the reference's."""

    as_found: bool
    once_corrected: bool
    correctable: bool
    verdict: Verdict | None


def assess(
    comparisons: Sequence[Comparison],
    correction: Correction | None,
    tolerance: Tolerance,
    largest: Tolerance,
    rule: Rule,
) -> Assessment:
    """A check makes no new `correction`, so it stands or falls as found."""

    def findings(blaming: bool) -> tuple[bool, bool, bool]:
        def is_within(errors: list[float], limit: Tolerance, by: Rule) -> bool:
            pairs = zip(errors, comparisons, strict=True)
            return all(limit.admits(error, one, by, blaming_reference=blaming) for error, one in pairs)

        as_found = is_within([one.as_found - one.reference for one in comparisons], tolerance, rule)
        if correction is None:
            return as_found, as_found, True
        once_corrected = is_within([correction.residual(one) for one in comparisons], tolerance, rule)
        return as_found, once_corrected, is_within([one.error for one in comparisons], largest, "simple")

    as_found, once_corrected, correctable = findings(blaming=False)
    if once_corrected and correctable:
        return Assessment(as_found, True, True, "pass" if as_found else "corrected")
    is_excused = all(findings(blaming=True)[1:])
    return Assessment(as_found, once_corrected, correctable, None if is_excused else "failed")
