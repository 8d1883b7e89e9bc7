"""Closed-loop control of a pump that nobody has tuned.

The regulator creeps up until the water answers, and meanwhile learns which of many simple models fit the bench.
It then asks for the level at which those models would end on the target, and no more, so that a slow gauge cannot
hide an overshoot. This is internal-model control; while several models fit, the most cautious one decides.
"""

import math
from dataclasses import dataclass

import numpy as np

_FIRST_LEVEL = 0.008
_CREEP_TIME_S = 6.0
_SLOWEST_CREEP_PER_S, _FASTEST_CREEP_PER_S = 0.004, 0.015
# Slower than a drive's usual acceleration ramp, which the models leave out.
_FASTEST_CHANGE_PER_S = 0.035
_HEARD_SHARE, _ANSWERING_SHARE = 0.025, 0.10
_QUICKEST_LOOP_S = 2.8
_LONGEST_LEARNING_S = 180.0
_MOST_LIFT = 4.0

# A model is reading = gain·effort + offset, where the effort is the level, lagged by the rotor, raised to a power
# (2 for a pump's pressure, 1 for its flow or for a valve) and lagged again by the line and the sensor.
_LAGS_S = np.concatenate([[0.05], np.geomspace(0.3, 24.0, 25)])
_POWER, _ROTOR_LAG_S, _LINE_LAG_S = (axis.ravel() for axis in np.meshgrid([1.0, 2.0], _LAGS_S, _LAGS_S))


@dataclass
class _Model:
    power: float
    rotor_lag_s: float
    line_lag_s: float
    offset: float
    speed: float
    effort: float

    def follow(self, level: float, seconds: float) -> None:
        self.speed -= (level - self.speed) * math.expm1(-seconds / self.rotor_lag_s)
        self.effort -= (self.speed**self.power - self.effort) * math.expm1(-seconds / self.line_lag_s)

    @property
    def lag_s(self) -> float:
        return self.rotor_lag_s + self.line_lag_s

    def level_for(self, target: float, reading: float, seconds: float) -> float:
        """The gain is taken afresh from each reading, which is what removes a lasting error."""
        ratio = min((target - self.offset) / max(reading - self.offset, 1e-9), 6.0)
        boldness = min(self.lag_s / max(_QUICKEST_LOOP_S, 4 * seconds), 1.0)
        return float((max(self.effort, 1e-5) * (1 + boldness * (ratio - 1))) ** (1 / self.power))


class _Candidates:
    """Every model at once, each fitted to the readings by least squares."""

    def __init__(self) -> None:
        self._speed, self._effort = np.zeros(len(_POWER)), np.zeros(len(_POWER))
        self._sums = np.zeros((3, len(_POWER)))
        self._count, self._sum, self._squares = 0, 0.0, 0.0

    def follow(self, level: float, seconds: float) -> None:
        self._speed -= (level - self._speed) * np.expm1(-seconds / _ROTOR_LAG_S)
        self._effort -= (self._speed**_POWER - self._effort) * np.expm1(-seconds / _LINE_LAG_S)

    def observe(self, reading: float) -> None:
        self._count += 1
        self._sum += reading
        self._squares += reading**2
        self._sums += (self._effort, self._effort**2, self._effort * reading)

    def best_and_wariest(self, target: float, reading: float) -> tuple[_Model, _Model]:
        """The closest fit, and the one that asks for the least among those that fit nearly as well."""
        misfit, offset = self._fit(target)
        plausible = np.flatnonzero(misfit <= misfit.min() * (1 + 12 / self._count))
        ratio = (target - offset[plausible]) / np.maximum(reading - offset[plausible], 1e-9)
        wariest = plausible[np.argmin((self._effort[plausible] * ratio) ** (1 / _POWER[plausible]))]
        best, wary = (
            _Model(
                *(
                    float(column[index])
                    for column in (_POWER, _ROTOR_LAG_S, _LINE_LAG_S, offset, self._speed, self._effort)
                )
            )
            for index in (np.argmin(misfit), wariest)
        )
        return best, wary

    def _fit(self, target: float) -> tuple[np.ndarray, np.ndarray]:
        mean, squares, products = self._sums / self._count
        mean_reading, square_reading = self._sum / self._count, self._squares / self._count
        floor = 1e-8 * square_reading
        misfit = np.maximum(square_reading - products**2 / np.maximum(squares, 1e-30), floor)
        covariance = products - mean * mean_reading
        gain = covariance / np.maximum(squares - mean**2, 1e-30)
        offset = mean_reading - gain * mean
        # An offset is a lift that the pump must overcome first. It is believed only on good evidence.
        lifted_misfit = 1.5 * np.maximum(square_reading - mean_reading**2 - gain * covariance, floor)
        lifted = (offset < 0) & (offset > -_MOST_LIFT * target) & (lifted_misfit < misfit)
        return np.where(lifted, lifted_misfit, misfit), np.where(lifted, offset, 0.0)


