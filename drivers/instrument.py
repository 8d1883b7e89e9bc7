"""What a port's worker needs of an instrument, whatever its protocol."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from drivers.line import Interrupted, Line, NoAnswer
from drivers.reading import Quality, Reading
from drivers.vetting import Vetting
from drivers.wiring import InstrumentSetup

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Identity:
    """`problem` is set if the instrument cannot be read at all. `warnings` name settings that spoil its readings."""

    serial: str | None = None
    firmware: str | None = None
    problem: str | None = None
    warnings: tuple[str, ...] = ()


@dataclass(eq=False)
class Turn:
    """When one request is next due."""

    period_s: float
    due_s: float = 0.0
    misses: int = 0
    has_worked: bool = False

    def succeeded(self, now: float) -> None:
        self.misses, self.has_worked = 0, True
        self.due_s = max(self.due_s + self.period_s, now) if now - self.due_s < 1 else now + self.period_s

    def refused(self, now: float) -> None:
        self.due_s = now + max(self.period_s, 0.05)

    def missed(self, now: float, failure: NoAnswer) -> None:
        """A request that a living instrument keeps ignoring costs a timeout each time, so it is made less often."""
        self.misses += failure.asked
        if failure.asked and self.misses > 3:
            self.due_s = now + min(0.25 * 2 ** min(self.misses - 4, 8), 1.0 if self.has_worked else 60.0)
        elif failure.asked:
            self.due_s = now
        else:
            self.due_s = now + min(max(self.period_s, 0.05), 1.0)


class Instrument(ABC):
    def __init__(self, setup: InstrumentSetup, line: Line) -> None:
        self.setup = setup
        self.due_s = 0.0
        self.line = line
        self._vetting = Vetting(setup)

    @abstractmethod
    def poll(self) -> list[Reading]:
        """Read whatever is most overdue, and move `due_s` on."""

    @abstractmethod
    def identify(self) -> Identity: ...

    @abstractmethod
    def read_serial(self) -> str | None:
        """One try, which may raise NoAnswer. None if the instrument does not tell."""

    @abstractmethod
    def zero(self) -> None: ...

    @abstractmethod
    def restart(self) -> None:
        """The port has been opened again."""

    def without_value(self, quality: Quality, detail: str, channels: Iterable[str] | None = None) -> list[Reading]:
        now = self.line.clock.now()
        return [self._vetting.bad(name, now, quality, detail) for name in channels or self.setup.channels]

    def unanswered(self, failure: NoAnswer, channels: Iterable[str] | None = None) -> list[Reading]:
        return self.without_value(Quality.GARBLED if failure.garbled else Quality.TIMEOUT, self.why(failure), channels)

    def why(self, failure: NoAnswer) -> str:
        bus = self.setup.bus
        if failure.garbled:
            return f"{self.setup} sent a garbled reply. Check the cable's shield and that it is set to {bus.settings}."
        cure = "its address" if bus.is_modbus_tcp else f"the wires, its address, and that it is set to {bus.settings}"
        return f"{self.setup} did not answer in {bus.timeout_s:g} s. Check its power, {cure}."

    def persist(self, attempt: Callable[[], Answer], for_s: float) -> Answer:
        """Try again until there is an answer, at least twice, for about so long."""
        clock = self.line.clock
        deadline_s, is_retry = clock.now() + for_s, False
        while True:
            try:
                return attempt()
            except Interrupted:
                raise
            except NoAnswer:
                if is_retry and clock.now() >= deadline_s:
                    raise
                is_retry = True
                self.line.listen(clock.now() + 0.05)
