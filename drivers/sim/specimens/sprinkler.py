"""A rotating sprinkler: orifice flow, a profile that hollows at low pressure, and drift with the wind.

`[sim.specimen]` may fix `cd`, `radius_m` (at the rated bore and pressure), `rpm` and `evaporation_mmh`.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from drivers.sim.specimens import Order, Specimen, Surroundings

# The whole pattern shifts downwind by this share of the radius for each m/s.
_DRIFT_PER_MPS = 0.02
_CATCH_SCATTER = 0.01
_PITOT_RECOVERY = 0.97
_STOPWATCH_S = 0.1
# Water is kept by the pressure and the wind in which it fell, to these steps.
_PRESSURE_STEP, _WIND_STEP_MPS = 0.004, 0.2
# Place along the lane, pressure, and the wind's two components.
Shower = tuple[float, float, float, float]


def _shape(reach: float, hollow: float) -> float:
    """The rate at a share of the radius: a slope, with a ring near the rim where the jet fails to break up."""
    if reach >= 1:
        return 0.0
    return (1.5 - reach + hollow * math.exp(-(((reach - 0.8) / 0.15) ** 2))) * min(1.0, (1 - reach) / 0.08)


@lru_cache(maxsize=512)
def _shape_volume(hollow: float) -> float:
    return sum(
        2 * math.pi * reach * _shape(reach, hollow) / 200 for reach in ((ring + 0.5) / 200 for ring in range(200))
    )


class Sprinkler(Specimen):
    def __init__(self, order: Order) -> None:
        described, hidden, self._random = order.description, order.hidden, order.random
        self.bores_mm: list[float] = [described.get("diameter_mm", 5.0), *described.get("spreaders_mm", [])]
        self.sector_deg: float = described.get("sector_deg", 360.0)
        self._rated = described.get("rated", {"radius_m": 15.0, "diameter_mm": 5.0, "pressure_kpa": 300.0})
        self.cd = float(hidden.get("cd", self._random.uniform(0.92, 0.97)))
        self.rated_radius_m = float(hidden.get("radius_m", self._rated["radius_m"] * self._random.uniform(0.92, 0.98)))
        self.rpm = float(hidden.get("rpm", self._random.uniform(1.2, 1.7)))
        self.evaporation_mmh = float(hidden.get("evaporation_mmh", 0.0))
        self._litres: dict[Shower, float] = defaultdict(float)
        self._seconds = 0.0

    def flow_lph(self, pressure_kpa: float, around: Surroundings) -> float:
        area_m2 = sum(math.pi * (bore / 2000) ** 2 for bore in self.bores_mm)
        return 3.6e6 * self.cd * area_m2 * math.sqrt(2000 * max(pressure_kpa, 0) / around.density_kgm3)

    def radius_m(self, pressure_kpa: float) -> float:
        """Where the last drops fall, in still air."""
        bore, pressure = self.bores_mm[0] / self._rated["diameter_mm"], pressure_kpa / self._rated["pressure_kpa"]
        return float(self.rated_radius_m * bore**0.5 * pressure**0.4)

    def begin_collection(self) -> None:
        self._litres.clear()
        self._seconds = 0.0

    def collect(self, seconds: float, around: Surroundings) -> None:
        self._seconds += seconds
        if around.pressure_kpa < 1:
            return
        source = math.radians(around.wind_from_deg)
        shower = (
            self._place_m(),
            math.exp(_PRESSURE_STEP * round(math.log(around.pressure_kpa) / _PRESSURE_STEP)),
            -_WIND_STEP_MPS * round(around.wind_mps * math.sin(source) / _WIND_STEP_MPS),
            -_WIND_STEP_MPS * round(around.wind_mps * math.cos(source) / _WIND_STEP_MPS),
        )
        self._litres[shower] += around.flow_lph * seconds / 3600

    def _place_m(self) -> float:
        return 0.0

    def _share_per_m2(self, x_m: float, y_m: float, pressure_kpa: float) -> float:
        """The share of the water that falls on a square metre here. The sector is centred on the y axis."""
        radius_m = self.radius_m(pressure_kpa)
        reach = math.hypot(x_m, y_m) / radius_m
        if reach >= 1 or abs(math.degrees(math.atan2(x_m, y_m))) > self.sector_deg / 2:
            return 0.0
        hollow = round(min(2.0, 0.25 * (self._rated["pressure_kpa"] / pressure_kpa) ** 2), 2)
        return _shape(reach, hollow) / _shape_volume(hollow) / radius_m**2 * 360 / self.sector_deg

    def catch_ml(self, collector: Mapping[str, Any]) -> float:
        depth_mm = 0.0
        for (place_m, pressure_kpa, east_mps, north_mps), litres in self._litres.items():
            drift = _DRIFT_PER_MPS * self.radius_m(pressure_kpa)
            x_m, y_m = collector["x_m"] - drift * east_mps, collector["y_m"] - drift * north_mps - place_m
            depth_mm += litres * self._share_per_m2(x_m, y_m, pressure_kpa)
        depth_mm = depth_mm * self._random.gauss(1, _CATCH_SCATTER) - self.evaporated_mm()
        return float(max(0.0, depth_mm) * (collector.get("area_cm2") or 78.5) / 10)

    def evaporated_mm(self) -> float:
        return self.evaporation_mmh * self._seconds / 3600

    def observe(self, cue: str, details: Mapping[str, Any], around: Surroundings) -> float | None:
        match cue:
            case "pitot":
                return round(_PITOT_RECOVERY * around.pressure_kpa)
            case "control":
                return round(float(max(0.0, details["volume_ml"] - self.evaporated_mm() * details["area_cm2"] / 10)), 1)
            case "filling" if around.flow_lph > 0:
                share = self.bores_mm[details["nozzle"] - 1] ** 2 / sum(bore**2 for bore in self.bores_mm)
                return self._timed(3600 * details["volume_l"] / (share * around.flow_lph))
            case "rotation":
                # A riser that leans a little slows the arm on one side.
                lean = 0.06 * math.sin(math.radians(details["start_deg"] + 20)) if "start_deg" in details else 0
                return self._timed(details["angle_deg"] / 6 / self.rpm * (1 + lean))
        return None

    def _timed(self, seconds: float) -> float:
        return max(0.1, round(seconds + self._random.gauss(0, _STOPWATCH_S), 1))


def build(order: Order) -> Sprinkler:
    return Sprinkler(order)
