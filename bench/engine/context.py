"""What every step of a run works with, and the one place where a step waits."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from bench.display.points import labelled_title
from bench.display.style import Style
from bench.engine.controls import Controls, Halt, Skip, Trip
from bench.engine.journal import Journal
from bench.engine.plan import Plan
from bench.engine.prompts import Answer, Operator, Prompt, simulated_operator
from bench.engine.standing import calibration_doubts
from bench.engine.station import Station
from bench.engine.supervisor import Supervisor
from bench.store.ledger import StoreError
from drivers import DriverError
from drivers.sim.clock import SimClock
from protocols.record import Key, Point
from protocols.wording import Text, Words

TICK_S = 0.25
_ANSWER_TICK_S = 0.02
_DECLINED = Text("Stopped by the operator.", "Parado pelo operador.")
_NOBODY = Text("Nobody was there to answer: {question}", "Não havia quem respondesse: {question}")


@dataclass
class Context:
    """`point` names the present point, for sentences about it."""

    station: Station
    controls: Controls
    supervisor: Supervisor
    journal: Journal
    operator: Operator | None
    operator_name: str
    plan: Plan
    point: Words = ""

    def check(self) -> None:
        """Raise whatever must end the present step."""
        while self.controls.notes:
            self.journal.event("note", self.controls.notes.popleft())
        if stop := self.supervisor.stopped_by():
            raise stop
        if (reason := self.controls.skip_reason) is not None and self.controls.progress.key is not None:
            self.controls.skip_reason = None
            raise Skip(reason)

    @contextmanager
    def latching_stops(self) -> Iterator[None]:
        """Whatever ends a step stands until the engine has dealt with it, even if the script catches it."""
        try:
            yield
        except (Trip, DriverError) as error:
            trip = error if isinstance(error, Trip) else Trip("instrument", str(error), "interrupted")
            self.supervisor.trip = trip = self.supervisor.trip or trip
            raise trip from None
        except Halt as halt:
            self.controls.stop(halt.reason, halt.status)
            raise
        except StoreError as error:
            self.controls.stop(str(error), "interrupted")
            raise

    def tick(self, until_s: float = math.inf) -> None:
        self.check()
        self.station.sleep(min(TICK_S, until_s - self.station.now()))
        self.check()

    def wait(self, seconds: float) -> None:
        until_s = self.station.now() + seconds
        while self.station.now() < until_s - 1e-6:
            self.tick(until_s)

    def show(self, phase: str, ends_s: float | None = None) -> None:
        self.controls.progress.phase, self.controls.progress.ends_s = phase, ends_s

    def sit_out_pause(self) -> bool:
        """Wait while the run is paused, and say whether it was."""
        if not self.controls.paused:
            return False
        self.journal.event("pause", Text("Paused by the operator.", "Pausado pelo operador."))
        phase = self.controls.progress.phase
        self.show("paused")
        self._in_real_time(lambda: self.controls.paused, self.tick)
        self.show(phase)
        return True

    def deviation(self, text: Words, code: str = "") -> None:
        self.journal.remark("deviation", text, key=self.controls.progress.key, code=code)

    def title(self, key: Key, labels: Mapping[str, Any]) -> Text:
        units = self.station.config.units
        return Text(labelled_title(key, labels, Style("en", units)), labelled_title(key, labels, Style("pt-BR", units)))

    def begin_point(self, key: Key, labels: Mapping[str, Any]) -> None:
        progress = self.controls.progress
        self.point = self.title(key, labels)
        progress.point, progress.key, progress.point_began_s = str(self.point), key, self.station.now()
        progress.point_planned_s = self.plan.seconds.get(key, 0.0)

    def store(self, *points: Point) -> None:
        for point in points:
            for text, code in calibration_doubts(self.station.channels, point, simulated=self.station.simulated):
                self.deviation(text, code)
        self.journal.add_points(*points)
        progress = self.controls.progress
        planned_s = [self.plan.seconds[point.key] for point in points if point.key in self.plan.seconds]
        progress.point_planned_s = 0.0
        progress.points_done += len(planned_s)
        progress.planned_s_left = max(progress.planned_s_left - sum(planned_s), 0.0)

    def count_progress(self) -> None:
        progress, waiting = self.controls.progress, self.plan.seconds.keys() - self.journal.points.keys()
        progress.points_planned = len(self.plan.seconds)
        progress.points_done = progress.points_planned - len(waiting)
        progress.planned_s_left = sum(self.plan.seconds[key] for key in waiting)

    def ask(
        self, prompt: Prompt, *, until_s: float = math.inf, meanwhile: Callable[[], None] | None = None
    ) -> Answer | None:
        """The next answer, or None if there is none by `until_s`."""

        def attend() -> None:
            # The question whether to restart is asked while the trip still stands.
            if prompt.kind != "restart" or self.controls.halt:
                self.check()
            if meanwhile:
                meanwhile()
            if self.operator:
                self.operator(prompt)
            if not prompt.answers:
                self.station.sleep(_ANSWER_TICK_S)

        self.controls.prompt = prompt
        try:
            self._in_real_time(lambda: not prompt.answers and self.station.now() < until_s, attend)
        finally:
            if prompt.kind != "collectors":
                self.controls.prompt = None
        answer = prompt.answers.popleft() if prompt.answers else None
        if answer and answer.action == "decline":
            raise Halt("aborted", _DECLINED)
        if answer and answer.action == "absent":
            raise Halt("interrupted", _NOBODY.format(question=prompt.text))
        return answer

    def confirm(self, text: Words, *, by_hand: bool = False) -> None:
        self.ask(Prompt("by_hand" if by_hand else "confirm", text))

    def _in_real_time(self, waiting: Callable[[], bool], step: Callable[[], None]) -> None:
        """The twin's clock must not race ahead while a person thinks."""
        clock = self.station.clock
        slowed = clock if isinstance(clock, SimClock) and self.operator is not simulated_operator else None
        speed = slowed.speed if slowed else None
        try:
            if slowed:
                slowed.speed = 1.0
            while waiting():
                step()
        finally:
            if slowed:
                slowed.speed = speed
