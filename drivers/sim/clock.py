"""Simulated time, which jumps to whatever is due next.

Tasks are greenlets that take turns in a fixed order, so a seed repeats a run exactly. The clock, its flags and its
tasks belong to one thread; other threads may only leave plain data for those tasks to find.
"""

import heapq
import math
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from itertools import count

from greenlet import getcurrent, greenlet


class _Sleeper:
    __slots__ = ("task",)

    def __init__(self, task: greenlet) -> None:
        self.task: greenlet | None = task


class SimClock:
    """With a `speed`, time passes at most that many times faster than real time; without one, as fast as it can."""

    def __init__(self, speed: float | None = None, start: datetime | None = None) -> None:
        self.speed = speed
        self._start = start or datetime.now(UTC)
        self._now = 0.0
        self._due: list[tuple[float, int, _Sleeper]] = []
        self._order = count()
        self._real_due = 0.0
        self._spawned: set[greenlet] = set()
        self._owner: greenlet | None = None

    def now(self) -> float:
        return self._now

    def utc(self) -> datetime:
        return self._start + timedelta(seconds=self._now)

    def sleep_until(self, deadline: float) -> None:
        if not self._due or deadline < self._due[0][0]:
            self._advance(deadline)
        else:
            self._suspend(_Sleeper(getcurrent()), deadline)

    def flag(self) -> "SimFlag":
        return SimFlag(self)

    def spawn(self, name: str, work: Callable[[], None]) -> "SimFlag":
        ended = self.flag()
        if getcurrent() not in self._spawned:
            self._owner = getcurrent()

        def run(*_: object) -> None:
            try:
                work()
            finally:
                ended.set()
                self._spawned.discard(task)
            # A greenlet that ends hands over to its parent; one that raises does so in the clock's owner.
            following = self._next()
            task.parent = following

        task = greenlet(run, self._owner)
        self._spawned.add(task)
        self._wake(_Sleeper(task), self._now)
        return ended

    def _wake(self, sleeper: _Sleeper, deadline: float) -> None:
        heapq.heappush(self._due, (max(deadline, self._now), next(self._order), sleeper))

    def _suspend(self, sleeper: _Sleeper, deadline: float) -> None:
        if deadline < math.inf:
            self._wake(sleeper, deadline)
        try:
            self._next().switch()
        finally:
            sleeper.task = None

    def _next(self) -> greenlet:
        while self._due:
            deadline, _, sleeper = heapq.heappop(self._due)
            if (task := sleeper.task) is not None:
                sleeper.task = None
                self._advance(deadline)
                return task
        raise RuntimeError("Every simulated task waits for another, and none can go on.")

    def _advance(self, deadline: float) -> None:
        if deadline <= self._now:
            return
        if speed := self.speed:
            real_now = time.perf_counter()
            self._real_due = max(self._real_due, real_now - 0.05) + (deadline - self._now) / speed
            if self._real_due > real_now + 0.002:
                time.sleep(self._real_due - real_now)
        self._now = deadline


class SimFlag:
    def __init__(self, clock: SimClock) -> None:
        self._clock = clock
        self._set = False
        self._sleepers: list[_Sleeper] = []

    def set(self) -> None:
        self._set = True
        for sleeper in self._sleepers:
            self._clock._wake(sleeper, 0.0)

    def clear(self) -> None:
        self._set = False

    def is_set(self) -> bool:
        return self._set

    def wait(self, timeout: float | None = None) -> bool:
        if not self._set:
            sleeper = _Sleeper(getcurrent())
            self._sleepers.append(sleeper)
            try:
                self._clock._suspend(sleeper, math.inf if timeout is None else self._clock.now() + timeout)
            finally:
                self._sleepers.remove(sleeper)
        return self._set
