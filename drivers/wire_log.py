"""A text file of every byte sent and received."""

import threading
from contextlib import suppress
from pathlib import Path

from drivers.clock import Clock
from drivers.errors import DriverError


class WireLog:
    def __init__(self, path: Path, clock: Clock) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        try:
            self._file = path.open("a", encoding="utf-8", buffering=1)
        except OSError as error:
            raise DriverError(f"The wire log {path} could not be opened: {error.strerror}.") from None

    def note(self, bus: str, direction: str, data: bytes) -> None:
        stamp = self._clock.utc().isoformat(timespec="milliseconds")
        # A full disk must not keep a stop command off the wire.
        with self._lock, suppress(OSError, ValueError):
            self._file.write(f"{stamp} {bus} {direction} {data.hex(' ').upper()}\n")

    def close(self) -> None:
        with self._lock, suppress(OSError):
            self._file.close()
