"""The simulated technician's hands and eyes: all that the program may do to the twin other than through a port."""

from collections.abc import Mapping
from typing import Any

from drivers.sim.twin import Twin

_EMPTY_COLLECTOR_G = 52.0


class Hands:
    def __init__(self, twin: Twin) -> None:
        self._twin = twin
        self._eye = twin.random("operator")

    def mount(self, label: str, kind: str, description: Mapping[str, Any]) -> None:
        self._twin.mount(label, kind, description)

    def set_pump(self, role: str, target: float) -> None:
        """Turn the valve until the gauge, or the meter, stands at the target."""
        twin = self._twin
        twin.catch_up()
        twin.hydraulics.level = twin.hydraulics.level_for(self._inlet_kpa(role, target))

    def _inlet_kpa(self, role: str, target: float) -> float:
        twin = self._twin
        if role == "pressure":
            return max(target + twin.gauge_shortfall_kpa(), 0.0)
        low, high = 0.0, twin.design.pump.shutoff_kpa
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if twin.hydraulics.specimen.flow_lph(middle, twin.around) < target else (low, middle)
            )
        return high

    @property
    def settling_s(self) -> float:
        """How long a person watches a needle before they trust it."""
        return 8 * self._twin.design.pump.lag_s

    def stop_pump(self) -> None:
        self._twin.catch_up()
        self._twin.hydraulics.level = 0.0

    def divert(self, collecting: bool) -> None:
        self._twin.divert(collecting)

    def empty_collectors(self) -> None:
        twin = self._twin
        twin.catch_up()
        twin.vessel_l, twin.on_pan_g = 0.0, None
        twin.hydraulics.specimen.begin_collection()
        twin.disturb_balance()

    def refill_collectors(self, role: str, value: float, seconds: float) -> None:
        """Put back the water of a stored collection, which a new twin does not hold when a run resumes."""
        self.empty_collectors()
        twin, around = self._twin, self._twin.around
        before = around.pressure_kpa, around.flow_lph
        around.pressure_kpa = self._inlet_kpa(role, value)
        around.flow_lph = twin.hydraulics.specimen.flow_lph(around.pressure_kpa, around)
        for _ in range(count := max(round(seconds), 1)):
            twin.fill(seconds / count)
        around.pressure_kpa, around.flow_lph = before

    def read_dial(self, channel: str, unit: str) -> float:
        return float(f"{self._twin.sense(channel, unit):.4g}")

    def read_catch(self, collector: Mapping[str, Any], unit: str) -> float:
        """As read on a measuring cylinder that suits the catch, or on a balance."""
        self._twin.catch_up()
        millilitres = self._twin.hydraulics.specimen.catch_ml(collector)
        amount = millilitres if unit == "mL" else self._twin.weight_g(millilitres / 1000)
        return round(amount * (1 + self._eye.gauss(0, 0.002)), 0 if amount >= 100 else 1)

    def put_on_balance(self, collector: Mapping[str, Any] | None) -> None:
        """None puts an empty collector there."""
        twin = self._twin
        twin.catch_up()
        litres = twin.hydraulics.specimen.catch_ml(collector) / 1000 if collector else 0.0
        twin.on_pan_g = _EMPTY_COLLECTOR_G + twin.weight_g(litres)
        twin.disturb_balance()

    def follow_cue(self, name: str, details: Mapping[str, Any]) -> float | None:
        self._twin.catch_up()
        return self._twin.hydraulics.specimen.observe(name, details, self._twin.around)
