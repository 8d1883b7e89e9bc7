"""What is timed during a test: the rotation, and the means of a log (Gomide 1978)."""

import numpy as np
from numpy.typing import ArrayLike


def rotation_rpm(seconds: ArrayLike, angle_deg: float) -> float:
    """The speed from repeated timings of one angle: 300/s for five turns, and 7.5/s for 45°, on their mean."""
    return angle_deg / 6 / float(np.mean(np.asarray(seconds, dtype=float)))


def full_turn_rpm(sector_rpms: ArrayLike) -> float:
    """The speed that equal sectors imply for a full turn: their harmonic mean, since it is their times that add."""
    return 1 / float(np.mean(1 / np.asarray(sector_rpms, dtype=float)))


def time_weighted_mean(values: ArrayLike, durations: ArrayLike) -> float:
    return float(np.average(np.asarray(values, dtype=float), weights=np.asarray(durations, dtype=float)))
