"""The commands under way on one line, and which of them goes next."""

import math
from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from drivers.clock import Clock, Flag
from drivers.instrument import Instrument
from drivers.modbus.drive import Drive
from drivers.modbus.instrument import ModbusInstrument
from drivers.modbus.outputs import Outputs

CONFIRM_WITHIN_S = 3.0
_LEAST_LEVEL_INTERVAL_S = 0.1
_BACKGROUND_PAUSE_S = 0.5
_LONGEST_DELAY_S = 1.0


class Rank(IntEnum):
    STOP_DRIVE = 0
    STOP_OUTPUT = 1
    URGENT = 2
    ROUTINE = 3


@dataclass(eq=False)
class Ticket:
    """How a worker answers a caller that waits."""

    done: Flag
    result: Any = None
    trouble: str | None = None
    interruptions: int = 0

    def resolve(self, result: Any = None, trouble: str | None = None) -> None:
        self.result, self.trouble = result, trouble
        self.done.set()


@dataclass(eq=False)
class Task:
    actuator: Drive | Outputs
    target: str
    steps: Generator[float, None, Any]
    rank: Rank
    purpose: str
    due_s: float
    deadline_s: float = math.inf
    last_step_s: float = -math.inf
    tickets: list[Ticket] = field(default_factory=list)


class Actuation:
    """A target is a drive or a board by its name, or one output as `board.channel`. Each has at most one task."""

    def __init__(self, instruments: Iterable[Instrument], clock: Clock) -> None:
        self._clock = clock
        self.tasks: dict[str, Task] = {}
        self.actuators: dict[str, Drive | Outputs] = {}
        for instrument in instruments:
            if isinstance(instrument, ModbusInstrument) and instrument.model.kind != "sensor":
                drive = instrument.model.drive
                self.actuators[instrument.setup.name] = Drive(instrument, drive) if drive else Outputs(instrument)
        self._fed_by_writes = {
            name: drive for name, drive in self.actuators.items() if isinstance(drive, Drive) and drive.needs_writes
        }

    def set_level(self, target: str, level: float) -> None:
        name, _, channel = target.partition(".")
        actuator, task = self.actuators[name], self.tasks.get(target)
        if self._is_stopping(target):
            return
        if isinstance(actuator, Drive):
            actuator.level = level
        else:
            actuator.levels[channel] = level
        if task and task.purpose == "follow":
            if isinstance(actuator, Outputs) or actuator.has_started:
                task.due_s = min(task.due_s, max(self._clock.now(), task.last_step_s + _LEAST_LEVEL_INTERVAL_S))
            return
        steps = actuator.running() if isinstance(actuator, Drive) else actuator.following(channel)
        self._begin(Task(actuator, target, steps, Rank.ROUTINE, "follow", self._clock.now()))

    def switch(self, target: str, on: bool, ticket: Ticket) -> None:
        name, _, channel = target.partition(".")
        board, now = self.actuators[name], self._clock.now()
        if isinstance(board, Drive) or self._is_stopping(target):
            ticket.resolve(trouble="It is being made safe.")
            return
        steps = board.switching(channel, on)
        self._begin(Task(board, target, steps, Rank.URGENT, "switch", now, now + CONFIRM_WITHIN_S, tickets=[ticket]))

    def stop(self, target: str, ticket: Ticket | None = None) -> None:
        name, _, channel = target.partition(".")
        actuator, now = self.actuators[name], self._clock.now()
        if (under_way := self._is_stopping(target)) is None:
            if isinstance(actuator, Drive):
                steps, rank = actuator.stopping(), Rank.STOP_DRIVE
            else:
                steps = actuator.stopping([channel] if channel else actuator.instrument.setup.channels)
                rank = Rank.STOP_OUTPUT
            under_way = Task(actuator, target, steps, rank, "stop", now, now + CONFIRM_WITHIN_S)
            self._begin(under_way)
        if ticket:
            under_way.tickets.append(ticket)

    def stop_all(self) -> None:
        for name in self.actuators:
            self.stop(name)

    def keep_fed(self) -> None:
        for name, drive in self._fed_by_writes.items():
            if name not in self.tasks:
                self._begin(Task(drive, name, drive.idling(), Rank.ROUTINE, "idle", self._clock.now()))

    def abandon(self, trouble: str, *, above: Rank | None = None) -> None:
        for task in list(self.tasks.values()):
            if above is None or task.rank > above:
                self._end(task, trouble=trouble)

    def next_task(self, now: float) -> Task | None:
        """The most urgent that is due, or else the soonest."""
        if not self.tasks:
            return None
        return min(self.tasks.values(), key=lambda task: (task.rank if task.due_s <= now else len(Rank), task.due_s))

    def outranks(self, rank: Rank, now: float) -> bool:
        """Whether a wait at this rank should be cut short. A drive is fed in time, however long the timeouts."""
        return any(
            (task.rank < rank and task.due_s <= now) or (rank is Rank.ROUTINE and task.due_s + _LONGEST_DELAY_S <= now)
            for task in self.tasks.values()
        )

    @property
    def is_urgent(self) -> bool:
        return any(task.rank < Rank.ROUTINE for task in self.tasks.values())

    def step(self, task: Task) -> None:
        try:
            pause_s = next(task.steps)
        except StopIteration as ended:
            self._end(task, ended.value)
            return
        except Exception as error:
            self._end(task, trouble=f"The command failed: {error}.")
            raise
        task.last_step_s = now = self._clock.now()
        task.rank = max(task.rank, Rank.URGENT)
        task.due_s = now + pause_s
        if now < task.deadline_s:
            return
        if task.purpose != "stop":
            self._end(task, trouble=task.actuator.trouble)
            return
        # The callers are told, and the stop is still repeated, for an actuator that comes back.
        task.rank, task.due_s = Rank.ROUTINE, now + _BACKGROUND_PAUSE_S
        while task.tickets:
            task.tickets.pop().resolve(trouble=task.actuator.trouble)

    def _is_stopping(self, target: str) -> Task | None:
        for task in (self.tasks.get(target.partition(".")[0]), self.tasks.get(target)):
            if task and task.purpose == "stop" and task.rank < Rank.ROUTINE:
                return task
        return None

    def _begin(self, task: Task) -> None:
        board = task.target.partition(".")[0]
        for old in list(self.tasks.values()):
            if old.target in (task.target, board) or old.target.partition(".")[0] == task.target:
                if old.purpose == task.purpose == "stop":
                    task.tickets, old.tickets = task.tickets + old.tickets, []
                self._end(old, trouble="A later command took its place.")
        self.tasks[task.target] = task

    def _end(self, task: Task, result: Any = None, trouble: str | None = None) -> None:
        del self.tasks[task.target]
        for ticket in task.tickets:
            ticket.resolve(result, trouble)
