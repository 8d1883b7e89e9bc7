"""Discharge against pressure: the curve q = K·P^x, Cd, and the variation among specimens of one nominal size.

The method is that of ESALQ's microsprinkler tests: average each specimen's repetitions, then the specimens at each
pressure; fit the curve to those means; take CVf as the plain mean of the pressures' CVs. Units are kPa and L/h.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from analysis.errors import InputError
from analysis.fits import PowerFit, fit_power, fit_power_if_any
from analysis.grouping import grouped, pressure_steps, size_names
from analysis.orifice import discharge_coefficient
from analysis.units import convert
from analysis.variation import cv_pct, emission_uniformity_pct, mean_of
from analysis.water import DEFAULT_TEMPERATURE_C, density_kgm3

_SAME_PRESSURE = 0.03
_ORIFICE_EXPONENT = 0.5


@dataclass(frozen=True, eq=False)
class Observation:
    """One flow at one pressure. Leave a missing flow out: a flow of zero is a clogged specimen, and counts.

    `size` names the nominal size or model, where the bores do not tell it. `series` is "rising", "falling" or "".
    `cv_pct` marks a flow that is already the mean of a lot, whose CV this is.
    """

    pressure_kpa: float
    flow_lph: float
    specimen: str = ""
    repetition: str | int | None = None
    series: str = ""
    set_pressure_kpa: float | None = None
    diameter_mm: float | None = None
    size: str = ""
    temperature_c: float | None = None
    cv_pct: float | None = None

    def __post_init__(self) -> None:
        of = f" of {self.specimen}" if self.specimen else ""
        if not 0 < self.pressure_kpa < math.inf:
            raise InputError(f"A pressure{of} is {self.pressure_kpa:g} kPa, but must be above zero. Correct it.")
        if not 0 <= self.flow_lph < math.inf:
            raise InputError(f"A flow{of} is {self.flow_lph:g} L/h, but cannot be below zero. Correct it.")
        if self.diameter_mm is not None and not 0 < self.diameter_mm < math.inf:
            raise InputError(f"The diameter{of} is {self.diameter_mm:g} mm, but must be above zero. Correct it.")
        if self.cv_pct is not None and not 0 <= self.cv_pct < math.inf:
            raise InputError(f"A CV{of} is {self.cv_pct:g} %, but cannot be below zero. Correct it.")

    @cached_property
    def cd(self) -> float | None:
        if self.diameter_mm is None or self.flow_lph == 0:
            return None
        density = density_kgm3(DEFAULT_TEMPERATURE_C if self.temperature_c is None else self.temperature_c)
        return discharge_coefficient(self.flow_lph, self.pressure_kpa, self.diameter_mm, density)


@dataclass(frozen=True, eq=False)
class Step:
    """The specimens of one size at one pressure.

    Each flow is brought to the step's mean pressure along `exponent`, so that a pressure that wandered
    between specimens is not taken for a difference between them.
    """

    specimens: dict[str, list[Observation]]
    exponent: float = 0.0

    @cached_property
    def observations(self) -> list[Observation]:
        return [observation for repeats in self.specimens.values() for observation in repeats]

    @cached_property
    def pressure_kpa(self) -> float:
        return fmean([fmean([one.pressure_kpa for one in repeats]) for repeats in self.specimens.values()])

    def levelling(self, observation: Observation) -> float:
        return float((self.pressure_kpa / observation.pressure_kpa) ** self.exponent)

    def levelled_lph(self, observation: Observation) -> float:
        return observation.flow_lph * self.levelling(observation)

    @cached_property
    def flows_lph(self) -> dict[str, float]:
        """One flow a specimen: the mean of its repetitions."""
        return {name: fmean([self.levelled_lph(one) for one in repeats]) for name, repeats in self.specimens.items()}

    @cached_property
    def flow_lph(self) -> float:
        return fmean(self.flows_lph.values())

    @cached_property
    def cv_pct(self) -> float | None:
        stated = mean_of(one.cv_pct for one in self.observations)
        return cv_pct(list(self.flows_lph.values())) if stated is None else stated

    @cached_property
    def emission_uniformity_pct(self) -> float | None:
        return emission_uniformity_pct(list(self.flows_lph.values()))

    @cached_property
    def hysteresis_pct(self) -> float | None:
        """100·(rising − falling)/their mean, over the specimens that were measured both ways."""
        rising = falling = 0.0
        for repeats in self.specimens.values():
            up = mean_of(self.levelled_lph(one) for one in repeats if one.series == "rising")
            down = mean_of(self.levelled_lph(one) for one in repeats if one.series == "falling")
            if up is not None and down is not None:
                rising, falling = rising + up, falling + down
        return 200 * (rising - falling) / (rising + falling) if rising + falling else None


@dataclass(frozen=True)
class Curve:
    """q = K·P^x, fitted to the mean flows of the steps at which water flowed."""

    steps: list[Step]
    fit: PowerFit

    def __call__(self, pressure_kpa: float) -> float:
        return self.fit(pressure_kpa)

    def in_units(self, pressure_unit: str, flow_unit: str) -> PowerFit:
        """K is the flow at a pressure of one unit, so its interval cannot be converted: the fit is made again."""
        per_kpa, per_lph = 1 / convert(1, pressure_unit, "kPa"), convert(1, "L/h", flow_unit)
        if per_kpa == per_lph == 1:
            return self.fit
        pressures = [step.pressure_kpa * per_kpa for step in self.steps]
        return fit_power(pressures, [step.flow_lph * per_lph for step in self.steps], x_name="pressure", y_name="flow")


@dataclass(frozen=True)
class Lot:
    """The specimens of one nominal size."""

    size: str
    steps: list[Step]
    curve: Curve | None

    @cached_property
    def specimens(self) -> dict[str, list[Observation]]:
        return grouped((one for step in self.steps for one in step.observations), lambda one: one.specimen)

    @cached_property
    def cvf_pct(self) -> float | None:
        return mean_of(step.cv_pct for step in self.steps)

    def specimen_curve(self, specimen: str) -> Curve | None:
        if len(self.specimens) == 1:
            return self.curve
        return _fit([Step({specimen: step.specimens[specimen]}) for step in self.steps if specimen in step.specimens])

    def step_at(self, pressure_kpa: float) -> Step | None:
        """The step that was set to this pressure, or that came within 3 % of it."""
        for step in self.steps:
            if math.isclose(step.observations[0].set_pressure_kpa or 0, pressure_kpa, rel_tol=1e-4):
                return step
        nearest = min(self.steps, key=lambda step: abs(step.pressure_kpa - pressure_kpa))
        return nearest if abs(nearest.pressure_kpa / pressure_kpa - 1) <= _SAME_PRESSURE else None

    def flow_at(self, pressure_kpa: float) -> float | None:
        """The mean flow as measured at this pressure, or else from the curve, which is never extrapolated."""
        if step := self.step_at(pressure_kpa):
            return float(step.flow_lph * (pressure_kpa / step.pressure_kpa) ** step.exponent)
        if self.curve and self.curve.fit.x_range[0] <= pressure_kpa <= self.curve.fit.x_range[1]:
            return self.curve(pressure_kpa)
        return None


def analyse_discharge(observations: Sequence[Observation]) -> list[Lot]:
    """One lot for each nominal size."""
    return [_lot(size, members) for size, members in _by_size(observations).items()]


def repeatability(lots: Iterable[Lot]) -> tuple[float, int] | None:
    """The pooled relative standard deviation of repeated flows, and its degrees of freedom."""
    squares, dof = 0.0, 0
    for step in (step for lot in lots for step in lot.steps):
        for repeats in grouped(step.observations, lambda one: (one.specimen, one.series)).values():
            if len(repeats) > 1 and (cv := cv_pct([step.levelled_lph(one) for one in repeats])) is not None:
                squares += (cv / 100) ** 2 * (len(repeats) - 1)
                dof += len(repeats) - 1
    return (math.sqrt(squares / dof), dof) if dof else None


def _by_size(observations: Sequence[Observation]) -> dict[str, list[Observation]]:
    names = size_names(one.diameter_mm for one in observations if one.diameter_mm and not one.size)
    # A row with a CV of its own is a whole lot's mean, so what it calls a specimen is a model.
    summarised = {one.specimen for one in observations if one.cv_pct is not None}

    def size_of(one: Observation) -> str:
        return one.size or (one.specimen if one.specimen in summarised else "") or names.get(one.diameter_mm or 0, "")

    return grouped(observations, size_of)


def _lot(size: str, observations: list[Observation]) -> Lot:
    steps = [Step(grouped(members, lambda one: one.specimen)) for members in _by_pressure(observations)]
    if first_curve := _fit(steps):
        exponent = min(max(first_curve.fit.exponent, 0.0), 1.0)
    else:
        exponent = _ORIFICE_EXPONENT if observations[0].diameter_mm else 0.0
    steps = [replace(step, exponent=exponent) for step in steps]
    return Lot(size, steps, _fit(steps))


def _by_pressure(observations: list[Observation]) -> list[list[Observation]]:
    trials = [(one.specimen, one.repetition, one.series) for one in observations]
    is_set = all(one.set_pressure_kpa is not None for one in observations)
    if is_set or len(set(trials)) == 1:
        steps = grouped(observations, lambda one: (is_set and one.set_pressure_kpa) or one.pressure_kpa)
        return [steps[pressure] for pressure in sorted(steps)]
    pressures = [one.pressure_kpa for one in observations]
    return [[observations[index] for index in step] for step in pressure_steps(pressures, trials)]


def _fit(steps: Sequence[Step]) -> Curve | None:
    flowing = [step for step in steps if step.flow_lph > 0]
    fit = fit_power_if_any([step.pressure_kpa for step in flowing], [step.flow_lph for step in flowing])
    return Curve(flowing, fit) if fit else None
