"""Writes a run to the store as it happens."""

import threading
from collections import deque
from collections.abc import Iterable

from bench.engine.controls import Controls
from bench.engine.feed import Feed
from bench.store.codec import to_json
from bench.store.ledger import Entry, Ledger
from bench.store.readings import Sample, pack
from bench.store.runs import apply_amendment
from protocols.record import Amendment, Event, Key, Point, Status
from protocols.wording import Words

_TOLD = ("deviation", "trip")


class Journal:
    """Whatever is written takes the readings before it along, so a stored point always has its raw readings."""

    def __init__(
        self,
        ledger: Ledger,
        run: str,
        feed: Feed,
        controls: Controls,
        points: Iterable[Point] = (),
        events: Iterable[Event] = (),
    ) -> None:
        self.points: dict[Key, Point] = {point.key: point for point in points}
        self._ledger, self._run, self._feed, self._controls = ledger, run, feed, controls
        self._remarks = {(event.kind, event.text) for event in events}
        self._waiting: deque[Sample] = deque()
        self._unwritten: list[Sample] = []
        self._lock = threading.Lock()

    def take(self, sample: Sample) -> None:
        self._waiting.append(sample)

    def flush(self, *entries: tuple[str, object]) -> None:
        """If the write fails, the readings are kept for the next one."""
        with self._lock:
            self._unwritten += [self._waiting.popleft() for _ in range(len(self._waiting))]
            readings = [("readings", pack(self._unwritten))] if self._unwritten else []
            if readings or entries:
                self._ledger.append(*(Entry(kind, self._run, body) for kind, body in [*readings, *entries]))
            self._unwritten = []
            self._controls.progress.revision += bool(entries)

    def add_points(self, *points: Point) -> None:
        self.flush(*(("point", to_json(point)) for point in points))
        self.points.update((point.key, point) for point in points)

    def amend(self, amendment: Amendment) -> None:
        self.flush(("amendment", to_json(amendment)))
        apply_amendment(self.points, amendment)

    def event(self, kind: str, text: Words, *, key: Key | None = None, code: str = "") -> None:
        # Calibrations were warned of before the run began.
        if kind in _TOLD and code != "calibration":
            self._controls.warnings.append(str(text))
        self.flush(("event", to_json(Event(kind, text, round(self._feed.now(), 3), key, code))))

    def remark(self, kind: str, text: Words, *, key: Key | None = None, code: str = "") -> None:
        """An event that is recorded once, however often the script or the engine comes past it."""
        if (kind, text) not in self._remarks:
            self._remarks.add((kind, text))
            self.event(kind, text, key=key, code=code)

    def status(self, status: Status, reason: str = "") -> None:
        self.flush(("status", status_body(status, self._feed.now(), reason)))


def status_body(status: Status, time_s: float, reason: str = "") -> dict[str, object]:
    return {"status": status, "time_s": round(time_s, 3), "reason": reason}
