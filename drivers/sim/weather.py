"""The twin's wind: a wandering breeze, with gusts at set times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from drivers.sim.specimens import Surroundings

_TURBULENCE, _VEER_DEG, _MEMORY_S = 0.2, 15.0, 8.0
_PREVAILING_DEG = 350.0


@dataclass(frozen=True)
class Gust:
    at_s: float
    lasts_s: float
    speed_mps: float


class Weather:
    def __init__(self, mean_mps: float, gusts: Sequence[Gust], random: Random) -> None:
        self._mean_mps, self._gusts, self._random = mean_mps, gusts, random
        self._surge = self._veer = 0.0
        self._time_s = -math.inf

    def blow(self, around: Surroundings) -> None:
        if around.time_s - self._time_s < 0.5:
            return
        kept = math.exp((self._time_s - around.time_s) / _MEMORY_S)
        self._time_s, fresh = around.time_s, math.sqrt(1 - kept * kept)
        self._surge = self._surge * kept + self._random.gauss(0, fresh)
        self._veer = self._veer * kept + self._random.gauss(0, fresh)
        blowing = [gust.speed_mps for gust in self._gusts if 0 <= around.time_s - gust.at_s < gust.lasts_s]
        around.wind_mps = max(max(blowing, default=self._mean_mps) * (1 + _TURBULENCE * self._surge), 0.0)
        around.wind_from_deg = (_PREVAILING_DEG + _VEER_DEG * self._veer) % 360
