"""The full-grid test of a sprinkler, following ISO 15886-3 and Gomide (1978)."""

import math
from collections.abc import Collection

from analysis.collectors import opening_area_cm2
from protocols import Collector, ParameterError, Rig, Text, integer, protocol, quantity, text
from protocols.sprinklers import procedure, standing
from protocols.sprinklers.grid import field_spacing
from protocols.sprinklers.imported import import_catches
from protocols.sprinklers.parameters import (
    COLLECTOR_SPACING,
    MOST_COLLECTORS,
    OPENING,
    SPACING,
    SprinklerTest,
)
from protocols.standards.iso_15886_3 import Iso15886Part3


class GridTest(SprinklerTest):
    spacing: str = text("12mx12m", SPACING, help="As in 18mx12m; or none, for a grid set among several sprinklers.")
    rows: int = integer("24", Text("Rows of collectors", "Linhas de coletores"), at_least=2)
    columns: int = integer("24", Text("Columns of collectors", "Colunas de coletores"), at_least=2)
    collector_spacing_m: float = quantity("m", "2 m", COLLECTOR_SPACING, above=0)
    opening_mm: float = quantity("mm", "100 mm", OPENING, above=0)
    sector_timings: int = integer(
        "1", Text("Timings of each 45° sector", "Cronometragens de cada setor de 45°"), at_least=0, at_most=20
    )

    def check(self) -> None:
        super().check()
        if self.rows * self.columns > MOST_COLLECTORS:
            raise ParameterError("rows", f"That makes more than {MOST_COLLECTORS} collectors. Use fewer.")
        spacing = field_spacing(self.spacing, self.layout)
        if spacing and min(spacing.laterals_m, spacing.sprinklers_m or math.inf) < 2 * self.collector_spacing_m:
            raise ParameterError("spacing", "It must span at least two collectors each way. Check its unit.")

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        applying, is_overlapped = super().applies(roles), field_spacing(self.spacing, self.layout) is not None
        return applying | {"sector_timings": applying["turns"]} | dict.fromkeys(("layout", "target_cuc"), is_overlapped)

    def collectors(self) -> list[Collector]:
        """Row 1 is the northernmost and column 1 the westernmost. The sprinkler stands at the middle."""
        step_m, area_cm2 = self.collector_spacing_m, opening_area_cm2(self.opening_mm)
        west_m, north_m = -step_m * (self.columns - 1) / 2, step_m * (self.rows - 1) / 2
        return [
            Collector(
                f"R{row + 1}C{column + 1}", row, column, west_m + column * step_m, north_m - row * step_m, area_cm2
            )
            for row in range(self.rows)
            for column in range(self.columns)
        ]


_FEW_WETTED = Text(
    "The water reaches {wetted} collectors, fewer than the {least} required.",
    "A água alcança {wetted} coletores, menos que os {least} exigidos.",
)


@protocol(
    "sprinkler-grid",
    Text("Full-grid distribution of a sprinkler", "Distribuição de aspersor em malha completa"),
    standards=[Iso15886Part3],
    evaluation="sprinkler_grid",
)
def run(rig: Rig, test: GridTest) -> None:
    """Catch a sprinkler's water on a full grid, in the wind of the day, for its uniformity at every spacing."""
    limits, collectors = rig.limits(Iso15886Part3), test.collectors()
    procedure.check_gap(rig, test.collector_spacing_m, limits.widest_gap_m(test.radius_m))
    procedure.check_opening(rig, test.opening_mm, limits)
    procedure.check_weather_station(rig, test, limits.grid_wind_mps)
    standing.check_duration(rig, test, limits)
    if field_spacing(test.spacing, test.layout):
        procedure.check_reach(rig, min(-collectors[0].x_m, collectors[0].y_m), test.radius_m)
    in_reach = sum(math.hypot(one.x_m, one.y_m) <= test.radius_m for one in collectors)
    if in_reach < limits.wetted_collectors:
        rig.deviation(_FEW_WETTED.format(wetted=in_reach, least=limits.wetted_collectors))

    if test.catches is not None:
        import_catches(rig, test, collectors, test.duration_s)
        return
    sector_timings = test.sector_timings if test.timings else 0
    for trial in test.trials():
        standing.sprinkle(rig, test, trial, collectors, limits.grid_wind_mps, sector_timings=sector_timings)
        catches = procedure.read_catches(rig, test, trial, collectors)
        standing.enter_rotation(rig, test, trial)
        standing.enter_sector_times(rig, trial, sector_timings)
        wetted = sum((catch.value(test.read_by) or 0) > 0 for catch in catches)
        if 0 < wetted < limits.wetted_collectors <= in_reach:
            rig.deviation(_FEW_WETTED.format(wetted=wetted, least=limits.wetted_collectors))
