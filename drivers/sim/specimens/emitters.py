"""Emitters on a manifold: q = K·P^x, each with its own K.

`[sim.specimen]` may set `flow_lph` (at the nominal pressure), `exponent`, `cv_pct` and `hysteresis_pct`.
"""

from collections.abc import Mapping
from random import Random
from typing import Any

from drivers.sim.specimens import Order, Specimen, Surroundings

# Below this a regulated emitter's membrane is open, and it behaves as an orifice.
_REGULATES_FROM_KPA = 35.0


class Emitters(Specimen):
    """`flows_lph` are the true flows at `nominal_kpa`. A membrane lets less through while the pressure falls."""

    def __init__(self, flows_lph: Mapping[str, float], nominal_kpa: float, exponent: float, hysteresis: float) -> None:
        self.flows_lph, self.nominal_kpa, self.exponent = flows_lph, nominal_kpa, exponent
        self._total_lph, self._hysteresis = sum(flows_lph.values()), hysteresis
        self._caught_ml = self._highest_collected_kpa = 0.0

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        regulated_kpa = max(pressure_kpa, _REGULATES_FROM_KPA) if self.exponent < 0.3 else pressure_kpa
        opening = (pressure_kpa / regulated_kpa) ** 0.5 if regulated_kpa else 0.0
        return float(self._total_lph * (regulated_kpa / self.nominal_kpa) ** self.exponent * opening)

    def begin_collection(self) -> None:
        self._caught_ml = 0.0

    def collect(self, seconds: float, around: Surroundings) -> None:
        self._highest_collected_kpa = max(self._highest_collected_kpa, around.pressure_kpa)
        falling = around.pressure_kpa < 0.95 * self._highest_collected_kpa
        self._caught_ml += around.flow_lph * seconds / 3.6 * (1 - self._hysteresis * falling)

    def catch_ml(self, collector: Mapping[str, Any]) -> float:
        return self._caught_ml * self.flows_lph[collector["label"]] / self._total_lph


def build(order: Order) -> Emitters:
    told, hidden = order.description, order.hidden
    regulated = told.get("regulated", False)
    flow_lph = hidden.get("flow_lph", told.get("nominal_flow_lph") or 4.0)
    scatter = hidden.get("cv_pct", 3.0) / 100
    flows_lph = {
        label: flow_lph * max(Random(f"{order.seed}/emitter {label}").gauss(1, scatter), 0.0)
        for label in told["labels"]
    }
    exponent = hidden.get("exponent", told.get("declared_exponent") or (0.04 if regulated else 0.5))
    hysteresis = hidden.get("hysteresis_pct", 2.0 if regulated else 0.0) / 100
    return Emitters(flows_lph, told.get("nominal_pressure_kpa", 100.0), exponent, hysteresis)
