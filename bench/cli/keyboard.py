"""Lines from standard input, without ever blocking the engine."""

import os
import sys
import threading
from collections import deque
from contextlib import suppress


class Keyboard:
    """A line is None once the input has ended."""

    def __init__(self) -> None:
        self.lines: deque[str | None] = deque()
        self.is_terminal = sys.stdin is not None and sys.stdin.isatty()
        self._listening = False

    def listen(self) -> None:
        if not self._listening:
            self._listening = True
            threading.Thread(target=self._read, name="keyboard", daemon=True).start()

    def forget_typing(self) -> None:
        """A stray Enter must not answer the next question. Piped answers are meant, and are kept."""
        if not self.is_terminal:
            return
        _flush_terminal()
        while self.lines and self.lines[0] is not None:
            self.lines.popleft()

    def _read(self) -> None:
        # A thread that waits inside sys.stdin holds its lock, which aborts the interpreter at exit.
        rest = b""
        try:
            while chunk := os.read(sys.stdin.fileno(), 4096):
                *whole, rest = (rest + chunk).split(b"\n")
                self.lines.extend(line.decode(errors="replace").strip() for line in whole)
            if rest:
                self.lines.append(rest.decode(errors="replace").strip())
        except (OSError, ValueError, AttributeError):
            pass
        self.lines.append(None)


def _flush_terminal() -> None:
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with suppress(termios.error):
            termios.tcflush(sys.stdin.fileno(), termios.TCIFLUSH)
