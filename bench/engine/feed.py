"""Where every reading arrives: it is converted, corrected, timed, and kept for a short while."""

import math
import threading
from collections import deque
from collections.abc import Callable, Mapping
from itertools import takewhile

from analysis.errors import InputError
from analysis.units import conversion
from bench.store.readings import Sample
from drivers.clock import Clock
from drivers.reading import Quality, Reading
from protocols.record import Calibration

_KEPT_SAMPLES = 4000


class Feed:
    """Times are bench seconds: they begin at `start_s` when the feed is made. `units` are the channels' base units."""

    def __init__(self, clock: Clock, units: Mapping[str, str], start_s: float = 0.0) -> None:
        self.calibrations: Mapping[str, Calibration] = {}
        self.listeners: list[Callable[[Sample], None]] = []
        self.details: dict[str, str] = {}
        self._clock, self._units = clock, units
        self._origin = clock.now() - start_s
        self._history: dict[str, deque[Sample]] = {name: deque(maxlen=_KEPT_SAMPLES) for name in units}
        self._last_good: dict[str, Sample] = {}
        self._lock = threading.Lock()

    def now(self) -> float:
        return self._clock.now() - self._origin

    def bench_time(self, clock_s: float) -> float:
        return clock_s - self._origin

    def edge(self) -> float:
        """An instant just past, which falls between two readings' times; every earlier reading has arrived."""
        with self._lock:
            return round(math.floor(self.now() * 1000) / 1000 - 0.0005, 4)

    def take(self, reading: Reading) -> None:
        channel, quality, detail = reading.channel, reading.quality, reading.detail
        raw = value = None
        if quality is Quality.GOOD and reading.value is not None:
            try:
                factor, offset = conversion(reading.unit, self._units[channel])
            except InputError as error:
                quality, detail = Quality.DEVICE_FAULT, f"{channel}: {error}"
            else:
                raw = value = float(f"{reading.value * factor + offset:.9g}")
                if (calibration := self.calibrations.get(channel)) and calibration.correction:
                    value = float(f"{calibration.corrected(raw):.9g}")
        with self._lock:
            sample = Sample(round(self.now(), 3), channel, raw, value, quality.value)
            self._history[channel].append(sample)
            if value is None:
                self.details[channel] = detail
            else:
                self._last_good[channel] = sample
            for listener in self.listeners:
                listener(sample)

    def latest(self, channel: str) -> Sample | None:
        """The newest reading, whatever its quality and age."""
        history = self._history[channel]
        return history[-1] if history else None

    def last_good(self, channel: str) -> Sample | None:
        return self._last_good.get(channel)

    def since(self, channel: str, time_s: float) -> list[Sample]:
        with self._lock:
            newer = list(takewhile(lambda sample: sample.time_s > time_s, reversed(self._history[channel])))
        newer.reverse()
        return newer

    def good_since(self, channel: str, time_s: float) -> tuple[list[float], list[float]]:
        """The times and values of the good readings."""
        good = [(sample.time_s, sample.value) for sample in self.since(channel, time_s) if sample.value is not None]
        return [time for time, _ in good], [value for _, value in good]