class Regulator:
    """`at_rest` is the reading with the pump stopped. `target` may be changed at any time."""

    def __init__(self, target: float, at_rest: float = 0.0) -> None:
        self.target = target
        self.level = _FIRST_LEVEL
        self._at_rest = at_rest
        self._candidates: _Candidates | None = _Candidates()
        self._model: _Model | None = None
        self._answers = 0
        self._learning_s = 0.0
        self._floor, self._speed = 0.0, 1.0
        self._history: list[tuple[float, float | None, float]] = []

    @property
    def lag_s(self) -> float:
        return self._model.lag_s if self._model else float(_LAGS_S[-1])

    @property
    def knows_the_bench(self) -> bool:
        return self._candidates is None

    @property
    def is_at_floor(self) -> bool:
        return self.level <= max(self._floor, _FIRST_LEVEL)

    def note_speed(self, speed: float) -> None:
        """A drive that climbs far past the first levels has a minimum speed, and the models must know of it."""
        is_rising, self._speed = speed > self._speed, speed
        if self._model is None and is_rising and speed > max(2 * self.level, self._floor + 0.002):
            self._floor, self._learning_s, self._candidates = speed, 0.0, _Candidates()
            for step in self._history:
                self._teach(self._candidates, *step)

    def _teach(self, candidates: _Candidates, level: float, reading: float | None, seconds: float) -> None:
        candidates.follow(max(level, self._floor), seconds)
        if reading is not None:
            candidates.observe(reading)

    def update(self, reading: float, seconds: float) -> float:
        """The next level, from 0 to 1, given a reading taken `seconds` after the last."""
        reading, target = reading - self._at_rest, max(self.target - self._at_rest, 1e-6)
        if self._candidates:
            self._learn(self._candidates, reading, target, seconds)
        elif self._model:
            self._model.follow(self.level, seconds)
        if self._model:
            self.level = max(self.level, self._floor)
            # Far below the target the models are extrapolating, so the aim is lower.
            aim = min(target, 0.55 * target + 0.6 * reading) if self._candidates else target
            change = self._model.level_for(aim, reading, seconds) - self.level
            most = _FASTEST_CHANGE_PER_S * seconds
            self.level = min(max(self.level + min(max(change, -most), most), self._floor), 1.0)
        return self.level

    def _learn(self, candidates: _Candidates, reading: float, target: float, seconds: float) -> None:
        is_heard = reading > target * _HEARD_SHARE or self._learning_s > 0
        self._history.append((self.level, reading if is_heard else None, seconds))
        self._teach(candidates, *self._history[-1])
        if not self._learning_s:
            self._answers = self._answers + 1 if reading >= target * _ANSWERING_SHARE else 0
            if self._answers < 2:
                rate = min(max(self.level / _CREEP_TIME_S, _SLOWEST_CREEP_PER_S), _FASTEST_CREEP_PER_S)
                self.level = min(self.level + rate * seconds, 1.0)
                return
        self._learning_s += seconds
        # The level stands still for a moment: a ramp alone cannot tell a lag from a low gain.
        if self._learning_s > 2.5:
            best, self._model = candidates.best_and_wariest(target, reading)
            if abs(reading - target) < 0.02 * target or self._learning_s > _LONGEST_LEARNING_S:
                self._model, self._candidates = best, None
