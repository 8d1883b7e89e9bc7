"""One timed collection."""

import math
from contextlib import suppress

from bench.config.roles import is_manual
from bench.engine.context import Context
from bench.engine.controls import Skip
from bench.engine.gates import Moment, gate_for
from bench.engine.interlocks import dropped_diverter, vessel_limit_g
from bench.engine.measuring import await_level
from bench.engine.settling import Settler
from bench.engine.steps import Collect
from bench.engine.watching import Watcher
from bench.engine.weighing import net_mass, weigh
from bench.engine.window import Window, read_dials, require_readings
from drivers import DriverError
from protocols.record import Measurement, Point
from protocols.wording import Text

_DIALS_EVERY_S = 600.0
_CALM_FOR_S, _LONGEST_PAUSE_S = 10.0, 3600.0
_SET_OUT = Text(
    "Empty the collectors and put them in place, then confirm.", "Esvazie os coletores, posicione-os e confirme."
)
_SET_VESSEL = Text(
    "Stand the empty vessel on the balance, then confirm.", "Ponha o recipiente vazio na balança e confirme."
)


class Collection:
    """Time counts only while the gate is open, so a pause lengthens the step and not the collection."""

    def __init__(self, context: Context, step: Collect, settler: Settler) -> None:
        self._context, self._station, self._step, self._settler = context, context.station, step, settler
        self._channels = await_level(context, step, settler.changed_s)
        self._watcher = Watcher(context, step)
        self._open_s = self._variance = 0.0
        self._opened: Moment | None = None
        self._logged: list[Point] = []
        self._logged_s = self._dials_s = 0.0

    def run(self, previous: Point | None) -> list[Point]:
        """The collection's point, followed by those of its log. `previous` is the last one into these collectors."""
        typed = read_dials(self._context, self._channels)
        self._watcher.check_typed(typed)
        self._gate = gate_for(self._context, self._step, self._settler)
        tare = self._set_out(previous)
        try:
            self._open()
            self._whole, self._stretch = Window(self._context, self._channels), Window(self._context, self._channels)
            for window in (self._whole, self._stretch):
                window.take_typed(typed)
            self._collect()
            self._close()
        except Skip:
            with suppress(DriverError):
                self._gate.shut_quietly()
            raise
        self._log()
        self._watcher.record()
        self._whole.record_doubts()
        weighed = net_mass(weigh(self._context), tare) if tare else {}
        time = Measurement(self._open_s, "s", "timed", standard_error=math.sqrt(self._variance))
        return [self._whole.point(self._step, self._step.key, time=time, **weighed), *self._logged]

    def _set_out(self, previous: Point | None) -> Measurement | None:
        context, limit_g = self._context, vessel_limit_g(self._station)
        expected_gain_g = previous.value("mass") if previous else None
        if self._step.weigh and limit_g and self._station.automatic("balance"):
            # The gain is weighed, so the vessel needs emptying only when the next collection would not fit.
            standing = weigh(context)
            if expected_gain_g and (standing.value or 0.0) + 1.5 * expected_gain_g < limit_g:
                return standing
        # Water that is left in a collector would count twice, so `--yes` cannot vouch for the emptying.
        must_empty = previous is not None and (not self._step.weigh or bool(limit_g and expected_gain_g))
        context.confirm(_SET_VESSEL if self._step.weigh else _SET_OUT, by_hand=must_empty)
        context.supervisor.interlocks.collected_l = 0.0
        if hands := self._station.hands:
            hands.empty_collectors()
        return weigh(context) if self._step.weigh else None

    def _elapsed_s(self) -> float:
        return self._open_s + (self._station.now() - self._opened.time_s if self._opened else 0.0)

    def _open(self) -> None:
        self._context.sit_out_pause()
        self._opened = self._gate.open()
        self._variance += self._opened.uncertainty_s**2
        self._open_since_s = self._station.now()

    def _close(self) -> None:
        self._take()
        closed = self._gate.close()
        # A trip meanwhile has turned the water at some other moment.
        self._context.check()
        self._open_s += closed.time_s - (self._opened or closed).time_s
        self._variance += closed.uncertainty_s**2
        self._opened = None

    def _take(self) -> None:
        self._whole.take()
        self._stretch.take()

    def _collect(self) -> None:
        context, step = self._context, self._step
        while (left_s := step.duration_s - self._elapsed_s()) > 1e-6:
            ends_s = self._station.now() + left_s
            context.show("collecting", ends_s)
            context.tick(ends_s)
            self._take()
            require_readings(self._station, self._channels)
            if step.diverted and (trip := dropped_diverter(self._station, self._open_since_s)):
                raise trip
            if left_s < 1.0:
                continue
            if step.log_s and self._elapsed_s() - self._logged_s >= step.log_s:
                self._log()
            if self._elapsed_s() - self._dials_s >= (step.log_s or _DIALS_EVERY_S):
                self._read_dials_again(ends_s)
            if context.controls.paused or self._watcher.must_pause(self._open_since_s):
                self._pause()

    def _read_dials_again(self, ends_s: float) -> None:
        self._dials_s = self._elapsed_s()
        dials = {name: channel for name, channel in self._channels.items() if is_manual(channel)}
        typed = read_dials(self._context, dials, ends_s, self._take)
        self._watcher.check_typed(typed)
        for window in (self._whole, self._stretch):
            window.take_typed(typed)

    def _log(self) -> None:
        if self._step.log_s:
            time = Measurement(self._elapsed_s() - self._logged_s, "s", "timed")
            self._logged.append(
                self._stretch.point(self._step, (*self._step.key, "log", len(self._logged) + 1), time=time)
            )
            self._logged_s, self._stretch = self._elapsed_s(), Window(self._context, self._channels)

    def _pause(self) -> None:
        context, station, step = self._context, self._station, self._step
        self._close()
        context.show("paused")
        # With the pump stopped, its pressure is not waited for.
        ignoring = step.set_point.role if step.set_point and not step.diverted else None
        began_s = calm_since_s = station.now()
        while not context.sit_out_pause() and station.now() - calm_since_s < _CALM_FOR_S:
            context.tick()
            if self._watcher.must_pause(began_s, ignoring=ignoring):
                calm_since_s = station.now()
            if station.now() - began_s > _LONGEST_PAUSE_S:
                self._watcher.may_pause = False
        self._open()
        self._whole.leave_gap()
        self._stretch.leave_gap()
