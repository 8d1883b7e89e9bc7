"""A pressure regulator with a nozzle after it. `[sim.specimen]` may set `outlet_kpa`."""

from drivers.sim.specimens import Order, Surroundings
from drivers.sim.specimens.nozzle import Nozzle

_OPEN_LOSS_SHARE, _CREEP = 0.1, 0.01


class Regulator(Nozzle):
    """Wide open it loses a tenth of the inlet pressure; once it regulates, the outlet creeps up with the inlet."""

    def __init__(self, outlet_kpa: float) -> None:
        super().__init__(diameter_mm=4.0, cd=0.95)
        self.outlet_kpa = outlet_kpa

    def _outlet(self, inlet_kpa: float) -> float:
        return min(inlet_kpa * (1 - _OPEN_LOSS_SHARE), self.outlet_kpa + _CREEP * (inlet_kpa - self.outlet_kpa))

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        return super().flow_lph(self._outlet(pressure_kpa), around)

    def signal(self, role: str, around: Surroundings) -> float | None:
        return self._outlet(around.pressure_kpa) if role == "outlet_pressure" else None


def build(order: Order) -> Regulator:
    return Regulator(order.hidden.get("outlet_kpa", order.description.get("outlet_kpa", 100.0)))
