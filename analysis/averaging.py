"""The mean of a stream of readings, how well it is known, and whether it drifts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

_MOST_BLOCKS = 512
_FROZEN_RUN, _LIVELY_RUN = 12, 24
_BRISK_SHARE = 1e-4


def _independent_share(residuals: Sequence[float]) -> float:
    """n_eff/n = (1 − r)/(1 + r), with r the lag-one autocorrelation (Bayley and Hammersley, 1946)."""
    square = sum(each * each for each in residuals)
    if square == 0:
        return 1.0
    lagged = sum(a * b for a, b in pairwise(residuals)) / square
    r = min(max(lagged, 0.0), 0.95)
    return (1 - r) / (1 + r)


class Average:
    """A running mean in bounded memory: a long series is kept as the means of ever larger blocks."""

    def __init__(self) -> None:
        self.count = 0
        self.mean = 0.0
        self.lowest, self.highest = math.inf, -math.inf
        self._squares = 0.0
        self._blocks: list[float] = []
        self._block_size = 1
        self._block_sum = 0.0

    def add(self, value: float) -> None:
        self.count += 1
        step = value - self.mean
        self.mean += step / self.count
        self._squares += step * (value - self.mean)
        self.lowest, self.highest = min(self.lowest, value), max(self.highest, value)
        self._block_sum += value
        if self.count % self._block_size == 0:
            self._blocks.append(self._block_sum / self._block_size)
            self._block_sum = 0.0
            if len(self._blocks) == _MOST_BLOCKS:
                self._blocks = [(a + b) / 2 for a, b in zip(self._blocks[::2], self._blocks[1::2], strict=True)]
                self._block_size *= 2

    @property
    def sd(self) -> float | None:
        return math.sqrt(self._squares / (self.count - 1)) if self.count > 1 else None

    def standard_error(self) -> tuple[float, float] | tuple[None, None]:
        """s/√n_eff and its degrees of freedom. Readings that follow each other closely count as fewer."""
        blocks = len(self._blocks)
        if blocks < 2:
            return None, None
        centre = sum(self._blocks) / blocks
        residuals = [block - centre for block in self._blocks]
        independent = max(blocks * _independent_share(residuals), 2.0)
        variance = sum(each * each for each in residuals) / blocks * independent / (independent - 1)
        return math.sqrt(variance / independent), independent - 1


@dataclass(frozen=True)
class Trend:
    """A straight line through readings. `slope_error` is the standard error of the slope."""

    mean: float
    mean_error: float
    slope_per_s: float
    slope_error: float

    def is_level(self, allowed_per_s: float) -> bool:
        """Whether the slope is within what is allowed, or cannot be told from noise."""
        return abs(self.slope_per_s) <= allowed_per_s + 2 * self.slope_error


def fit_trend(times_s: Sequence[float], values: Sequence[float]) -> Trend | None:
    """Least squares, or None for fewer than three readings."""
    count = len(values)
    if count < 3 or times_s[0] == times_s[-1]:
        return None
    middle_s, mean = sum(times_s) / count, sum(values) / count
    offsets = [time - middle_s for time in times_s]
    sxx = sum(offset * offset for offset in offsets)
    slope = sum(offset * value for offset, value in zip(offsets, values, strict=True)) / sxx
    residuals = [value - mean - slope * offset for offset, value in zip(offsets, values, strict=True)]
    variance = sum(each * each for each in residuals) / (count - 2)
    return Trend(mean, math.sqrt(variance / count), slope, math.sqrt(variance / sxx))


def is_frozen(values: Sequence[float]) -> bool:
    """Whether noisy or briskly moving readings have begun to repeat exactly, as when a meter holds its last value.

    A reading that settles on one step of its resolution is not frozen, and neither is a zero.
    """
    if not values or not values[-1]:
        return False
    repeats = next((back for back, value in enumerate(reversed(values)) if value != values[-1]), len(values))
    before = values[:-repeats][-_LIVELY_RUN:]
    steps = [later - earlier for earlier, later in pairwise(before)]
    turns = sum(first * second < 0 for first, second in pairwise(steps))
    was_brisk = all(abs(step) > _BRISK_SHARE * abs(values[-1]) for step in steps[-4:])
    return repeats >= _FROZEN_RUN and len(set(before)) >= 0.75 * _LIVELY_RUN and (turns >= _LIVELY_RUN / 4 or was_brisk)
