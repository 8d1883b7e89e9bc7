"""A dead-weight tester, with every gauge on it. `[sim.specimen]` may give the gauges a `hysteresis_kpa`."""

from collections.abc import Mapping
from typing import Any

from drivers.sim.specimens import Order, Specimen, Surroundings

_GAUGE_ROLES = (
    "pressure",
    "check_pressure",
    "outlet_pressure",
    "differential_pressure",
    "reference_pressure",
    "gauges",
)


class DeadWeight(Specimen):
    def __init__(self, description: Mapping[str, Any], hysteresis_kpa: float) -> None:
        self._description, self._hysteresis_kpa = description, hysteresis_kpa
        self._marked_kpa = 0.0
        self._is_falling = False

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        return 0.0

    def signal(self, role: str, around: Surroundings) -> float | None:
        if role not in _GAUGE_ROLES:
            return None
        described = self._description
        gravity: float = described["gravity"] or around.gravity_mps2
        column_kpa: float = described["fluid_density"] * gravity * described["height"] / 1000
        piston_kpa: float = self._marked_kpa * gravity / described["marked_gravity"]
        return piston_kpa - column_kpa + (self._hysteresis_kpa if self._is_falling and self._marked_kpa else 0.0)

    def observe(self, cue: str, details: Mapping[str, Any], around: Surroundings) -> float | None:
        if cue == "load":
            self._is_falling, self._marked_kpa = details["pressure_kpa"] < self._marked_kpa, details["pressure_kpa"]
        return None


def build(order: Order) -> DeadWeight:
    return DeadWeight(order.description, order.hidden.get("hysteresis_kpa", 0.0))
