"""Rotation and wind, as they are timed during a test (Gomide 1978)."""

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


def vector_mean_deg(directions_deg: ArrayLike, weights: ArrayLike) -> float | None:
    """The direction of the summed wind vectors, so that 350° and 10° give 0°. None in a calm, or if they cancel."""
    lengths = np.asarray(weights, dtype=float)
    total = (lengths * np.exp(1j * np.radians(np.asarray(directions_deg, dtype=float)))).sum()
    return round(float(np.degrees(np.angle(total))), 9) % 360 if abs(total) > 1e-9 * lengths.sum() else None
