"""The radial test of a sprinkler, following ISO 15886-3."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import ClassVar

from analysis.collectors import opening_area_cm2
from protocols import Collector, ParameterError, Rig, Text, choice, integer, protocol, quantities, quantity
from protocols.sprinklers import procedure, standing
from protocols.sprinklers.imported import import_catches
from protocols.sprinklers.parameters import MOST_COLLECTORS, OPENING, SprinklerTest
from protocols.standards.iso_15886_3 import Iso15886Part3


class RadialTest(SprinklerTest):
    presets: ClassVar[Mapping[str, Mapping[str, str]]] = {
        "micro": {
            "diameter": "1 mm",
            "radius": "2.5 m",
            "pressures": "150 kPa",
            "riser": "0.3 m",
            "distances": "0.1m:3m:0.1m",
            "opening": "90 mm",
            "lines": "4",
            "specimens": "3",
            "timings": "0",
            "vessel": "1 L",
            "resolution": "0.1 mL",
        },
        "gun": {
            "diameter": "30 mm",
            "radius": "50 m",
            "pressures": "343 kPa",
            "sector": "180°",
            "distances": "0.5m:15m:0.5m,15.625m:60m:0.625m,61.25m:70m:1.25m",
            "duration": "40 min",
            "lines": "1",
            "vessel": "1000 L",
        },
    }

    preset: str | None = choice(tuple(presets), "", Text("Preset", "Predefinição"))
    distances_m: list[float] = quantities(
        "m",
        "0.5m:17m:0.5m",
        Text("Distances of the collectors", "Distâncias dos coletores"),
        at_least=0,
        help="Ranges may be joined, as in 0.5m:10m:0.5m,11m:20m:1m.",
    )
    opening_mm: list[float] = quantities(
        "mm", "150 mm", OPENING, above=0, help="One for all, or one for each distance."
    )
    lines: int = integer("2", Text("Lines of collectors", "Linhas de coletores"), at_least=1, at_most=26)
    sector_deg: float = quantity("°", "360°", Text("Sector swept", "Setor de giro"), at_least=10, at_most=360)

    def check(self) -> None:
        super().check()
        if len(self.distances_m) < 3 or any(far - near < 1e-3 for near, far in pairwise(self.distances_m)):
            raise ParameterError("distances", "Give at least three, each once, from the sprinkler outwards.")
        if len(self.opening_mm) not in (1, len(self.distances_m)):
            raise ParameterError("opening", f"Give one, or one for each of the {len(self.distances_m)} distances.")
        if self.lines * len(self.distances_m) > MOST_COLLECTORS:
            raise ParameterError("distances", f"That makes more than {MOST_COLLECTORS} collectors. Use fewer.")

    def collectors(self) -> list[Collector]:
        """Lines A, B … share the sector evenly, clockwise. The sector is centred on the y axis."""
        collectors = []
        for line in range(self.lines):
            bearing = math.radians(self.sector_deg * ((line + 0.5) / self.lines - 0.5))
            for place, distance_m in enumerate(self.distances_m):
                x_m, y_m = distance_m * math.sin(bearing), distance_m * math.cos(bearing)
                area_cm2 = opening_area_cm2(self.opening_mm[place % len(self.opening_mm)])
                collectors.append(Collector(f"{chr(ord('A') + line)}{place + 1}", line, place, x_m, y_m, area_cm2))
        return collectors


@protocol(
    "sprinkler-radial",
    Text("Radial distribution of a sprinkler", "Distribuição radial de aspersor"),
    standards=[Iso15886Part3],
    evaluation="sprinkler_radial",
)
def run(rig: Rig, test: RadialTest) -> None:
    """Catch a sprinkler's water along radial lines in still air, for its profile, radius of throw and spacing."""
    limits, collectors = rig.limits(Iso15886Part3), test.collectors()
    gaps_m = [far - near for near, far in pairwise([0.0, *test.distances_m]) if near < test.radius_m]
    procedure.check_gap(rig, max(gaps_m), limits.widest_gap_m(test.radius_m))
    procedure.check_reach(rig, test.distances_m[-1], test.radius_m)
    procedure.check_opening(rig, min(test.opening_mm), limits)
    procedure.check_weather_station(rig, test, limits.radial_wind_mps)
    standing.check_duration(rig, test, limits)

    if test.catches is not None:
        import_catches(rig, test, collectors, test.duration_s, radial=True)
        return
    for trial in test.trials():
        standing.sprinkle(rig, test, trial, collectors, limits.radial_wind_mps, test.sector_deg)
        procedure.read_catches(rig, test, trial, collectors)
        standing.enter_rotation(rig, test, trial, test.sector_deg)
