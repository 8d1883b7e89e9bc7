"""The twin's water: a pump with inertia, a line with losses, and whatever is mounted at its end."""

import math
from dataclasses import dataclass
from random import Random

from drivers.sim.specimens import Specimen, Surroundings

_LINE_LOSS_SHARE = 0.25
_RIPPLE, _RIPPLE_TIME_S = 0.0004, 1.0
# Density (kg/m³) and kinematic viscosity (mm²/s) of water each 10 °C from 0 °C, from IAPWS-95 and IAPWS 2008.
_WATER = (
    (999.843, 1.7920),
    (999.702, 1.3063),
    (998.207, 1.0034),
    (995.649, 0.8007),
    (992.216, 0.6578),
    (988.035, 0.5531),
    (983.196, 0.4740),
)


def water_at(temperature_c: float) -> Surroundings:
    """Still water at a temperature, by a parabola through the three nearest rows."""
    middle = min(max(round(temperature_c / 10), 1), len(_WATER) - 2)
    t = temperature_c / 10 - middle
    density, viscosity = (
        at + t * (above - below) / 2 + t * t * (above - 2 * at + below) / 2
        for below, at, above in zip(*_WATER[middle - 1 : middle + 2], strict=True)
    )
    return Surroundings(water_c=temperature_c, density_kgm3=density, viscosity_m2ps=viscosity * 1e-6)


@dataclass(frozen=True)
class PumpDesign:
    """With no `max_flow_lph`, the pump is sized to each specimen. From `dry_after_s` on, its tank is empty."""

    shutoff_kpa: float
    max_flow_lph: float | None = None
    lag_s: float = 1.5
    dry_after_s: float | None = None


class Hydraulics:
    """P = P₀·n² − P₀·(Q/Q_max)² − k·Q²: the affinity law, the pump's curve and the line's loss."""

    def __init__(self, design: PumpDesign, around: Surroundings, specimen: Specimen, random: Random) -> None:
        self.level = 0.0
        self.speed = 0.0
        self._design, self._around, self._random = design, around, random
        self._ripple = 0.0
        self.mount(specimen)

    def mount(self, specimen: Specimen) -> None:
        self.specimen = specimen
        design = self._design
        max_flow_lph = design.max_flow_lph or 3 * max(specimen.flow_lph(design.shutoff_kpa, self._around), 1.0)
        self._resistance = (1 + _LINE_LOSS_SHARE) * design.shutoff_kpa / max_flow_lph**2

    def level_for(self, pressure_kpa: float) -> float:
        """The level that ends at this inlet pressure, as a hand on the valve finds it."""
        head_kpa = pressure_kpa + self._resistance * self.specimen.flow_lph(pressure_kpa, self._around) ** 2
        return min(math.sqrt(head_kpa / self._design.shutoff_kpa), 1.0)

    def advance(self, seconds: float) -> None:
        design, around = self._design, self._around
        self.speed -= (self.level - self.speed) * math.expm1(-seconds / design.lag_s)
        kept = math.exp(-seconds / _RIPPLE_TIME_S)
        self._ripple = self._ripple * kept + self._random.gauss(0, _RIPPLE * math.sqrt(1 - kept * kept))
        is_dry = design.dry_after_s is not None and around.time_s >= design.dry_after_s
        head_kpa = 0.0 if is_dry else design.shutoff_kpa * self.speed**2 * (1 + self._ripple)
        around.pressure_kpa, around.flow_lph = self._working_point(head_kpa) if head_kpa > 1e-6 else (0.0, 0.0)

    def _working_point(self, head_kpa: float) -> tuple[float, float]:
        pressure_kpa = self._around.pressure_kpa or head_kpa
        for _ in range(40):
            flow_lph = self.specimen.flow_lph(pressure_kpa, self._around)
            # One step is exact for an orifice, and a few are enough for any other specimen.
            correction = head_kpa / (pressure_kpa + self._resistance * flow_lph**2)
            if abs(correction - 1) < 1e-5:
                break
            pressure_kpa *= correction
        return pressure_kpa, flow_lph
