"""A pipe's head loss as it is measured: its bore, the laws that fit it, and what each emitter adds.

The method is that of a thesis on microsprinklers and polyethylene laterals (ESALQ, Universidade de São Paulo).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from analysis import orifice
from analysis.errors import InputError
from analysis.fits import PowerFit, fit_power, student_t
from analysis.friction import TURBULENT_FROM, darcy_factor, hazen_williams_c, reynolds_number
from analysis.units import STANDARD_GRAVITY_MPS2
from analysis.water import density_kgm3, weighed_volume_ml


def weighed_bore_mm(water_g: float, length_mm: float, temperature_c: float) -> float:
    """D = √(4·V/(π·L)), where V is the volume of the water that fills a sample of length L."""
    if water_g <= 0:
        raise InputError("A full sample of pipe must weigh more than the empty one. Check both masses.")
    return math.sqrt(4000 * weighed_volume_ml(water_g, temperature_c) / (math.pi * length_mm))


def mercury_head_m(reading_mm: float, incline_deg: float, temperature_c: float) -> float:
    """h = (ρ_Hg/ρ_water − 1)·R·sin θ, about 12.6·R·sin θ: a differential manometer with water above the mercury.

    R is the distance between the two menisci, along the tubes; θ is from the horizontal, so 90° is upright.
    """
    mercury_kgm3 = 13595.1 / (1 + 1.818e-4 * temperature_c)
    return (mercury_kgm3 / density_kgm3(temperature_c) - 1) * reading_mm / 1000 * math.sin(math.radians(incline_deg))


@dataclass(frozen=True)
class LossPoint:
    """One steady flow through a pipe. `gradient` is the head lost in a metre of it, J, in m/m."""

    flow_lph: float
    gradient: float
    diameter_mm: float
    viscosity_m2ps: float
    gravity_mps2: float = STANDARD_GRAVITY_MPS2

    @property
    def velocity_mps(self) -> float:
        return orifice.velocity_mps(self.flow_lph, self.diameter_mm)

    @property
    def reynolds(self) -> float:
        return reynolds_number(self.velocity_mps, self.diameter_mm, self.viscosity_m2ps)

    @property
    def friction_factor(self) -> float:
        return darcy_factor(self.gradient, self.velocity_mps, self.diameter_mm, self.gravity_mps2)

    @property
    def hazen_williams_c(self) -> float:
        return hazen_williams_c(self.gradient, self.velocity_mps, self.diameter_mm)


def fit_gradient(points: Sequence[LossPoint]) -> PowerFit:
    """J = a·V^b, with J in m/m and V in m/s."""
    velocities, gradients = [point.velocity_mps for point in points], [point.gradient for point in points]
    return fit_power(velocities, gradients, x_name="flow", y_name="head loss")


def turbulent(points: Sequence[LossPoint]) -> list[LossPoint]:
    return [point for point in points if point.reynolds >= TURBULENT_FROM]


def fit_friction(points: Sequence[LossPoint]) -> PowerFit:
    """f = a·Re^b. Being dimensionless, it may pool pipes of several bores."""
    return fit_power([p.reynolds for p in points], [p.friction_factor for p in points], x_name="flow")


def fit_hazen_williams(points: Sequence[LossPoint]) -> PowerFit:
    """C = a·Re^b: in a smooth pipe the "constant" rises with the flow."""
    return fit_power([p.reynolds for p in points], [p.hazen_williams_c for p in points], x_name="flow")


@dataclass(frozen=True)
class Insertion:
    """What one emitter adds at one velocity. `scatter_m` is the 95 % uncertainty that the two fits leave in it."""

    velocity_mps: float
    reynolds: float
    head_m: float
    k: float
    equivalent_length_m: float
    scatter_m: float | None = None


def insertion_at(
    velocity_mps: float, bare_gradient: float, sealed_gradient: float, spacing_m: float, like: LossPoint
) -> Insertion:
    """h = (J_sealed − J_bare)·S, K = 2·g·h/V² and L = h/J_bare, with S metres of pipe to each emitter.

    `like` gives the pipe's bore, the viscosity and gravity.
    """
    head_m = (sealed_gradient - bare_gradient) * spacing_m
    return Insertion(
        velocity_mps=velocity_mps,
        reynolds=reynolds_number(velocity_mps, like.diameter_mm, like.viscosity_m2ps),
        head_m=head_m,
        k=2 * like.gravity_mps2 * head_m / velocity_mps**2,
        equivalent_length_m=head_m / bare_gradient,
    )


def insertion_losses(
    bare: Sequence[LossPoint], sealed: Sequence[LossPoint], spacing_m: float, velocities_mps: Sequence[float]
) -> list[Insertion]:
    """One emitter's loss at each velocity, from the difference between the two fitted curves.

    The difference is small, and one degree between the two tests would shift it by several per cent. So both are
    first brought to the sealed test's mean viscosity: where J ∝ V^b, similarity makes J ∝ ν^(2−b).
    """
    viscosity = fmean(point.viscosity_m2ps for point in sealed)
    power = 2 - fit_gradient(bare).exponent
    bare, sealed = (
        [replace(p, gradient=p.gradient * (viscosity / p.viscosity_m2ps) ** power, viscosity_m2ps=viscosity) for p in s]
        for s in (bare, sealed)
    )
    bare_fit, sealed_fit = fit_gradient(bare), fit_gradient(sealed)
    losses = []
    for velocity in velocities_mps:
        loss = insertion_at(velocity, bare_fit(velocity), sealed_fit(velocity), spacing_m, sealed[0])
        if min(len(bare), len(sealed)) > 2:
            bands = _confidence_band(bare, bare_fit, velocity), _confidence_band(sealed, sealed_fit, velocity)
            loss = replace(loss, scatter_m=math.hypot(*bands) * spacing_m)
        losses.append(loss)
    return losses


def _confidence_band(points: Sequence[LossPoint], fit: PowerFit, velocity_mps: float) -> float:
    """Half the width of the fitted J's 95 % interval at this velocity."""
    log_v, residuals = np.log([p.velocity_mps for p in points]), np.log1p(np.array(fit.residuals_pct) / 100)
    leverage = (1 + (math.log(velocity_mps) - log_v.mean()) ** 2 / log_v.var()) / len(points)
    dof = len(points) - 2
    return fit(velocity_mps) * student_t(dof) * math.sqrt(residuals @ residuals / dof * leverage)


def fit_insertion(losses: Sequence[Insertion]) -> PowerFit:
    """K = m·Re^z."""
    return fit_power([loss.reynolds for loss in losses], [loss.k for loss in losses], x_name="velocity", y_name="K")


def shared_range_mps(bare: Sequence[LossPoint], sealed: Sequence[LossPoint]) -> tuple[float, float]:
    ranges = [[point.velocity_mps for point in series] for series in (bare, sealed)]
    return max(map(min, ranges)), min(map(max, ranges))


def shared_velocities_mps(bare: Sequence[LossPoint], sealed: Sequence[LossPoint]) -> list[float]:
    """Velocities that both tests cover: every 0.2 m/s, or six even steps where the range is too short for that."""
    low, high = shared_range_mps(bare, sealed)
    if low >= high:
        return []
    steps = range(math.ceil(low / 0.2), math.floor(high / 0.2) + 1)
    return [round(0.2 * step, 1) for step in steps] if 4 <= len(steps) <= 50 else np.linspace(low, high, 6).tolist()
