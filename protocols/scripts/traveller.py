"""The field test of a traveller, following ISO 8224-1."""

import math
from collections.abc import Collection
from itertools import pairwise

from analysis.collectors import opening_area_cm2
from protocols import Collector, Cue, ParameterError, Rig, Text, choice, protocol, quantities, quantity, text
from protocols.sprinklers import procedure
from protocols.sprinklers.imported import import_catches
from protocols.sprinklers.parameters import (
    BORES,
    COLLECTOR_SPACING,
    DURATION,
    EXPECTED_RADIUS,
    MOST_COLLECTORS,
    OPENING,
    CatchTest,
    Trial,
)
from protocols.standards.iso_8224_1 import Iso8224Part1

_SPARE_TIME = 1.1
_MOST_MARKERS = 500


class TravellerTest(CatchTest):
    sprinkler: str = text("Traveller", Text("Name or model", "Nome ou modelo"))
    diameter_mm: list[float] = quantities("mm", "8 mm", BORES, above=0, at_most=100)
    radius_m: float = quantity("m", "18 m", EXPECTED_RADIUS, above=0, at_most=200, help="Half the wetted width.")
    machine: str = choice(("gun", "boom"), "gun", Text("Gun or boom", "Canhão ou barra"))
    sector_deg: float = quantity("°", "270°", Text("Sector swept", "Setor de giro"), at_least=90, at_most=360)
    speed_mh: float = quantity("m/h", "50 m/h", Text("Travel speed set", "Velocidade ajustada"), above=0, name="speed")
    lane_spacing_m: float = quantity("m", "28 m", Text("Lane spacing", "Espaçamento entre carreadores"), above=0)
    lines_m: list[float] = quantities(
        "m", "20m,30m", Text("Lines of collectors, from the start", "Linhas de coletores, desde a partida"), at_least=0
    )
    length_m: float = quantity("m", "50 m", Text("Length of the run", "Comprimento do percurso"), above=0)
    marker_spacing_m: float = quantity(
        "m", "10 m", Text("Distance between markers", "Distância entre balizas"), above=0
    )
    collector_spacing_m: float = quantity("m", "2 m", COLLECTOR_SPACING, above=0)
    width_m: float | None = quantity(
        "m",
        "",
        Text("Width that the collectors cover", "Largura coberta pelos coletores"),
        above=0,
        help="Left empty, 20 % more than the expected wetted width.",
    )
    opening_mm: float = quantity("mm", "100 mm", OPENING, above=0)
    duration_s: float | None = quantity(
        "s", "", DURATION, above=0, help="Left empty, the run's length at the set speed, and 10 % more."
    )
    stated_times_s: list[float] | None = quantities(
        "s",
        "",
        Text("Times between markers in an imported test", "Tempos entre balizas no ensaio importado"),
        above=0,
        advanced=True,
    )

    @property
    def seconds(self) -> float:
        return self.duration_s or _SPARE_TIME * 3600 * self.length_m / self.speed_mh

    @property
    def each_side(self) -> int:
        return math.ceil((self.width_m or 2.4 * self.radius_m) / 2 / self.collector_spacing_m - 1e-9)

    def stretches_m(self) -> list[tuple[float, float]]:
        """From each marker to the next."""
        count = math.ceil(self.length_m / self.marker_spacing_m - 1e-9)
        return list(pairwise([*(self.marker_spacing_m * marker for marker in range(count)), self.length_m]))

    def collectors(self) -> list[Collector]:
        """Each line runs from left to right as the machine travels, and leaves the travel line itself free."""
        area_cm2, side = opening_area_cm2(self.opening_mm), self.each_side
        offsets_m = [self.collector_spacing_m * (place - side + 0.5) for place in range(2 * side)]
        return [
            Collector(f"{chr(ord('A') + line)}{place + 1}", line, place, offset_m, along_m, area_cm2)
            for line, along_m in enumerate(self.lines_m)
            for place, offset_m in enumerate(offsets_m)
        ]

    def check(self) -> None:
        super().check()
        if max(self.lines_m) > self.length_m or len(self.lines_m) > 26:
            raise ParameterError("lines", f"Give up to 26, all within the run's length of {self.length_m:g} m.")
        if 2 * self.each_side * len(self.lines_m) > MOST_COLLECTORS:
            raise ParameterError("collector_spacing", f"That makes more than {MOST_COLLECTORS} collectors.")
        if self.length_m > _MOST_MARKERS * self.marker_spacing_m:
            raise ParameterError("marker_spacing", f"That makes more than {_MOST_MARKERS} markers.")
        if self.lane_spacing_m < 2 * self.collector_spacing_m:
            raise ParameterError("lane_spacing", "It must span at least two collectors. Check its unit.")
        if self.stated_times_s and (self.catches is None or len(self.stated_times_s) != len(self.stretches_m())):
            raise ParameterError("stated_times", f"Give {len(self.stretches_m())} of them, with imported catches.")

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        is_timed = self.catches is None or self.stated_times_s is not None
        return super().applies(roles) | {"sector": self.machine == "gun", "marker_spacing": is_timed}


