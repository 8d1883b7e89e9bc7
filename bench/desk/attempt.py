"""One go at a run, as a front watches it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from itertools import takewhile
from typing import TYPE_CHECKING

from bench.config.file import Config
from bench.config.roles import is_manual
from bench.desk.archive import RunView, load_view, view_of
from bench.engine.controls import Controls
from bench.engine.prompts import Operator, Prompt, simulated_operator
from bench.trouble import sentence
from drivers.sim.clock import SimClock
from protocols.record import Job

if TYPE_CHECKING:
    from bench.engine.run import Outcome

Launch = Callable[[Controls, Operator], "Outcome"]

_LOOK_S = 0.2
# However long the results take, working them out gets at most a quarter of the time.
_REST_OVER_WORK = 3.0


class Attempt:
    """`view` follows the store. Once `done`, there is an `outcome`, or else a `problem` that kept the run from one.

    On the twin, the simulated operator answers everything while `unattended` is set.
    """

    def __init__(self, config: Config, title: str, job: Job, launch: Launch, *, on_twin: bool) -> None:
        self.title, self.job, self.on_twin = title, job, on_twin
        self.controls = Controls()
        self.view: RunView | None = None
        self.outcome: Outcome | None = None
        self.problem = ""
        self.done = False
        self.unattended = False
        self.speed: float | None = None
        self._config, self._launch = config, launch
        self._delegated: Prompt | None = None

    @property
    def question(self) -> Prompt | None:
        """The prompt that waits for a person."""
        prompt = self.controls.prompt
        return None if prompt is None or self.done or (self.unattended and prompt.kind != "restart") else prompt

    @property
    def safe_state(self) -> str:
        """How the bench was left when the run ended."""
        events = self.outcome.record.events if self.outcome else ()
        said = [str(event.text) for event in takewhile(lambda event: event.kind == "safe-state", reversed(events))]
        by_hand = not self.on_twin and any(map(is_manual, self._config.roles.get("pump", ())))
        return " ".join(["Stop the pump by hand."] * by_hand + said)

    def delegate(self, prompt: Prompt) -> None:
        """Let the simulated operator answer this one."""
        self._delegated = prompt if self.on_twin else None

    def keep_pace(self) -> None:
        """Bring the twin to `speed`, except while the engine holds it at real time for a person."""
        controls, station = self.controls, self.controls.station
        if station and isinstance(station.clock, SimClock) and not controls.prompt and not controls.paused:
            station.clock.speed = self.speed

    @property
    def went_well(self) -> bool:
        outcome = self.outcome
        if outcome is None or any(event.code == "unconfirmed" for event in outcome.record.events):
            return False
        return outcome.record.status == "completed" and outcome.results.get("conforms") is not False

    def perform(self) -> None:
        """Run it to its end, on the desk's thread."""
        ended = threading.Event()
        follower = threading.Thread(target=self._follow, args=[ended], name="live results", daemon=True)
        follower.start()
        try:
            try:
                if self.controls.halt is None:
                    self.outcome = self._launch(self.controls, self._stand_in)
            finally:
                ended.set()
                follower.join()
            self.problem = "" if self.outcome else "It was stopped before it began."
            self.view = view_of(self.outcome.record, self.outcome.results) if self.outcome else None
        except Exception as error:
            self.problem = sentence(error)
        finally:
            self.done = True

    def _stand_in(self, prompt: Prompt) -> None:
        if not self.on_twin or prompt.kind == "restart":
            return
        # Collectors that were filled in on request are left on show until the person ends the entry.
        if self.unattended or (prompt is self._delegated and (prompt.kind != "collectors" or prompt.unanswered())):
            simulated_operator(prompt)

    def _follow(self, ended: threading.Event) -> None:
        seen, rest_s = -1, _LOOK_S
        while not ended.wait(rest_s):
            run, revision, began_s = self.controls.run, self.controls.progress.revision, time.thread_time()
            if run and revision != seen:
                seen = revision
                try:
                    self.view, self.problem = load_view(self._config, run), ""
                except Exception as error:
                    # The run goes on: its points are stored, whatever the screen can make of them.
                    self.view, self.problem = None, sentence(error)
            rest_s = max(_LOOK_S, _REST_OVER_WORK * (time.thread_time() - began_s))
