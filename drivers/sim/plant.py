"""What a simulated instrument is attached to."""

from collections.abc import Callable
from typing import Protocol


class Plant(Protocol):
    def sense(self, channel: str, unit: str) -> float:
        """What the sensor behind `instrument.channel` reads now, with its bias, lag and noise, in `unit`."""

    def is_moving(self, channel: str) -> bool:
        """Whether a balance would call its reading unsteady."""

    def set_level(self, actuator: str, level: float) -> None:
        """Command a drive (by instrument) or an analog output (by channel): 0 is stopped and 1 is full."""

    def level(self, actuator: str) -> float:
        """The level that it has reached so far."""

    def switch(self, channel: str, on: bool) -> None:
        """Move a relay."""

    def on_step(self, callback: Callable[[float], None]) -> None:
        """Call back with the time as the physics advances, for timers that run whether or not a frame comes."""
