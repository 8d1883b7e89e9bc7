"""A gun or a boom that a hose reel pulls along the y axis. It gains speed as the hose piles up on the drum.

`[sim.specimen]` may fix what it does for a sprinkler, and `speed_gain_pct` over the whole run.
"""

import math
from collections.abc import Mapping
from typing import Any

from drivers.sim.specimens import Order, Surroundings
from drivers.sim.specimens.sprinkler import Sprinkler

# A boom's sprays reach this share of its half width.
_SPRAY = 0.15


class Traveller(Sprinkler):
    def __init__(self, order: Order) -> None:
        super().__init__(order)
        self.is_boom = order.description.get("machine") == "boom"
        self.length_m: float = order.description.get("length_m", 50.0)
        self.speed_gain_pct = float(order.hidden.get("speed_gain_pct", self._random.uniform(4, 8)))
        self.first_speed_mh: float = order.description.get("speed_mh", 50.0) / (1 + self.speed_gain_pct / 200)
        self.position_m = 0.0

    def speed_mh(self, position_m: float) -> float:
        return self.first_speed_mh * (1 + self.speed_gain_pct / 100 * position_m / self.length_m)

    def begin_collection(self) -> None:
        super().begin_collection()
        self.position_m = 0.0

    def collect(self, seconds: float, around: Surroundings) -> None:
        super().collect(seconds, around)
        self.position_m = min(self.length_m, self.position_m + self.speed_mh(self.position_m) * seconds / 3600)

    def _place_m(self) -> float:
        step_m = self.rated_radius_m / 100
        return step_m * round(self.position_m / step_m)

    def _share_per_m2(self, x_m: float, y_m: float, pressure_kpa: float) -> float:
        if not self.is_boom:
            return super()._share_per_m2(x_m, y_m, pressure_kpa)
        spray_m = _SPRAY * self.rated_radius_m
        across = min(1.0, max(0.0, (self.rated_radius_m - abs(x_m)) / spray_m)) / (2 * self.rated_radius_m - spray_m)
        return across * max(0.0, 1 - abs(y_m) / spray_m) / spray_m

    def observe(self, cue: str, details: Mapping[str, Any], around: Surroundings) -> float | None:
        if cue != "travel":
            return super().observe(cue, details, around)
        start_m, end_m = details["start_m"], details["end_m"]
        if self.position_m < end_m and not math.isclose(self.position_m, end_m):
            return None
        return self._timed(3600 * (end_m - start_m) / self.speed_mh((start_m + end_m) / 2))


def build(order: Order) -> Traveller:
    return Traveller(order)
