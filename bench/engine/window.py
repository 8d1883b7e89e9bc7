"""The stretch of time over which a point's readings are averaged."""

import math
from collections.abc import Callable, Mapping, Sequence

from bench.config.roles import SIDE_ROLES, is_manual
from bench.engine.averages import Averages
from bench.engine.context import Context
from bench.engine.dials import read_dial
from bench.engine.interlocks import lost_reading
from bench.engine.station import Station
from bench.engine.steps import Keyed
from bench.store.readings import Sample
from drivers.reading import Quality
from protocols.record import Key, Measurement, Point
from protocols.wording import Text

_MOST_BAD_SHARE = 0.25
_NO_READING = Text("{channel} gave no reading during a point.", "{channel} não forneceu leitura durante um ponto.")
_PATCHY = Text(
    "Many readings of {channel} were lost, or off its scale, at the point {point}.",
    "Muitas leituras de {channel} foram perdidas, ou ficaram fora da escala, no ponto {point}.",
)
_BEYOND_RANGE = Text(
    "{channel} was used outside its range at the point {point}.",
    "{channel} foi usado fora de sua faixa no ponto {point}.",
)


def channels_for(station: Station, roles: Sequence[str]) -> dict[str, str]:
    """The channel behind each value of a point. A thermometer is always read if there is one."""
    thermometer = ["water_temperature"] if station.automatic("water_temperature") else []
    return {role: station.channel_for(role) for role in [*roles, *thermometer]}


def read_dials(
    context: Context,
    channels: Mapping[str, str],
    until_s: float = math.inf,
    meanwhile: Callable[[], None] | None = None,
) -> dict[str, Sample]:
    """Have each manual channel read once."""
    samples = {}
    for name, channel in channels.items():
        if is_manual(channel):
            raw = read_dial(context, channel.partition(".")[2], until_s=until_s, meanwhile=meanwhile)
            value = None if raw is None else context.station.channels[channel].calibration.corrected(raw)
            quality = Quality.NO_VALUE if raw is None else Quality.GOOD
            samples[name] = Sample(round(context.station.now(), 3), channel, raw, value, quality.value)
            context.journal.take(samples[name])
    return samples


def require_readings(station: Station, channels: Mapping[str, str]) -> None:
    for name, channel in channels.items():
        if name not in SIDE_ROLES and not is_manual(channel) and station.is_lost(channel):
            raise lost_reading(station, channel)


class Window:
    def __init__(self, context: Context, channels: Mapping[str, str]) -> None:
        self._context, self._station, self._channels = context, context.station, channels
        self._instruments = {channel for channel in channels.values() if not is_manual(channel)}
        self._averages = Averages(channels)
        self.start_s = self._taken_s = self._station.feed.edge()
        self._gaps: list[tuple[float, float]] = []

    def take(self) -> None:
        """Add what has been read since the last time."""
        feed = self._station.feed
        edge_s = feed.edge()
        self._averages.add_all(
            sample
            for channel in self._instruments
            for sample in feed.since(channel, self._taken_s)
            if sample.time_s < edge_s
        )
        self._taken_s = edge_s

    def take_typed(self, samples: Mapping[str, Sample]) -> None:
        for name, sample in samples.items():
            self._averages.add(name, sample)

    def leave_gap(self) -> None:
        """Pass over what has been read since the last time."""
        self._gaps.append((self._taken_s, edge_s := self._station.feed.edge()))
        self._taken_s = edge_s

    def lacks_readings(self) -> bool:
        """Whether a live instrument has yet to be read, as a slow one may in a short window."""
        return any(
            channel in self._instruments and not self._averages.count(name) and not self._station.is_lost(channel)
            for name, channel in self._channels.items()
            if name != "wind_direction"
        )

    def mean(self, name: str) -> float | None:
        return self._measurement(name).value if name in self._channels else None

    def point(self, step: Keyed, key: Key, /, **more: Measurement) -> Point:
        values = {name: self._measurement(name) for name in self._channels}
        return Point(key, values | more, step.labels, self.start_s, self._taken_s, tuple(self._gaps))

    def _measurement(self, name: str) -> Measurement:
        channel = self._station.channels[self._channels[name]]
        return self._averages.measurement(name, channel.unit, channel.resolution)

    def record_doubts(self) -> None:
        """A missing value shows by itself. A doubtful one looks like any other, so each of its points is named."""
        point = self._context.point
        for name, channel in self._channels.items():
            good, bad = self._averages.count(name), self._averages.bad[name]
            # A vane has no direction in a calm, and that is no fault.
            if name == "wind_direction":
                continue
            if not good:
                self._context.deviation(_NO_READING.format(channel=channel), "no-reading")
            elif bad[Quality.OUT_OF_RANGE] or bad.total() > _MOST_BAD_SHARE * (good + bad.total()):
                self._context.deviation(_PATCHY.format(channel=channel, point=point), "lost-readings")
            elif name == "flow" and not self._station.in_range(channel, self.mean(name) or 0.0):
                self._context.deviation(_BEYOND_RANGE.format(channel=channel, point=point), "range")
