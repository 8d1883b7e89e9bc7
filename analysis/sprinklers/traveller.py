"""A gun that moves along parallel lanes in still air, far from the lanes' ends (after Teixeira 2018).

Offsets and lane spacings are relative to the radius R at which the profile ends, so that the uniformity depends on
the profile's shape alone.
"""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.radial import Profile
from analysis.uniformity import Floats, christiansen_pct

Jets = Literal["all", "two"]
SECTORS_DEG = tuple(float(sector) for sector in range(180, 361, 30))
LANE_SPACINGS_PCT = tuple(float(spacing) for spacing in range(35, 101, 5))
_STEPS = 240
# Equal steps of angle crowd the offsets at the rim, where the depth falls fastest.
_OFFSETS = np.sin(np.linspace(0, math.pi / 2, _STEPS + 1))
_HALF_CHORDS = np.sqrt(1 - _OFFSETS**2)
_MIDPOINTS = (np.arange(_STEPS) + 0.5) / _STEPS


class Pass:
    """One pass of a gun. The depths that it gives are for R = 1, a mean rate of 1 and a speed of 1."""

    def __init__(self, profile: Profile) -> None:
        rates = profile.sized(1.0, math.pi).at(np.hypot(_OFFSETS[:, None], _HALF_CHORDS[:, None] * _MIDPOINTS))
        if not rates.any():
            raise InputError("The profile wets too thin a ring to be moved along a lane. Check its radii.")
        # ∫i dy from the gun to each step of the half chord; every sector reads its integral off this one table.
        self._gathered = np.pad(rates.cumsum(axis=1), ((0, 0), (1, 0))) * _HALF_CHORDS[:, None] / _STEPS

    def depths(self, sector_deg: float, offsets: Floats) -> Floats:
        """D(x) = (360/θ)·∫i(√(x² + y²)) dy, from y = −min(h, |x|·tan((θ − 180°)/2)) to h = √(1 − x²).

        The sector θ is symmetric about the travel line.
        """
        if not 180 <= sector_deg <= 360:
            raise InputError(f"A sector of {sector_deg:g}° is outside 180° to 360°, the range of a traveller's gun.")
        if sector_deg == 360:
            behind = self._gathered[:, -1]
        else:
            reach = _OFFSETS * math.tan(math.radians(sector_deg - 180) / 2) / np.maximum(_HALF_CHORDS, 1e-12)
            steps = np.minimum(reach, 1) * _STEPS
            whole, rows = np.minimum(steps.astype(int), _STEPS - 1), np.arange(_STEPS + 1)
            before, after = self._gathered[rows, whole], self._gathered[rows, whole + 1]
            behind = before + (steps - whole) * (after - before)
        depths = 360 / sector_deg * (self._gathered[:, -1] + behind)
        return np.asarray(np.interp(np.abs(offsets), _OFFSETS, depths, right=0.0))

    def between_lanes(self, sector_deg: float, lane_spacing_pct: float, jets: Jets = "all") -> Floats:
        """The depths at equal steps from one travel line to the next. The spacing is in % of 2R.

        Every lane that reaches there is added in, or with "two" only the nearest on each side: the same from 50 % up.
        """
        spacing = lane_spacing_pct / 50
        beyond = math.floor(1 / spacing) if jets == "all" else 0
        lanes = np.arange(-beyond, beyond + 2, dtype=float)[:, None]
        places = (np.arange(2 * _STEPS) + 0.5) / (2 * _STEPS)
        depths: Floats = self.depths(sector_deg, spacing * (places - lanes)).sum(axis=0)
        return depths

    def cuc_map(self, sectors_deg: Sequence[float], lane_spacings_pct: Sequence[float], jets: Jets = "all") -> Floats:
        """CUC in %, with a row for each sector and a column for each lane spacing."""
        return np.array(
            [
                [christiansen_pct(self.between_lanes(sector, spacing, jets)) for spacing in lane_spacings_pct]
                for sector in sectors_deg
            ]
        )


def best_choice(cuc_pct: Floats, target_cuc_pct: float) -> tuple[int, int]:
    """The row and column of a map: the widest lane that meets the target, at its most uniform sector.

    If no lane meets it, the most uniform choice of all. Of two sectors that tie, the smaller keeps the lane dry.
    """
    tidy = cuc_pct.round(6)
    meeting = np.flatnonzero(tidy.max(axis=0) >= target_cuc_pct)
    column = int(meeting[-1] if len(meeting) else tidy.max(axis=0).argmax())
    return int(tidy[:, column].argmax()), column
