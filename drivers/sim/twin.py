"""The simulated bench as a whole: one body of water, and what each instrument feels of it."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from drivers.clock import Clock
from drivers.sim.hydraulics import Hydraulics, PumpDesign, water_at
from drivers.sim.sensors import Sensor, SensorErrors
from drivers.sim.specimens import Order, Specimen, build_specimen
from drivers.sim.weather import Gust, Weather

_STEP_S = 0.1
_AIR_KGM3, _BALANCE_WEIGHTS_KGM3 = 1.2, 8000.0
_AIR_C, _HUMIDITY_PCT, _BAROMETER_KPA = 24.0, 60.0, 95.0
_BALANCE_SETTLES_S = 1.0
_GAUGE_ROLES = ("pressure", "check_pressure", "reference_pressure", "gauges")


@dataclass(frozen=True)
class TwinDesign:
    """`senses` gives each channel's role and base unit. `convert(value, from, to)` changes a value's unit."""

    senses: Mapping[str, tuple[str, str]]
    convert: Callable[[float, str, str], float]
    pump: PumpDesign
    pump_actuator: str | None
    diverter: str | None
    errors: Mapping[str, SensorErrors]
    hidden: Mapping[str, Any]
    water_c: float
    gravity_mps2: float | None
    gauge_height_m: float
    tap_bore_mm: float | None
    wind_mps: float
    gusts: Sequence[Gust]


class Twin:
    """Implements `Plant`. The physics catches up with the clock whenever something looks at it or changes it."""

    def __init__(self, design: TwinDesign, clock: Clock, seed: int) -> None:
        self.design, self._clock, self._seed = design, clock, seed
        self.around = water_at(design.water_c)
        self.around.gravity_mps2 = design.gravity_mps2 or self.around.gravity_mps2
        self.specimens: dict[str, Specimen] = {}
        self.total_l = self.vessel_l = 0.0
        self.collecting = False
        self.on_pan_g: float | None = None
        self.peak_kpa = 0.0
        self.hydraulics = Hydraulics(design.pump, self.around, self._build("", "nozzle", {}), self.random("pump"))
        self._weather = Weather(design.wind_mps, design.gusts, self.random("weather"))
        self._sensors = {
            channel: Sensor(unit, design.errors.get(channel, SensorErrors()), self.random(channel))
            for channel, (_, unit) in design.senses.items()
        }
        self._levels: dict[str, float] = {}
        self._timers: list[Callable[[float], None]] = []
        self._start_s = clock.now()
        self._disturbed_s = -math.inf
        self._lock = threading.RLock()
        self._advancing = False

    def random(self, purpose: str) -> Random:
        return Random(f"{self._seed}/{purpose}")

    def _build(self, label: str, kind: str, description: Mapping[str, Any]) -> Specimen:
        order = Order(label, self.random(f"specimen {label}"), self._seed, description, self.design.hidden)
        return build_specimen(kind, order)

    def mount(self, label: str, kind: str, description: Mapping[str, Any]) -> None:
        self.catch_up()
        self.specimens[label] = self._build(label, kind, description)
        self.hydraulics.mount(self.specimens[label])

    def catch_up(self, *, exactly: bool = True) -> None:
        with self._lock:
            behind_s = self._clock.now() - self._start_s - self.around.time_s
            if self._advancing or behind_s <= (0.0 if exactly else _STEP_S):
                return
            self._advancing = True
            try:
                count = max(round(behind_s / _STEP_S), 1)
                for _ in range(count):
                    self._step(behind_s / count)
            finally:
                self._advancing = False

    def _step(self, seconds: float) -> None:
        around = self.around
        around.time_s += seconds
        self._weather.blow(around)
        self.hydraulics.advance(seconds)
        self.peak_kpa = max(self.peak_kpa, around.pressure_kpa)
        self.total_l += around.flow_lph * seconds / 3600
        if self.collecting:
            self.fill(seconds)
        for timer in self._timers:
            timer(self._start_s + around.time_s)

    def fill(self, seconds: float) -> None:
        self.vessel_l += self.around.flow_lph * seconds / 3600
        self.hydraulics.specimen.collect(seconds, self.around)
        self.disturb_balance()

    def disturb_balance(self) -> None:
        self._disturbed_s = self.around.time_s

    def weight_g(self, litres: float) -> float:
        """What a balance shows for this much water: a little less than its mass, since the air buoys it."""
        return litres * (self.around.density_kgm3 - _AIR_KGM3) / (1 - _AIR_KGM3 / _BALANCE_WEIGHTS_KGM3)

    def gauge_shortfall_kpa(self) -> float:
        """How far the gauge reads below the inlet: by its height, and the velocity head that a wall tap misses."""
        around, bore_mm = self.around, self.design.tap_bore_mm
        speed_mps = around.flow_lph / 3.6e6 / (math.pi * (bore_mm / 2000) ** 2) if bore_mm else 0.0
        return around.density_kgm3 * (around.gravity_mps2 * self.design.gauge_height_m + speed_mps**2 / 2) / 1000

    def truth(self, role: str) -> float:
        around = self.around
        if (decided := self.hydraulics.specimen.signal(role, around)) is not None:
            return decided
        if role in _GAUGE_ROLES:
            return max(around.pressure_kpa - self.gauge_shortfall_kpa(), 0.0)
        if role == "flow":
            return around.flow_lph
        if role == "balance":
            return self.weight_g(self.vessel_l) if self.on_pan_g is None else self.on_pan_g
        return {
            "flow_total": self.total_l,
            "water_temperature": around.water_c,
            "air_temperature": _AIR_C,
            "humidity": _HUMIDITY_PCT,
            "barometer": _BAROMETER_KPA,
            "wind": around.wind_mps,
            "wind_direction": around.wind_from_deg,
        }.get(role, 0.0)

    def sense(self, channel: str, unit: str) -> float:
        self.catch_up(exactly=False)
        role, base_unit = self.design.senses[channel]
        value = self._sensors[channel].read(self.truth(role), self.around.time_s)
        return self.design.convert(value, base_unit, unit)

    def is_moving(self, channel: str) -> bool:
        self.catch_up(exactly=False)
        return self.around.time_s - self._disturbed_s < _BALANCE_SETTLES_S

    def set_level(self, actuator: str, level: float) -> None:
        self.catch_up(exactly=False)
        self._levels[actuator] = level
        if actuator == self.design.pump_actuator:
            self.hydraulics.level = level

    def level(self, actuator: str) -> float:
        self.catch_up(exactly=False)
        return self.hydraulics.speed if actuator == self.design.pump_actuator else self._levels.get(actuator, 0.0)

    def switch(self, channel: str, on: bool) -> None:
        if channel == self.design.diverter:
            self.divert(on)

    def divert(self, collecting: bool) -> None:
        self.catch_up()
        self.collecting = collecting

    def on_step(self, callback: Callable[[float], None]) -> None:
        self._timers.append(callback)
