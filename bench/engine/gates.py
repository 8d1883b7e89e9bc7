"""The ways to start and end a collection. Each gives the moment at which the water really turned."""

import math
from typing import NamedTuple, Protocol

from bench.engine.context import Context
from bench.engine.dials import in_lab_units
from bench.engine.prompts import Prompt
from bench.engine.settling import Settler
from bench.engine.steps import Collect, SetPoint
from protocols.wording import Text

_OPEN = Text(
    "Turn the water into the collectors, and confirm at that instant.",
    "Desvie a água para os coletores e confirme nesse instante.",
)
_CLOSE = Text(
    "Time is up. Turn the water away, and confirm at that instant.",
    "Tempo esgotado. Desvie a água e confirme nesse instante.",
)
_START = Text(
    "Start the pump at {target}, and confirm as the water reaches the collectors.",
    "Ligue a bomba a {target} e confirme quando a água atingir os coletores.",
)
_STOP = Text("Stop the pump, and confirm as the water stops.", "Pare a bomba e confirme quando a água parar.")
_HAND_TIMING_S = 0.2


class Moment(NamedTuple):
    """A bench time, with its standard uncertainty."""

    time_s: float
    uncertainty_s: float


class Gate(Protocol):
    def open(self) -> Moment: ...

    def close(self) -> Moment: ...

    def shut_quietly(self) -> None:
        """Close without timing it, when the collection is given up."""


def gate_for(context: Context, step: Collect, settler: Settler) -> Gate:
    if not step.diverted and step.set_point:
        return _PumpGate(context, step.set_point, settler)
    relays = context.station.automatic("diverter")
    return _RelayGate(context, relays[0]) if relays else _HandGate(context)


class _RelayGate:
    def __init__(self, context: Context, relay: str) -> None:
        self._context, self._station, self._relay = context, context.station, relay

    def open(self) -> Moment:
        self._context.check()
        return self._switch(on=True)

    def close(self) -> Moment:
        return self._switch(on=False)

    def shut_quietly(self) -> None:
        self.close()

    def _switch(self, *, on: bool) -> Moment:
        switched = self._station.hardware.switch(self._relay, on)
        self._context.supervisor.interlocks.filling = on
        return Moment(self._station.feed.bench_time(switched.time_s), switched.uncertainty_s)


class _HandGate:
    def __init__(self, context: Context) -> None:
        self._context = context

    def open(self) -> Moment:
        return self._turn(_OPEN, collecting=True)

    def close(self) -> Moment:
        return self._turn(_CLOSE, collecting=False)

    def shut_quietly(self) -> None:
        self._turn(Text("Turn the water away from the collectors.", "Desvie a água dos coletores."), collecting=False)

    def _turn(self, instruction: Text, *, collecting: bool) -> Moment:
        self._context.ask(Prompt("by_hand", instruction))
        self._context.supervisor.interlocks.filling = collecting
        if hands := self._context.station.hands:
            hands.divert(collecting)
        return Moment(self._context.station.now(), _HAND_TIMING_S)


class _PumpGate:
    """The pump finds the pressure, stops while the collectors are set out, and goes straight back to that speed.

    The collection counts from when the flow passes half its value on the way up to when it does on the way down,
    so that the water of the two ramps cancels.
    """

    def __init__(self, context: Context, goal: SetPoint, settler: Settler) -> None:
        self._context, self._station, self._goal, self._settler = context, context.station, goal, settler
        self._pump = context.supervisor.pump
        self._level, self._longest_s = self._pump.level, 10.0 + 8 * self._pump.lag_s
        self._half = goal.value / (4 if goal.role == "pressure" else 2)
        settler.stop_pump()

    def open(self) -> Moment:
        station, goal = self._station, self._goal
        self._pump.run_at(self._level, goal)
        if not self._pump.actuator:
            self._context.confirm(
                _START.format(target=in_lab_units(station.config, goal.value, goal.unit)), by_hand=True
            )
        if hands := station.hands:
            hands.divert(True)
            if not self._pump.actuator:
                hands.set_pump(goal.role, goal.value)
        moment = self._await(self._half, math.inf)
        self._await(goal.value - goal.tolerance / 4, math.inf)
        if self._pump.actuator and station.automatic(goal.role):
            self._pump.regulate(goal)
        self._context.controls.progress.set_point, self._context.controls.progress.steady = goal, True
        return moment

    def close(self) -> Moment:
        hands = self._station.hands
        if not self._pump.actuator:
            self._context.confirm(_STOP, by_hand=True)
            if hands:
                hands.stop_pump()
        self._pump.stop()
        self._settler.forget()
        moment = self._await(0.0, self._half)
        self._await(0.0, self._goal.value / 100)
        if hands:
            hands.divert(False)
        return moment

    def shut_quietly(self) -> None:
        self.close()

    def _await(self, low: float, high: float) -> Moment:
        """When the reading came between these. With no instrument to watch, it is the present moment."""
        station, began_s = self._station, self._station.now()
        if not station.automatic(self._goal.role):
            return Moment(began_s, 2.0)
        while station.now() - began_s < self._longest_s:
            value = station.fresh(station.channel_for(self._goal.role))
            if value is not None and low <= max(value, 0.0) <= high:
                return Moment(station.now(), 0.5)
            self._context.tick()
        return Moment(began_s, self._longest_s / 2)
