"""What can go wrong on a simulated line."""

from collections.abc import Sequence
from random import Random
from typing import Literal, Protocol, get_args

Spoiling = Literal["late", "very_late", "lost", "noise", "corrupt", "split", "cut"]
SPOILINGS: tuple[Spoiling, ...] = get_args(Spoiling)
_USB_BATCH_S = (0.016, 0.05)


class UnpluggingPlan(Protocol):
    @property
    def bus(self) -> str: ...
    @property
    def at(self) -> float: ...
    @property
    def lasts(self) -> float: ...


class FaultPlan(Protocol):
    """The config's `[sim.faults]`. It also has the share of replies that each Spoiling hits, under that name."""

    @property
    def echo(self) -> bool: ...
    @property
    def deaf_for(self) -> float: ...
    @property
    def dead(self) -> Sequence[str]: ...
    @property
    def word_swapped(self) -> Sequence[str]: ...
    @property
    def off_by_one(self) -> Sequence[str]: ...
    @property
    def watchdog_off(self) -> Sequence[str]: ...
    @property
    def unplug(self) -> Sequence[UnpluggingPlan]: ...


def spoil(reply: bytes, how: Spoiling, timeout_s: float, random: Random) -> list[tuple[float, bytes]]:
    """The pieces that arrive in the reply's place, each with its extra delay."""
    middle = random.randrange(1, len(reply))
    match how:
        case "late":
            return [(timeout_s * random.uniform(1.05, 2.0), reply)]
        case "very_late":
            return [(timeout_s * random.uniform(3.0, 15.0), reply)]
        case "lost":
            return []
        case "noise":
            return [(0.0, random.choice((b"\x00", b"\xff", b"\x00\xff")) + reply + random.choice((b"", b"\x00")))]
        case "corrupt":
            # The top bit too, as a parity error would show it: a line of text has no other way to tell.
            damaged = reply[middle] ^ random.randrange(128, 256)
            return [(0.0, reply[:middle] + bytes([damaged]) + reply[middle + 1 :])]
        case "split":
            return [(0.0, reply[:middle]), (random.uniform(*_USB_BATCH_S), reply[middle:])]
        case "cut":
            return [(0.0, reply[:middle])]
