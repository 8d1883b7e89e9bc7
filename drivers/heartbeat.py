"""The engine's sign of life, without which nothing may keep a pump turning."""

import math

from drivers.clock import Clock

LAPSES_AFTER_S = 1.5


class Heartbeat:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.expires_s = math.inf
        self.lapsed = False

    @property
    def has_begun(self) -> bool:
        return self.expires_s < math.inf

    def beat(self) -> None:
        self.expires_s = self._clock.now() + LAPSES_AFTER_S
