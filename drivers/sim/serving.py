"""A simulated line on a real port, for another process to open."""

import os
import select
import socket
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from drivers.clock import Clock
from drivers.sim.line import SimLine

_LONGEST_WAIT_S = 0.05


class _Outlet(Protocol):
    name: str

    def receive(self, wait_s: float) -> bytes: ...

    def send(self, data: bytes) -> None: ...

    def set_plugged(self, plugged: bool) -> None: ...


class _Socket:
    """A loopback socket. Like a serial server, it takes one client at a time."""

    def __init__(self, scheme: str) -> None:
        self._number = 0
        self._listener: socket.socket | None = None
        self._client: socket.socket | None = None
        self.set_plugged(True)
        self.name = f"{scheme}://127.0.0.1:{self._number}"

    def receive(self, wait_s: float) -> bytes:
        ready = select.select([end for end in (self._client, self._listener) if end], [], [], wait_s)[0]
        if self._client and self._client in ready:
            with suppress(OSError):
                if data := self._client.recv(4096):
                    return data
            self._hang_up()
        elif self._listener and ready:
            with suppress(OSError):
                self._admit(self._listener.accept()[0])
        return b""

    def _admit(self, client: socket.socket) -> None:
        if self._client:
            client.close()
            return
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.setblocking(False)
        self._client = client

    def send(self, data: bytes) -> None:
        if self._client:
            with suppress(OSError):
                self._client.send(data)

    def set_plugged(self, plugged: bool) -> None:
        if plugged and not self._listener:
            self._listener = socket.create_server(("127.0.0.1", self._number))
            self._number = self._listener.getsockname()[1]
        elif self._listener and not plugged:
            self._hang_up()
            self._listener.close()
            self._listener = None

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None


if sys.platform != "win32":
    import tty

    class _PseudoTerminal:
        """Named by a link, which leads to a new terminal after replugging, as an adapter's lasting name does."""

        def __init__(self, link: Path) -> None:
            self.name = str(link)
            self._link = link
            self._ends: tuple[int, ...] = ()
            self.set_plugged(True)

        def receive(self, wait_s: float) -> bytes:
            with suppress(BlockingIOError):
                if select.select(self._ends[:1], [], [], wait_s)[0]:
                    return os.read(self._ends[0], 4096)
            return b""

        def send(self, data: bytes) -> None:
            # With nobody reading, a stream fills the terminal, and the rest is lost as it would be on a wire.
            with suppress(BlockingIOError):
                os.write(self._ends[0], data)

        def set_plugged(self, plugged: bool) -> None:
            if plugged and not self._ends:
                # The far end stays open here too, or this one would fail between clients.
                self._ends = os.openpty()
                tty.setraw(self._ends[1])
                os.set_blocking(self._ends[0], False)
                self._link.symlink_to(os.ttyname(self._ends[1]))
            elif self._ends and not plugged:
                self._link.unlink(missing_ok=True)
                for end in self._ends:
                    os.close(end)
                self._ends = ()


def _outlet(line: SimLine, link: Path | None) -> _Outlet:
    if line.bus.is_modbus_tcp:
        return _Socket("tcp")
    if sys.platform != "win32" and link and not line.bus.port.startswith("socket://"):
        with suppress(OSError):
            return _PseudoTerminal(link)
    return _Socket("socket")


class ServedLine:
    """On a pseudo-terminal that `link` leads to, or failing that on a loopback socket. `lock` guards the plant."""

    def __init__(self, line: SimLine, clock: Clock, lock: threading.Lock, link: Path | None) -> None:
        self._line = line
        self._clock = clock
        self._lock = lock
        self._outlet = _outlet(line, link)
        self.port = self._outlet.name
        self._is_closing = False
        self._ended = clock.spawn(f"serving {line.bus.name}", self._serve)

    def close(self) -> None:
        self._is_closing = True
        self._ended.wait(2.0)

    def _serve(self) -> None:
        line, clock, outlet = self._line, self._clock, self._outlet
        try:
            while not self._is_closing:
                outlet.set_plugged(plugged := not line.is_unplugged(clock.now()))
                if not plugged:
                    clock.sleep_until(clock.now() + _LONGEST_WAIT_S)
                    continue
                if data := outlet.receive(min(max(line.next_event_s() - clock.now(), 0.0), _LONGEST_WAIT_S)):
                    heard_s = clock.now() + len(data) * line.character_s
                    clock.sleep_until(heard_s)
                    with self._lock:
                        line.hear(data, heard_s)
                with self._lock:
                    reply = line.arrived(clock.now())
                if reply:
                    outlet.send(reply)
        finally:
            outlet.set_plugged(False)
