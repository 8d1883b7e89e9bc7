"""Flow through a nozzle. The formulas use arithmetic alone, so they also take GTC's uncertain numbers."""

import math
from collections.abc import Iterable

from analysis.units import STANDARD_GRAVITY_MPS2

LOWEST_LIKELY_CD = 0.5


def velocity_mps(flow_lph: float, bore_mm: float) -> float:
    """V = Q/(πd²/4)."""
    return flow_lph / (0.9 * math.pi * bore_mm**2)


def discharge_coefficient(flow_lph: float, pressure_kpa: float, bore_mm: float, density_kgm3: float) -> float:
    """Cd = Q/(A·√(2P/ρ)), which is Q/(A·√(2gH)) with H the head of the water as it is (Silva 2011)."""
    coefficient: float = velocity_mps(flow_lph, bore_mm) * (density_kgm3 / (2000 * pressure_kpa)) ** 0.5
    return coefficient


def flow_from_nearest(listed: Iterable[tuple[float, float]], pressure_kpa: float) -> float:
    """Q = Q₀·√(P/P₀), from the listed (P₀, Q₀) whose pressure is nearest in ratio. For plain numbers only."""
    at_kpa, flow = min(listed, key=lambda entry: abs(math.log(pressure_kpa / entry[0])))
    return flow * math.sqrt(pressure_kpa / at_kpa)


def velocity_head_kpa(flow_lph: float, bore_mm: float, density_kgm3: float) -> float:
    """ρV²/2: what a Pitot tube feels and a tap in the pipe's wall does not."""
    return density_kgm3 * velocity_mps(flow_lph, bore_mm) ** 2 / 2000


def column_kpa(height_m: float, density_kgm3: float, gravity_mps2: float | None = None) -> float:
    """ρgh, with standard gravity unless the local one is given."""
    return density_kgm3 * (gravity_mps2 or STANDARD_GRAVITY_MPS2) * height_m / 1000
