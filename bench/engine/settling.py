"""Brings the bench to a set-point, and tells from the readings when it is steady there."""

import math

from analysis.averaging import Trend, fit_trend
from bench.engine.context import Context
from bench.engine.controls import Skip
from bench.engine.dials import in_lab_units, read_dial
from bench.engine.interlocks import lost_reading
from bench.engine.steps import SetPoint
from protocols.wording import Text

_SHORTEST_WINDOW_S, _LONGEST_WINDOW_S, _FEWEST_READINGS = 3.0, 15.0, 5
# A value is level when it would move less than 0.2 % in ten seconds.
LEVEL_SHARE_PER_S = 0.0002
_FUSSY_FOR_S = 90.0
_APPROACHES = 3
_BLIND_FIRST_LEVEL, _BLIND_WAIT_S, _BLIND_TRIES = 0.15, 12.0, 15

_SET = Text("Bring the {what} to {target}, then confirm.", "Ajuste a {what} para {target} e confirme.")
_ADJUST = Text(
    "The {what} is {value}. Bring it to {target}, then confirm.",
    "A {what} está em {value}. Ajuste-a para {target} e confirme.",
)
_STOP = Text("Stop the pump, then confirm.", "Pare a bomba e confirme.")
_UNREACHABLE = Text(
    "The {what} {target} cannot be reached: the bench stops at about {value}.",
    "A {what} de {target} não pode ser atingida: a bancada fica em cerca de {value}.",
)
_UNSTEADY = Text("The {what} did not become steady at {target}.", "A {what} não se estabilizou em {target}.")
_OVERSHOT = Text(
    "The step to {target} overshot each time that it was tried.",
    "O passo para {target} foi ultrapassado em todas as tentativas.",
)
WHAT = {"pressure": Text("pressure", "pressão"), "flow": Text("flow", "vazão")}


def recent_trend(context: Context, channel: str, since_s: float) -> Trend | None:
    """The line through the last fifth of the time since a change: the slower the bench, the longer the look."""
    station = context.station
    elapsed_s = station.now() - since_s
    shortest_s = max(_SHORTEST_WINDOW_S, _FEWEST_READINGS * station.period_s(channel))
    if elapsed_s < shortest_s:
        return None
    window_s = max(min(elapsed_s / 5, _LONGEST_WINDOW_S), shortest_s)
    return fit_trend(*station.feed.good_since(channel, station.now() - window_s))


