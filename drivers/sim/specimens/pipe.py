"""A length of level pipe, perhaps with sealed emitters, that ends in a part-open valve."""

import math
from collections.abc import Mapping
from random import Random
from typing import Any

from drivers.sim.specimens import Order, Specimen, Surroundings

_GRAVITY_MPS2 = 9.80665
_MERCURY_KGM3 = 13546.0
_VALVE_K = 15.0
_PLUG_G, _WALL_G_PER_MM = 4.0, 0.06


class Pipe(Specimen):
    """f = friction_coefficient·Re^friction_exponent, or 64/Re where that is more. Each emitter adds
    K = insertion_coefficient·Re^insertion_exponent. `[sim.specimen]` may set these four, and `bore_mm`."""

    def __init__(self, order: Order) -> None:
        # Seeded by the run and not the label: the pipe is the same one before and after its emitters are fitted.
        made, hidden = Random(f"pipe {order.seed}"), order.hidden
        self.bore_mm = float(hidden.get("bore_mm", order.description["diameter_mm"] * made.uniform(0.985, 1.01)))
        self.friction_coefficient = float(hidden.get("friction_coefficient", made.uniform(0.31, 0.335)))
        self.friction_exponent = float(hidden.get("friction_exponent", made.uniform(-0.254, -0.248)))
        self.insertion_coefficient = float(hidden.get("insertion_coefficient", made.uniform(0.8, 1.3)))
        self.insertion_exponent = float(hidden.get("insertion_exponent", -0.1))
        self.length_m = float(order.description["length_m"])
        self.emitters = int(order.description.get("emitters", 0))
        self._area_m2 = math.pi * (self.bore_mm / 1000) ** 2 / 4
        self._random = order.random
        self._velocity_mps = 1.0
        self._caught_ml = 0.0

    def _velocity_heads(self, velocity_mps: float, around: Surroundings) -> float:
        """How many velocity heads are lost between the taps."""
        reynolds = velocity_mps * self.bore_mm / 1000 / around.viscosity_m2ps
        friction = max(64 / reynolds, self.friction_coefficient * math.pow(reynolds, self.friction_exponent))
        insertion = self.insertion_coefficient * math.pow(reynolds, self.insertion_exponent)
        return friction * self.length_m * 1000 / self.bore_mm + self.emitters * insertion

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        if pressure_kpa < 1e-9:
            return 0.0
        # Each pass at least halves the error, and the last answer is a close first guess.
        velocity, before = self._velocity_mps, 0.0
        while abs(velocity - before) > 1e-7 * velocity:
            heads = self._velocity_heads(velocity, around) + _VALVE_K
            velocity, before = math.sqrt(2000 * pressure_kpa / (around.density_kgm3 * heads)), velocity
        self._velocity_mps = velocity
        return velocity * self._area_m2 * 3.6e6

    def _loss_kpa(self, around: Surroundings) -> float:
        velocity = around.flow_lph / 3.6e6 / self._area_m2
        return self._velocity_heads(velocity, around) * around.density_kgm3 * velocity**2 / 2000 if velocity > 0 else 0

    def signal(self, role: str, around: Surroundings) -> float | None:
        if role == "differential_pressure":
            return self._loss_kpa(around)
        return around.pressure_kpa - self._loss_kpa(around) if role == "outlet_pressure" else None

    def begin_collection(self) -> None:
        self._caught_ml = 0.0

    def collect(self, seconds: float, around: Surroundings) -> None:
        self._caught_ml += around.flow_lph / 3.6 * seconds

    def catch_ml(self, collector: Mapping[str, Any]) -> float:
        return self._caught_ml

    def observe(self, cue: str, details: Mapping[str, Any], around: Surroundings) -> float | None:
        if cue == "read-mercury":
            height_mm = 1e6 * self._loss_kpa(around) / (_GRAVITY_MPS2 * (_MERCURY_KGM3 - around.density_kgm3))
            return max(
                0, round(height_mm / math.sin(math.radians(details["incline_deg"])) + self._random.gauss(0, 0.4))
            )
        if cue == "weigh-sample":
            length_mm = details["length_mm"] + Random(f"{self.bore_mm} {details['sample']}").gauss(0, 0.15)
            # Less the air that the water displaces, as a balance shows it.
            water_g = self._area_m2 * length_mm * (around.density_kgm3 - 1.05) if details["state"] == "full" else 0
            return round(_PLUG_G + _WALL_G_PER_MM * float(length_mm) + water_g, 2)
        return None


def build(order: Order) -> Specimen:
    return Pipe(order)
