"""One measurement: wait until every value is level, average, and try again if it moved meanwhile."""

from collections.abc import Mapping

from analysis.averaging import fit_trend
from bench.config.roles import is_manual
from bench.engine.context import Context
from bench.engine.dials import in_lab_units
from bench.engine.settling import LEVEL_SHARE_PER_S, WHAT, recent_trend
from bench.engine.steps import Measure, SetPoint
from bench.engine.window import Window, channels_for, read_dials, require_readings
from protocols.record import Point
from protocols.wording import Text

_HYDRAULIC_UNITS = ("kPa", "L/h")
_LONGEST_LEVELLING_S = 90.0
_TRIES, _LONGEST_RETRIED_S = 4, 120.0
_MOST_DRIFT_SHARE = 0.0025

_DRIFTED = Text(
    "{channel} drifted while the point {point} was measured.", "{channel} derivou durante a medição do ponto {point}."
)
_OFF_TARGET = Text(
    "The {what} averaged {value}, more than {tolerance:g} % from its set-point of {target}.",
    "A {what} média foi {value}, a mais de {tolerance:g} % do valor ajustado de {target}.",
)


def _hydraulic(context: Context, channels: Mapping[str, str]) -> list[str]:
    known = context.station.channels
    return [name for name in channels.values() if not is_manual(name) and known[name].unit in _HYDRAULIC_UNITS]


def _finest(context: Context, channel: str) -> float:
    return context.station.channels[channel].resolution or 0.0


def await_level(context: Context, step: Measure, changed_s: float) -> dict[str, str]:
    """Wait for the slowest instrument, such as a damped flowmeter. Gives the channels that the step will use."""
    station, began_s = context.station, context.station.now()
    while True:
        channels = channels_for(station, step.roles)
        require_readings(station, channels)
        trends = {
            name: recent_trend(context, name, changed_s)
            for name in _hydraulic(context, channels)
            if not station.is_lost(name)
        }
        if station.now() - began_s > _LONGEST_LEVELLING_S or all(
            trend and trend.is_level(LEVEL_SHARE_PER_S * abs(trend.mean) + _finest(context, name) / 10)
            for name, trend in trends.items()
        ):
            return channels
        context.wait(0.5)


def measure(context: Context, step: Measure, changed_s: float) -> Point:
    channels = await_level(context, step, changed_s)
    tries = _TRIES if step.duration_s <= _LONGEST_RETRIED_S else 1
    while True:
        context.sit_out_pause()
        if (window := _averaged(context, step, channels)) is None:
            continue
        doubts = [*_drifts(context, channels, window), *_off_target(context, step.set_point, window)]
        tries -= 1
        if not doubts or not tries or any(map(is_manual, channels.values())):
            break
    for doubt in doubts:
        context.deviation(doubt, "unsteady")
    window.record_doubts()
    return window.point(step, step.key)


def _averaged(context: Context, step: Measure, channels: Mapping[str, str]) -> Window | None:
    """None if the run was paused part-way, since the technician may have changed something."""
    station, window = context.station, Window(context, channels)
    ends_s = station.now() + (0.0 if all(map(is_manual, channels.values())) else step.duration_s)
    context.show("measuring", ends_s)
    window.take_typed(read_dials(context, channels, meanwhile=window.take))
    while station.now() < ends_s - 1e-6 or window.lacks_readings():
        context.tick(ends_s if station.now() < ends_s - 1e-6 else station.now() + 0.05)
        if context.controls.paused:
            return None
        window.take()
        require_readings(station, channels)
    return window


def _drifts(context: Context, channels: Mapping[str, str], window: Window) -> list[Text]:
    drifts = []
    for channel in _hydraulic(context, channels):
        times_s, values = context.station.feed.good_since(channel, window.start_s)
        if (trend := fit_trend(times_s, values)) and len(values) >= 8:
            allowed = _MOST_DRIFT_SHARE * abs(trend.mean) + _finest(context, channel)
            if not trend.is_level(allowed / (times_s[-1] - times_s[0]) + trend.slope_error):
                drifts.append(_DRIFTED.format(channel=channel, point=context.point))
    return drifts


def _off_target(context: Context, goal: SetPoint | None, window: Window) -> list[Text]:
    mean = window.mean(goal.role) if goal else None
    if goal is None or mean is None or abs(mean - goal.value) <= goal.tolerance:
        return []
    value, target = (in_lab_units(context.station.config, each, goal.unit) for each in (mean, goal.value))
    return [_OFF_TARGET.format(what=WHAT[goal.role], value=value, target=target, tolerance=goal.tolerance_pct)]
