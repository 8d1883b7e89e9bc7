"""Live readings as a person reads them from across the room."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

from bench.config.file import Config
from bench.config.roles import ROLE_UNITS
from bench.display.style import Style
from protocols.sections import Axis, Plot, Series, Value

if TYPE_CHECKING:
    from bench.engine.station import Station
    from bench.store.readings import Sample

TREND_S = 60.0
_RECENT_S = 4.0
_BARS = "▁▂▃▄▅▆▇█"
_MOST_PLOTTED = 240
# The smallest change that shows, in each unit. Below it, and below a hundredth of the value, a trend is noise.
_STEP = {"kPa": 0.1, "L/h": 0.1, "L": 0.01, "g": 0.01, "°C": 0.1, "m/s": 0.1, "°": 1.0, "%": 1.0}


@dataclass(frozen=True)
class Readout:
    """`figures` is empty where there is no good reading."""

    figures: str = ""
    state: str = "not connected"
    history: str = ""


def shown_channels(config: Config) -> dict[str, str]:
    """Each channel worth watching, with its title: those with a role, then one of every other sensor."""
    wiring, shown = config.wiring, dict[str, str]()
    for role in ROLE_UNITS:
        names = [name for name in config.roles.get(role, ()) if name in wiring.channels]
        for name in names:
            title = role.replace("_", " ").capitalize()
            shown.setdefault(name, title if len(names) == 1 else f"{title} {wiring.channels[name].instrument}")
    with_role = {wiring.channels[name].instrument for name in shown}
    for name, info in wiring.channels.items():
        if info.instrument not in with_role and wiring.instruments[info.instrument].kind == "sensor":
            shown[name] = name
    return {_moving(config, name): title for name, title in shown.items()}


def _moving(config: Config, channel: str) -> str:
    """A balance's `mass` has no value while water runs onto it."""
    moving = channel.removesuffix(".mass") + ".live_mass"
    return moving if moving in config.wiring.channels else channel


def relays_of(config: Config) -> list[str]:
    wiring = config.wiring
    return [name for name, info in wiring.channels.items() if wiring.instruments[info.instrument].kind == "relay"]


def channel_shown_for(station: Station, role: str) -> str:
    """The instrument that speaks for a role now, or nothing where it has none."""
    return station.channel_for(role) if station.automatic(role) else ""


def readout(station: Station | None, channel: str, style: Style, width: int) -> Readout:
    if station is None:
        return Readout()
    if channel not in station.config.wiring.channels:
        return Readout(state="no instrument")
    unit, now_s = station.channels[channel].unit, station.now()
    value, quality, age_s = station.live(channel)
    samples = station.feed.since(channel, now_s - TREND_S)
    step = _STEP.get(unit, 0.001)
    history = _bars(_binned(samples, now_s - TREND_S, TREND_S, width), step) if width else ""
    if value is None:
        good = station.feed.last_good(channel)
        return Readout("", f"✗ {quality.replace('_', ' ')}{f' {now_s - good.time_s:.0f} s' if good else ''}", history)
    decimals = round(-math.log10(step)) + (unit == "L/h" and abs(value) < 100) - (abs(value) >= 10_000)
    figures = style.cell(Value(value, unit, decimals=decimals)).removesuffix(style.unit(Value(value, unit))).strip()
    # A direction that passes north neither rises nor falls.
    trend = "" if unit == "°" else f"{_trend(samples, now_s, step)} "
    return Readout(figures, f"{trend}good {max(0.0, age_s or 0.0):.1f} s", history)


def _binned(samples: Sequence[Sample], start_s: float, span_s: float, count: int) -> list[float | None]:
    """The mean of each slice of time. A slice with only bad readings is a gap; one with none repeats the last."""
    slices: list[list[float | None]] = [[] for _ in range(count)]
    for sample in samples:
        slices[min(max(int((sample.time_s - start_s) / span_s * count), 0), count - 1)].append(sample.value)
    means: list[float | None] = []
    for values in slices:
        good = [value for value in values if value is not None]
        means.append(fmean(good) if good else None if values or not means else means[-1])
    return means


def _bars(means: Sequence[float | None], step: float) -> str:
    known = [mean for mean in means if mean is not None]
    if not known:
        return ""
    low = min(known)
    span = max(max(known) - low, abs(low) / 20, 20 * step)
    return "".join(" " if mean is None else _BARS[round((mean - low) / span * (len(_BARS) - 1))] for mean in means)


def _trend(samples: Sequence[Sample], now_s: float, step: float) -> str:
    recent = [sample for sample in samples if sample.time_s > now_s - _RECENT_S]
    before, after = _binned(recent, now_s - _RECENT_S, _RECENT_S, 2)
    if before is None or after is None or abs(after - before) <= max(abs(before) / 100, 3 * step):
        return "= level,"
    return "▲ rising," if after > before else "▼ falling,"


def trend_plot(station: Station, channel: str, title: str, span_s: float) -> Plot:
    """The channel's last minutes. It has the same number of points however long the bench has been on."""
    now_s = station.now()
    means = _binned(station.feed.since(channel, now_s - span_s), now_s - span_s, span_s, _MOST_PLOTTED)
    times_s = [span_s * (index / (_MOST_PLOTTED - 1) - 1) for index in range(_MOST_PLOTTED)]
    axis = Axis(title, station.channels[channel].unit, from_zero=True)
    series = [Series(title, times_s, means, "line")]
    # The limit also steadies the scale, on which the noise of a bench at rest would otherwise fill the plot.
    if axis.unit == "kPa" and (limit_kpa := station.config.safety.max_pressure):
        series.append(Series("Safety limit", [-span_s, 0.0], [limit_kpa] * 2, "dashed"))
    return Plot(f"{title}, lately", Axis("Time", "s"), axis, series)
