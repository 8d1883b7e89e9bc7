"""What a collected volume means: a flow over its time, or a depth over its collector's opening."""

import math
from typing import TypeVar

from analysis.uniformity import Floats

Volumes = TypeVar("Volumes", float, Floats)


def collected_flow_lph(volume_ml: float, seconds: float) -> float:
    """Q = V/t. It uses arithmetic alone, so it also takes GTC's uncertain numbers."""
    return 3.6 * volume_ml / seconds


def opening_area_cm2(diameter_mm: float) -> float:
    return math.pi * diameter_mm**2 / 400


def caught_depth_mm(volume_ml: Volumes, area_cm2: Volumes) -> Volumes:
    """10·mL/cm² (Gomide 1978)."""
    return 10 * volume_ml / area_cm2
