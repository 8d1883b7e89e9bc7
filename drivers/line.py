"""Taking turns on one line: the silence between frames, waiting for bytes, and giving way to a stop."""

import math
from collections.abc import Callable

from drivers.clock import Clock
from drivers.ports import Port, PortLost
from drivers.wire_log import WireLog
from drivers.wiring import BusSetup

_SLICE_S = 0.075
# Even a stop lets a prompt instrument finish its reply, or the two would collide.
_COURTESY_S = 0.15
_LEAST_SILENCE_S = 0.00175


class NoAnswer(Exception):
    """No reply came that can be trusted. `asked` is false if the instrument was not even in step to be asked."""

    def __init__(self, *, asked: bool = True, garbled: bool = False) -> None:
        self.asked = asked
        self.garbled = garbled


class Interrupted(NoAnswer):
    """The wait was cut short for something more urgent."""


class Line:
    """Everything that arrives goes to `on_bytes`, whoever is being waited for."""

    def __init__(self, bus: BusSetup, clock: Clock) -> None:
        self.bus = bus
        self.clock = clock
        self.character_s = bus.character_s
        self.port: Port | None = None
        self.log: WireLog | None = None
        self.on_bytes: Callable[[bytes], None] = lambda data: None
        self.must_give_way: Callable[[], bool] = lambda: False
        self.silent_instruments: set[object] = set()
        # The config gives the first belief. Every read then shows the truth, since its echo is no valid reply.
        self.echoes = bus.echo
        self.sent_s = -math.inf
        self.heard_s = -math.inf
        silence_s = max(3.5 * self.character_s, _LEAST_SILENCE_S) if self.character_s else 0.0
        self._gap_s = max(silence_s, bus.pause_s)

    def clear_way(self) -> None:
        """Take in whatever is still arriving, and keep the silence after it. A line that babbles is talked over."""
        give_up_s = self.clock.now() + _COURTESY_S
        while True:
            self.clock.sleep_until(self.heard_s + self._gap_s)
            if not self._receive(0.0) or self.heard_s > give_up_s:
                return

    def send(self, frame: bytes) -> None:
        self.sent_s = self.clock.now()
        self._open_port().write(frame)
        if self.log:
            self.log.note(self.bus.name, ">", frame)

    def listen(self, deadline_s: float) -> bool:
        """Wait a short while for bytes. False once the deadline has passed."""
        now = self.clock.now()
        if now >= deadline_s - 1e-9:
            return False
        if now - self.sent_s >= _COURTESY_S and self.must_give_way():
            raise Interrupted
        self._receive(min(_SLICE_S, deadline_s - now))
        return True

    def close(self) -> None:
        port, self.port = self.port, None
        if port:
            port.close()

    def _receive(self, wait_s: float) -> bool:
        if not (data := self._open_port().read(wait_s)):
            return False
        self.heard_s = self.clock.now()
        if self.log:
            self.log.note(self.bus.name, "<", data)
        self.on_bytes(data)
        return True

    def _open_port(self) -> Port:
        if self.port is None:
            raise PortLost("the port is closed")
        return self.port
