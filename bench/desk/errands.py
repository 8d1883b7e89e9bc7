"""Slow work, such as a PDF or a fit, done in order and away from the screen's thread."""

import threading
from collections.abc import Callable
from queue import SimpleQueue


class Errands:
    """Its thread is a daemon, so an errand that never ends cannot keep the program alive."""

    def __init__(self) -> None:
        self._waiting: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._work, name="errands", daemon=True)

    def open(self) -> None:
        self._thread.start()

    def add(self, errand: Callable[[], None]) -> None:
        self._waiting.put(errand)

    def close(self) -> None:
        self._waiting.put(None)

    def _work(self) -> None:
        while errand := self._waiting.get():
            errand()
