"""The one clock. Whatever waits or runs alongside goes through it, so that the same code runs in simulated time."""

import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Protocol


class Flag(Protocol):
    """The part of `threading.Event` that both clocks offer."""

    def set(self) -> None: ...

    def clear(self) -> None: ...

    def is_set(self) -> bool: ...

    def wait(self, timeout: float | None = None) -> bool: ...


class Clock(Protocol):
    def now(self) -> float:
        """Monotonic seconds."""

    def utc(self) -> datetime: ...

    def sleep_until(self, deadline: float) -> None: ...

    def flag(self) -> Flag: ...

    def spawn(self, name: str, work: Callable[[], None]) -> Flag:
        """Run `work` alongside the caller. The flag is set when it has ended. Never wait while holding a lock."""


class RealClock:
    def now(self) -> float:
        # Before Python 3.13, time.monotonic ticks only every 16 ms on Windows.
        return time.perf_counter()

    def utc(self) -> datetime:
        return datetime.now(UTC)

    def sleep_until(self, deadline: float) -> None:
        if (left := deadline - self.now()) > 0:
            time.sleep(left)

    def flag(self) -> Flag:
        return threading.Event()

    def spawn(self, name: str, work: Callable[[], None]) -> Flag:
        ended = threading.Event()

        def run() -> None:
            try:
                work()
            finally:
                ended.set()

        # A daemon cannot outlive the program and go on feeding a drive's watchdog.
        threading.Thread(target=run, name=name, daemon=True).start()
        return ended
