"""From readings to a point's values. The engine uses this as it measures, and `verify` uses it again."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Literal

from analysis.averaging import Average
from bench.store.readings import Sample
from protocols.record import Measurement, Point

_DIRECTION, _SPEED = "wind_direction", "wind"


class Averages:
    """`channels` maps each value's name to its channel. A wind direction is a vector mean, weighted by the wind."""

    def __init__(self, channels: Mapping[str, str]) -> None:
        self.channels = channels
        self.bad: dict[str, Counter[str]] = {name: Counter() for name in channels}
        self._values = {name: Average() for name in channels}
        self._raw_sums = dict.fromkeys(channels, 0.0)
        self._wind_mps = 1.0
        self._wind_vector = 0j

    def add_all(self, samples: Iterable[Sample]) -> None:
        # A speed goes before the direction that came with it.
        for sample in sorted(samples, key=lambda each: (each.time_s, each.channel != self.channels.get(_SPEED))):
            for name, channel in self.channels.items():
                if channel == sample.channel:
                    self.add(name, sample)

    def add(self, name: str, sample: Sample) -> None:
        if sample.value is None or sample.raw is None:
            self.bad[name][sample.quality] += 1
            return
        self._values[name].add(sample.value)
        self._raw_sums[name] += sample.raw
        if name == _SPEED:
            self._wind_mps = sample.value
        elif name == _DIRECTION:
            angle = math.radians(sample.value)
            self._wind_vector += self._wind_mps * complex(math.cos(angle), math.sin(angle))

    def count(self, name: str) -> int:
        return self._values[name].count

    def measurement(self, name: str, unit: str, resolution: float | None = None) -> Measurement:
        average, channel = self._values[name], self.channels[name]
        source: Literal["typed", "instrument"] = "typed" if channel.startswith("manual.") else "instrument"
        if not average.count or (name == _DIRECTION and not self._wind_vector):
            return Measurement(None, unit, source, channel, count=0)
        if name == _DIRECTION:
            degrees = math.degrees(math.atan2(self._wind_vector.imag, self._wind_vector.real)) % 360
            return Measurement(degrees, unit, source, channel, degrees, average.count)
        raw = self._raw_sums[name] / average.count
        standard_error, dof = average.standard_error()
        spread = (average.sd, standard_error, dof, average.lowest, average.highest)
        return Measurement(average.mean, unit, source, channel, raw, average.count, *spread, resolution)


def rederived(point: Point, samples: Iterable[Sample]) -> dict[str, Measurement]:
    """The point's averaged values, worked out again from the run's readings. Weighings are single readings."""
    channels = {
        name: value.channel
        for name, value in point.values.items()
        if value.source == "instrument" and value.channel and name not in ("mass", "gross", "tare")
    }
    averages = Averages(channels)
    averages.add_all(
        sample
        for sample in samples
        if point.start_s < sample.time_s < point.end_s
        and not any(start < sample.time_s < end for start, end in point.gaps)
    )
    return {name: averages.measurement(name, point.values[name].unit) for name in channels}
