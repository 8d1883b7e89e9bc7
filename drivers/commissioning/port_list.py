"""The serial ports of this computer, without opening any."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from serial.tools.list_ports import comports

from drivers.ports import lasting_name


@dataclass(frozen=True)
class ListedPort:
    port: str
    description: str | None
    serial: str | None
    lasting_name: str | None


def list_ports() -> list[ListedPort]:
    return [
        ListedPort(
            found.device,
            None if found.description == "n/a" else found.description,
            found.serial_number,
            lasting_name(found.device),
        )
        for found in sorted(comports())
    ]


def other_users(port: str, processes: Path = Path("/proc")) -> list[str]:
    """The programs that hold a port open. On Linux they can, since its lock binds only those that ask for it."""
    device, users = os.path.realpath(port), []
    for process in processes.glob("[0-9]*") if "://" not in port else ():
        with suppress(OSError):
            opened = {os.path.realpath(link) for link in (process / "fd").iterdir()}
            # Whatever serves a pseudo-terminal holds both of its ends.
            serves_it = any(name.endswith("/ptmx") for name in opened)
            if device in opened and not serves_it and process.name != str(os.getpid()):
                users.append(f"{(process / 'comm').read_text(encoding='utf-8').strip()} (process {process.name})")
    return users