class Settler:
    def __init__(self, context: Context) -> None:
        self.held: SetPoint | None = None
        self.changed_s = 0.0
        self._context, self._station, self._pump = context, context.station, context.supervisor.pump
        self._ceiling: tuple[str, float] | None = None

    def forget(self) -> None:
        """The pump has stopped, or the specimen is another."""
        self.held, self._ceiling = None, None
        self._context.controls.progress.set_point, self._context.controls.progress.steady = None, False

    def stop_pump(self) -> None:
        """Return once the pressure has died away, since a person may open the line next."""
        goal = self._pump.goal
        if goal and not self._pump.actuator:
            self._context.confirm(_STOP)
            if hands := self._station.hands:
                hands.stop_pump()
        self._pump.stop()
        self.forget()
        if goal and self._station.automatic(goal.role):
            self._context.show("stopping")
            self._value_at_rest(goal)

    def reach(self, goal: SetPoint) -> None:
        if goal == self.held:
            return
        if self._ceiling and self._ceiling[0] == goal.role and goal.value - goal.tolerance > self._ceiling[1]:
            raise self._unreachable(goal, self._ceiling[1])
        previous, self.held = self.held, None
        for attempt in range(1, _APPROACHES + 1):
            lowest, highest = self._approach(goal)
            beyond = goal.value - lowest if previous and previous.value > goal.value else highest - goal.value
            if goal.overshoot is None or previous is None or beyond <= goal.overshoot:
                break
            if attempt == _APPROACHES:
                self._context.deviation(self._worded(_OVERSHOT, goal), "overshoot")
            else:
                self._approach(previous)
        self._context.show("holding", self._station.now() + goal.hold_s)
        self._context.wait(goal.hold_s)
        self.held = goal

    def _approach(self, goal: SetPoint) -> tuple[float, float]:
        """Go to the goal, and give the lowest and highest readings on the way."""
        station, progress = self._station, self._context.controls.progress
        progress.set_point, progress.steady = goal, False
        self._context.show("settling")
        if self._pump.actuator and self._pump.goal and self._pump.goal.role != goal.role:
            self.stop_pump()
        began_s = station.now()
        if not self._pump.actuator:
            self._set_by_hand(goal, self._worded(_SET, goal))
        elif station.automatic(goal.role):
            self._pump.regulate(goal, 0.0 if self._pump.goal else self._value_at_rest(goal))
        else:
            self._set_by_dial(goal)
        self.changed_s = station.now()
        values: list[float] = []
        if station.automatic(goal.role):
            self._await_steady(goal)
            _, values = station.feed.good_since(station.channel_for(goal.role), began_s)
        progress.steady = True
        return min(values, default=goal.value), max(values, default=goal.value)

    def _set_by_hand(self, goal: SetPoint, instruction: Text) -> None:
        self._pump.run_at(0.0, goal)
        self._context.confirm(instruction)
        if hands := self._station.hands:
            hands.set_pump(goal.role, goal.value)
            self._context.wait(hands.settling_s)

    def _set_by_dial(self, goal: SetPoint) -> None:
        """With a drive but no instrument to follow, scale the speed by the affinity law after each typed reading."""
        level, value = self._pump.level or _BLIND_FIRST_LEVEL, 0.0
        for _ in range(_BLIND_TRIES):
            self._pump.run_at(level, goal)
            self._context.wait(_BLIND_WAIT_S)
            value = read_dial(self._context, goal.role, may_be_missing=False) or 0.0
            if abs(value - goal.value) <= goal.tolerance / 2:
                return
            if level == 1.0 and value < goal.value:
                break
            ratio = goal.value / max(value, 1e-9)
            level = min(level * min(math.sqrt(ratio) if goal.role == "pressure" else ratio, 1.6), 1.0)
        raise self._unreachable(goal, value)

    def _value_at_rest(self, goal: SetPoint) -> float:
        """Let the last run's pressure die away. What stays is a static head, which the pump adds to."""
        began_s = self._station.now()
        while True:
            value = self._station.fresh(self._station.channel_for(goal.role)) or 0.0
            trend = recent_trend(self._context, self._station.channel_for(goal.role), began_s)
            if value < 0.02 * goal.value:
                return 0.0
            if (trend and trend.is_level(0.001 * goal.value)) or self._station.now() - began_s > _FUSSY_FOR_S:
                return value
            self._context.tick()

    def _await_steady(self, goal: SetPoint) -> None:
        station, began_s = self._station, self._station.now()
        while True:
            self._context.wait(0.5)
            channel, waited_s = station.channel_for(goal.role), station.now() - began_s
            if station.is_lost(channel):
                raise lost_reading(station, channel)
            if (trend := recent_trend(self._context, channel, self.changed_s)) is None:
                if waited_s > station.config.safety.settle_timeout:
                    raise lost_reading(station, channel)
                continue
            error = abs(trend.mean - goal.value)
            fussy = self._pump.actuator is not None and waited_s < _FUSSY_FOR_S + 8 * self._pump.lag_s
            band = max(goal.tolerance * (0.4 if fussy else 0.9), (station.channels[channel].resolution or 0.0) / 2)
            level = trend.is_level(goal.tolerance / 20)
            if error <= band and level:
                return
            if self._is_at_limit(goal, trend):
                self._ceiling = (goal.role, trend.mean) if trend.mean < goal.value else None
                raise self._unreachable(goal, trend.mean)
            if waited_s > station.config.safety.settle_timeout:
                if error > goal.tolerance:
                    raise self._unreachable(goal, trend.mean)
                self._context.deviation(self._worded(_UNSTEADY, goal), "unsteady")
                return
            if level and not self._pump.actuator:
                self._set_by_hand(goal, self._worded(_ADJUST, goal, trend.mean))
                self.changed_s = station.now()

    def _is_at_limit(self, goal: SetPoint, trend: Trend) -> bool:
        """Whether the pump has no more to give, or no less, and the reading has all but stopped short of the goal."""
        pump = self._pump
        if pump.actuator is None:
            return False
        still_to_come = abs(trend.slope_per_s) * 2 * max(pump.lag_s, 1.0)
        if still_to_come > max(goal.tolerance, 4 * trend.slope_error * pump.lag_s):
            return False
        if trend.mean + still_to_come < goal.value - goal.tolerance:
            return pump.level >= 1.0 or pump.held_back
        return trend.mean - still_to_come > goal.value + goal.tolerance and pump.is_at_floor

    def _unreachable(self, goal: SetPoint, value: float) -> Skip:
        text = self._worded(_UNREACHABLE, goal, value)
        self._context.deviation(text, "unreachable")
        return Skip(text)

    def _worded(self, text: Text, goal: SetPoint, value: float = 0.0) -> Text:
        config = self._station.config
        target, present = (in_lab_units(config, each, goal.unit) for each in (goal.value, value))
        return text.format(what=WHAT[goal.role], target=target, value=present)
