"""An open line for calibrations: an orifice that passes the wanted flow at a modest pressure, into a tank."""

import math
from collections.abc import Mapping
from typing import Any

from drivers.sim.specimens import Order, Specimen, Surroundings

_USUAL_FLOW_LPH, _USUAL_PRESSURE_KPA = 600.0, 200.0


class Bypass(Specimen):
    def __init__(self, flow_lph: float, pressure_kpa: float) -> None:
        self._conductance = flow_lph / math.sqrt(pressure_kpa)
        self.tank_l = 0.0

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        return self._conductance * math.sqrt(pressure_kpa)

    def begin_collection(self) -> None:
        self.tank_l = 0.0

    def collect(self, seconds: float, around: Surroundings) -> None:
        self.tank_l += around.flow_lph * seconds / 3600

    def catch_ml(self, collector: Mapping[str, Any]) -> float:
        return 1000 * self.tank_l

    def observe(self, cue: str, details: Mapping[str, Any], around: Surroundings) -> float | None:
        return float(f"{self.tank_l:.4g}") if cue == "tank" else None


def build(order: Order) -> Bypass:
    described = order.description
    return Bypass(described.get("flow_lph", _USUAL_FLOW_LPH), described.get("pressure_kpa", _USUAL_PRESSURE_KPA))
