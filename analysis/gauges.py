"""Pressure gauges against a reference, in rising and falling series (DKD-R 6-1)."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from analysis.orifice import column_kpa


@dataclass(frozen=True)
class GaugeStep:
    """A gauge's errors at one pressure, by series: M1, M3… rise and M2, M4… fall."""

    errors: Mapping[int, float]

    def _going(self, *, up: bool) -> list[float]:
        return [error for series, error in self.errors.items() if series % 2 == up]

    @property
    def error(self) -> float:
        """Rising and falling weigh the same: for sequence B, ((M1 + M3)/2 + M2)/2."""
        return fmean(fmean(errors) for errors in (self._going(up=True), self._going(up=False)) if errors)

    @property
    def loops(self) -> list[float]:
        """|M2 − M1|, |M4 − M3|…"""
        return [
            abs(self.errors[up + 1] - error) for up, error in self.errors.items() if up % 2 and up + 1 in self.errors
        ]

    @property
    def hysteresis(self) -> float | None:
        return fmean(self.loops) if self.loops else None

    @property
    def repeatability(self) -> float | None:
        """The widest range among series that go the same way: for sequence B, |M3 − M1|."""
        directions = (self._going(up=True), self._going(up=False))
        return max((max(errors) - min(errors) for errors in directions if len(errors) > 1), default=None)


def dead_weight_kpa(marked_kpa: float, local_gravity_mps2: float, marked_gravity_mps2: float) -> float:
    """The weights press with local gravity, whatever gravity they were marked for."""
    return marked_kpa * local_gravity_mps2 / marked_gravity_mps2


def at_gauge_kpa(reference_kpa: float, height_m: float, fluid_kgm3: float, gravity_mps2: float) -> float:
    """The pressure at a gauge that stands `height_m` above the reference: P − ρgh."""
    return reference_kpa - column_kpa(height_m, fluid_kgm3, gravity_mps2)
