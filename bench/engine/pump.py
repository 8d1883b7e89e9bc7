"""The pump under the engine's control. Only the supervisor's task ever sends it a level."""

import threading
from statistics import fmean

from bench.engine.regulator import Regulator
from bench.engine.station import Station
from bench.engine.steps import SetPoint

# Holding a flow must not push the pressure into the trip.
_PRESSURE_CEILING = 0.93
# A smaller change is lost in the noise, and would only crowd the line.
_SMALLEST_CHANGE_SHARE = 0.0004
_LOWEST_LEVEL = 0.0002
_DRIVE_SILENT_S = 0.7


class Pump:
    """`actuator` is None where a person runs the pump; `goal` then still says that it should be running."""

    def __init__(self, station: Station) -> None:
        self.actuator = next(iter(station.automatic("pump")), None)
        self.goal: SetPoint | None = None
        self.level = 0.0
        self.held_back = False
        self._station = station
        self._regulator: Regulator | None = None
        self._regulating = False
        self._sent: float | None = None
        self._read_s = 0.0
        self._lock = threading.Lock()

    @property
    def lag_s(self) -> float:
        return self._regulator.lag_s if self._regulator else 0.0

    @property
    def is_at_floor(self) -> bool:
        return self._regulator is not None and self._regulator.is_at_floor

    @property
    def expects_an_answer(self) -> bool:
        """Whether the reading has been seen to follow the level, and so should again."""
        return self._regulating and self._regulator is not None and self._regulator.knows_the_bench

    def regulate(self, goal: SetPoint, at_rest: float = 0.0) -> None:
        """From a standstill it learns afresh: the level and the model of an earlier run would overshoot."""
        with self._lock:
            if self._regulator is None or self.goal is None:
                self._regulator = Regulator(goal.value, at_rest)
            self._regulator.target, self._regulating, self._read_s = goal.value, True, self._station.now()
            self.goal = goal

    def run_at(self, level: float, goal: SetPoint) -> None:
        """Run without feedback. What the regulator has learnt is kept for when it takes over again."""
        with self._lock:
            self.goal, self.level, self._regulating = goal, level, False

    def release(self) -> None:
        """Send no more levels. Whoever calls this stops the actuator next."""
        with self._lock:
            self.goal, self.level, self._sent, self._regulating, self.held_back = None, 0.0, None, False, False

    def stop(self) -> None:
        was_running = self.goal is not None
        self.release()
        if self.actuator and was_running:
            self._station.hardware.stop(self.actuator)

    def tick(self) -> None:
        with self._lock:
            if self.actuator is None or self.goal is None:
                return
            if self._regulating and self._regulator:
                self._regulate(self._regulator, self.goal)
            if self.level and (
                self._sent is None or abs(self.level - self._sent) >= _SMALLEST_CHANGE_SHARE * self.level
            ):
                self._station.hardware.set_level(self.actuator, self.level)
                self._sent = self.level

    def _regulate(self, regulator: Regulator, goal: SetPoint) -> None:
        station = self._station
        times_s, values = station.feed.good_since(station.channel_for(goal.role), self._read_s)
        if not values:
            return
        status = station.feed.last_good(f"{self.actuator}.running")
        if status and station.now() - status.time_s > _DRIVE_SILENT_S + station.period_s(status.channel):
            # A drive that does not hear its levels would have the regulator ask for more and more.
            self._read_s = times_s[-1]
            return
        reading = fmean(values)
        if (speed := f"{self.actuator}.speed") in station.channels and (speed_pct := station.fresh(speed)) is not None:
            regulator.note_speed(speed_pct / 100)
        gauges, limit_kpa = station.automatic("pressure"), station.config.safety.max_pressure
        if goal.role == "flow" and gauges and limit_kpa:
            share = max(station.fresh(gauges[0]) or 0.0, 0.0) / (_PRESSURE_CEILING * limit_kpa)
            as_flow = goal.value * share**0.5
            self.held_back, reading = as_flow > reading and share > 0.98, max(reading, as_flow)
        # After a gap in the readings the level moves no further than it would in one second.
        self.level = max(regulator.update(reading, min(times_s[-1] - self._read_s, 1.0)), _LOWEST_LEVEL)
        self._read_s = times_s[-1]
