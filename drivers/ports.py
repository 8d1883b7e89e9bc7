"""Serial ports and sockets behind one small interface. This is the only module that opens them."""

import errno
import os
import select
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Protocol
from urllib.parse import urlsplit

import serial

from drivers.errors import DriverError
from drivers.wiring import BusSetup

# An unplugged adapter raises SerialException or OSError, and on POSIX also termios.error, which is neither.
if sys.platform == "win32":
    _PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    _PORT_ERRORS = (OSError, termios.error)

# Changing a port's timeout reprograms the adapter, so it is set once, and longer waits are made of several.
_READ_TICK_S = 0.01
_WRITE_TIMEOUT_S = 0.5
_CONNECT_TIMEOUT_S = 2.0


class PortLost(DriverError):
    """The adapter was unplugged, or the connection closed."""


class PortInUse(DriverError):
    """Another program has locked the port."""


class Port(Protocol):
    def write(self, data: bytes) -> None: ...

    def read(self, wait_s: float) -> bytes:
        """Whatever has arrived, waiting about this long for a first byte."""

    def close(self) -> None: ...


OpenPort = Callable[[BusSetup], Port]


class SerialPort:
    def __init__(self, bus: BusSetup) -> None:
        if is_pseudo_terminal(bus.port):
            # They refuse parity and short bytes, and have no wire for these to matter on.
            bus = replace(bus, bytesize=8, parity="N")
        try:
            self._serial = serial.Serial(
                bus.port,
                bus.baudrate,
                bus.bytesize,
                bus.parity,
                bus.stopbits,
                timeout=_READ_TICK_S,
                write_timeout=_WRITE_TIMEOUT_S,
                exclusive=True,
            )
        except (*_PORT_ERRORS, ValueError, OverflowError) as error:
            raise _not_opened(bus, error) from None

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except _PORT_ERRORS as error:
            raise PortLost(str(error)) from None

    def read(self, wait_s: float) -> bytes:
        try:
            first = b""
            while wait_s > 0 and not (first := self._serial.read(1)):
                wait_s -= _READ_TICK_S
            waiting = self._serial.in_waiting
            return first + self._serial.read(waiting) if waiting else first
        except _PORT_ERRORS as error:
            raise PortLost(str(error)) from None

    def close(self) -> None:
        with suppress(*_PORT_ERRORS):
            self._serial.close()


class SocketPort:
    def __init__(self, bus: BusSetup) -> None:
        address = socket_address(bus.port)
        try:
            self._socket = socket.create_connection(address, _CONNECT_TIMEOUT_S)
        except (OSError, UnicodeError) as error:
            raise DriverError(
                f"{bus.port} could not be reached ({getattr(error, 'strerror', None) or error}). "
                "Check the address, the cable, and that no other program is connected to it."
            ) from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.settimeout(_WRITE_TIMEOUT_S)

    def write(self, data: bytes) -> None:
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise PortLost(str(error)) from None

    def read(self, wait_s: float) -> bytes:
        try:
            if not select.select([self._socket], [], [], max(wait_s, 0))[0]:
                return b""
            if data := self._socket.recv(4096):
                return data
        except OSError as error:
            raise PortLost(str(error)) from None
        raise PortLost("the other end closed the connection")

    def close(self) -> None:
        self._socket.close()


class RealPorts:
    """Opens a bus's port. An adapter that comes back under another number is found again by its lasting name."""

    def __init__(self, lasting_names: Path = Path("/dev/serial")) -> None:
        self._folder = lasting_names
        self._found: dict[str, str] = {}

    def __call__(self, bus: BusSetup) -> Port:
        if bus.port == "sim":
            raise DriverError(f'The bus {bus.name} has port = "sim". Use --sim, or name a real port in the config.')
        if "://" in bus.port:
            return SocketPort(bus)
        port = SerialPort(replace(bus, port=self._found.get(bus.port, bus.port)))
        self._found.setdefault(bus.port, lasting_name(bus.port, self._folder) or bus.port)
        return port


def lasting_name(port: str, folder: Path = Path("/dev/serial")) -> str | None:
    """The name that Linux keeps for an adapter across replugging: by its serial number, or else by its socket."""
    device = os.path.realpath(port)
    links = [*sorted(folder.glob("by-id/*")), *sorted(folder.glob("by-path/*"))]
    return next((str(link) for link in links if os.path.realpath(link) == device), None)


def is_pseudo_terminal(port: str) -> bool:
    return os.path.realpath(port).startswith(("/dev/pts/", "/dev/ttys"))


def socket_address(port: str) -> tuple[str, int]:
    with suppress(ValueError):
        url = urlsplit(port)
        number = url.port or (502 if url.scheme == "tcp" else None)
        if port.startswith(("tcp://", "socket://")) and url.hostname and number:
            return url.hostname, number
    raise DriverError(
        f"'{port}' is not a port. Write it like COM3, /dev/ttyUSB0, tcp://host:502 or socket://host:4001."
    )


def _not_opened(bus: BusSetup, error: Exception) -> DriverError:
    code = getattr(error, "errno", None)
    # On Windows, pyserial keeps only the text of the cause, and a port that is in use denies access.
    if code in (errno.EAGAIN, errno.EBUSY) or "PermissionError" in str(error):
        return PortInUse(
            f"{bus.port} is in use by another program. Close that program, or the other irribench, and try again."
        )
    if code == errno.ENOENT or "FileNotFoundError" in str(error):
        return DriverError(
            f"The port {bus.port} does not exist. Plug the adapter in; `irribench ports` lists the ports there are."
        )
    if code == errno.EACCES:
        return DriverError(
            f"This user may not open {bus.port}. Add the user to the port's group (often dialout) and log in again."
        )
    return DriverError(f"{bus.port} could not be opened at {bus.settings} ({error}). Check that it is a serial port.")
