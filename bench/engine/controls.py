"""How a front steers a run and watches it. Any thread, or a signal handler, may use this."""

from collections import deque
from dataclasses import dataclass
from typing import TYPE_CHECKING

from protocols.record import Key, Status
from protocols.wording import Text, Words

if TYPE_CHECKING:
    from bench.engine.prompts import Prompt
    from bench.engine.station import Station
    from bench.engine.steps import SetPoint


class Halt(BaseException):
    """Ends the run. It is no `Exception`, so a script's `except Exception` cannot swallow it."""

    def __init__(self, status: Status, reason: Words) -> None:
        super().__init__(str(reason))
        self.status, self.reason = status, reason


class Trip(Halt):
    """An interlock or a lost instrument. The run may go on once a person confirms."""

    def __init__(self, code: str, reason: Words, status: Status = "failed") -> None:
        super().__init__(status, reason)
        self.code = code


class Skip(BaseException):
    """The present point cannot or should not be measured."""

    def __init__(self, reason: Words) -> None:
        super().__init__(str(reason))
        self.reason = reason


@dataclass
class Progress:
    """Where the run stands. `ends_s` is the bench time at which the present hold, measurement or collection ends.

    While there is a `key`, `point` is its name as a technician says it. `revision` rises whenever the store changes.
    """

    phase: str = "starting"
    specimen: str = ""
    key: Key | None = None
    point: str = ""
    set_point: "SetPoint | None" = None
    steady: bool = False
    ends_s: float | None = None
    points_done: int = 0
    points_planned: int = 0
    planned_s_left: float = 0.0
    point_began_s: float = 0.0
    point_planned_s: float = 0.0
    revision: int = 0


class Controls:
    def __init__(self) -> None:
        self.progress = Progress()
        self.warnings: list[str] = []
        self.run: str | None = None
        self.station: Station | None = None
        self.prompt: Prompt | None = None
        self.halt: Halt | None = None
        self.paused = False
        self.skip_reason: str | None = None
        self.redos: deque[tuple[Key, str]] = deque()
        self.notes: deque[str] = deque()

    def seconds_left(self) -> float:
        """The plan's time for the points to come, less what has passed of the present one."""
        progress = self.progress
        passed_s = self.station.now() - progress.point_began_s if self.station else 0.0
        return max(progress.planned_s_left - min(passed_s, progress.point_planned_s), 0.0)

    def stop(self, reason: Words | None = None, status: Status = "aborted") -> None:
        """Make the bench safe and end the run. The supervisor acts on it within a tenth of a second."""
        self.halt = self.halt or Halt(status, reason or Text("Stopped by the operator.", "Parado pelo operador."))

    def pause(self) -> None:
        """Hold the pressure with the collection closed."""
        self.paused = True

    def go_on(self) -> None:
        self.paused = False

    def skip(self, reason: str) -> None:
        self.skip_reason = reason

    def redo(self, key: Key, reason: str) -> None:
        """Measure a finished point again, once the present one is done."""
        self.redos.append((key, reason))

    def note(self, text: str) -> None:
        self.notes.append(text)
