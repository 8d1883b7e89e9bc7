"""Turns every way of ending the process into an orderly stop."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from bench.catalogue import LAB_MODULE_PREFIX
from bench.engine.controls import Halt
from protocols.record import Status

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK") if hasattr(signal, name)
]
_CONSOLE_CLOSING = (2, 5, 6)  # Windows: the window was closed, the user logs off, the system shuts down.
_CONSOLE_GRACE_S = 4.0

Stop = Callable[[str, Status], None]


@contextmanager
def stopping_on_signals(stop: Stop) -> Iterator[None]:
    """Call `stop(reason, status)` on a signal. However many come, none interrupts the way to the safe state."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    finished = threading.Event()

    def on_signal(number: int, frame: FrameType | None) -> None:
        status: Status = "aborted" if number == signal.SIGINT else "interrupted"
        reason = "Stopped by Ctrl+C." if number == signal.SIGINT else f"Stopped by {signal.Signals(number).name}."
        stop(reason, status)
        # A lab's script that sleeps or loops by itself would never come back to the engine.
        if frame and frame.f_globals.get("__name__", "").startswith(LAB_MODULE_PREFIX):
            raise Halt(status, reason)

    previous = {number: signal.signal(number, on_signal) for number in _SIGNALS}
    try:
        with _on_console_event(console_handler(stop, finished)):
            yield
    finally:
        finished.set()
        for number, handler in previous.items():
            signal.signal(number, handler)


def console_handler(stop: Stop, finished: threading.Event) -> Callable[[int], bool]:
    """Windows ends the process as soon as this returns, so it waits for the safe state."""

    def on_event(event: int) -> bool:
        if event not in _CONSOLE_CLOSING:
            return False
        stop("The console window was closed.", "interrupted")
        finished.wait(_CONSOLE_GRACE_S)
        return True

    return on_event


@contextmanager
def _on_console_event(handler: Callable[[int], bool]) -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        callback = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handler)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, False)
    else:
        yield
