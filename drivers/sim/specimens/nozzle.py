"""A nozzle: Q = Cd·A·√(2P/ρ). `[sim.specimen]` may set `cd`, `scatter_pct` and `diameter_mm`."""

import math
from collections.abc import Mapping
from random import Random
from typing import Any

from drivers.sim.specimens import Order, Specimen, Surroundings


class Nozzle(Specimen):
    def __init__(self, diameter_mm: float, cd: float) -> None:
        self.diameter_mm, self.cd = diameter_mm, cd
        self._caught_ml = 0.0

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        area_m2 = math.pi * (self.diameter_mm / 2000) ** 2
        return 3.6e6 * self.cd * area_m2 * math.sqrt(2000 * pressure_kpa / around.density_kgm3)

    def begin_collection(self) -> None:
        self._caught_ml = 0.0

    def collect(self, seconds: float, around: Surroundings) -> None:
        self._caught_ml += around.flow_lph * seconds / 3.6

    def catch_ml(self, collector: Mapping[str, Any]) -> float:
        return self._caught_ml


def build(order: Order) -> Nozzle:
    hidden = order.hidden
    batch_cd = hidden.get("cd", Random(order.seed).uniform(0.92, 0.96))
    scatter = order.random.gauss(0, hidden.get("scatter_pct", 0.0 if "cd" in hidden else 0.5) / 100)
    return Nozzle(hidden.get("diameter_mm", order.description.get("diameter_mm", 4.0)), batch_cd * (1 + scatter))