_START = Text(
    "Put the machine at the start, set to {speed:g} m/h, and engage it only once the collectors stand. Time it "
    "between the markers, every {spacing:g} m, and note the times down; stop the watch during any pause",
    "Ponha a máquina na partida, ajustada a {speed:g} m/h, e só a engate com os coletores de pé. Cronometre-a entre "
    "as balizas, a cada {spacing:g} m, e anote os tempos; pare o cronômetro durante as pausas",
)
_STRETCH = Text(
    "Time from the marker at {start:g} m to that at {end:g} m", "Tempo da baliza de {start:g} m à de {end:g} m"
)
_SPEED_OUTSIDE = Text(
    "The travel speed of {speed:g} m/h is outside {low:g} to {high:g} m/h.",
    "A velocidade de {speed:g} m/h está fora da faixa de {low:g} a {high:g} m/h.",
)
_PART_PASS = Text(
    "A line of collectors lies within one radius of where the machine starts or stops, and misses part of the pass.",
    "Uma linha de coletores está a menos de um raio de onde a máquina parte ou para, e perde parte da passada.",
)


@protocol(
    "traveller",
    Text("Distribution of a traveller", "Distribuição de autopropelido"),
    standards=[Iso8224Part1],
    evaluation="traveller",
)
def run(rig: Rig, test: TravellerTest) -> None:
    """Run a traveller over lines of collectors, for its uniformity across the strip and along it."""
    limits, collectors = rig.limits(Iso8224Part1), test.collectors()
    _check_layout(rig, test, limits)
    if test.catches is not None:
        import_catches(rig, test, collectors, test.seconds)
        for (start_m, end_m), seconds in zip(test.stretches_m(), test.stated_times_s or [], strict=False):
            key = (*test.trials()[0].key, "marker", end_m)
            rig.record({"travel": (seconds, "s")}, key=key, start_m=start_m, end_m=end_m)
        return
    for trial in test.trials():
        machine = {"machine": test.machine, "sector_deg": test.sector_deg, "speed_mh": test.speed_mh}
        procedure.mount(rig, test, trial, "traveller", length_m=test.length_m, **machine)
        procedure.fill_controls(rig, test)
        rig.ask(_START.format(speed=test.speed_mh, spacing=test.marker_spacing_m))
        procedure.water(
            rig,
            test,
            trial,
            collectors,
            limits,
            gauge_kpa=trial.pressure_kpa,
            duration_s=test.seconds,
            wind_limit_mps=limits.wind_mps,
            with_flow=rig.has("flow"),
            log_s=min(limits.log_interval_s, 3600 * test.marker_spacing_m / test.speed_mh),
        )
        procedure.read_catches(rig, test, trial, collectors)
        _enter_travel_times(rig, test, trial)


def _check_layout(rig: Rig, test: TravellerTest, limits: Iso8224Part1) -> None:
    is_gun = test.machine == "gun"
    widest_gap_m = limits.gun_collector_spacing_m if is_gun else limits.boom_collector_spacing_m
    procedure.check_gap(rig, test.collector_spacing_m, widest_gap_m)
    procedure.check_reach(rig, test.collector_spacing_m * (test.each_side - 0.5), test.radius_m)
    procedure.check_opening(rig, test.opening_mm, limits)
    procedure.check_weather_station(rig, test, limits.wind_mps)
    if not (low := limits.lowest_speed_mh) <= test.speed_mh <= (high := limits.highest_speed_mh):
        rig.deviation(_SPEED_OUTSIDE.format(speed=test.speed_mh, low=low, high=high))
    travelled_m = min(test.length_m, test.speed_mh * test.seconds / 3600)
    if min(min(test.lines_m), travelled_m - max(test.lines_m)) < (test.radius_m if is_gun else 0):
        rig.deviation(_PART_PASS)


def _enter_travel_times(rig: Rig, test: TravellerTest, trial: Trial) -> None:
    for start_m, end_m in test.stretches_m():
        rig.enter(
            _STRETCH.format(start=start_m, end=end_m),
            "s",
            key=(*trial.key, "marker", end_m),
            name="travel",
            cue=Cue("travel", {"start_m": start_m, "end_m": end_m}),
            at_least=1,
            start_m=start_m,
            end_m=end_m,
        )
