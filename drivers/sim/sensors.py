"""How a sensor falls short of the truth."""

import math
from dataclasses import dataclass
from random import Random

_CUT_OFF = 1e-6
# By base unit: noise as a percentage of the reading, noise that is always there, and lag in seconds.
_USUAL = {
    "kPa": (0.05, 0.02, 0.1),
    "L/h": (0.2, 0.0, 0.5),
    "g": (0.0, 0.003, 0.2),
    "°C": (0.0, 0.02, 0.0),
    "%": (0.0, 0.2, 0.0),
    "m/s": (2.0, 0.0, 0.0),
}


@dataclass(frozen=True)
class SensorErrors:
    """None leaves the value that is usual for such a sensor. `offset` is in the channel's base unit."""

    bias_pct: float = 0.0
    offset: float = 0.0
    noise_pct: float | None = None
    lag_s: float | None = None


class Sensor:
    def __init__(self, unit: str, errors: SensorErrors, random: Random) -> None:
        noise_pct, self._noise_floor, lag_s = _USUAL.get(unit, (0.0, 0.0, 0.0))
        self._noise = (noise_pct if errors.noise_pct is None else errors.noise_pct) / 100
        self._lag_s = lag_s if errors.lag_s is None else errors.lag_s
        self._errors, self._random = errors, random
        self._felt, self._felt_s = 0.0, -math.inf

    def read(self, truth: float, time_s: float) -> float:
        kept = math.exp((self._felt_s - time_s) / self._lag_s) if self._lag_s else 0.0
        self._felt, self._felt_s = truth + (self._felt - truth) * kept, time_s
        # Like a real instrument, it cuts off what is too small to mean anything.
        self._felt *= abs(self._felt) > _CUT_OFF
        noise = self._random.gauss(0, math.hypot(self._felt * self._noise, self._noise_floor))
        return self._felt * (1 + self._errors.bias_pct / 100) + self._errors.offset + noise
