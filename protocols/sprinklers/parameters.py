"""The parameters that the tests with collectors have in common."""

from collections.abc import Collection
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.sprinklers.overlap import Layout
from analysis.uniformity import Rounding
from protocols.parameters import (
    FileColumn,
    ParameterError,
    Parameters,
    Row,
    choice,
    flag,
    integer,
    quantities,
    quantity,
    rows,
    text,
)
from protocols.sprinklers.grid import LAYOUTS, field_spacing
from protocols.wording import Text

PRESSURES = Text("Test pressures", "Pressões de ensaio")
DURATION = Text("Duration of each collection", "Duração de cada coleta")
BORES = Text(
    "Bore of the main nozzle; several are tested in turn", "Bocal principal; vários são ensaiados em sequência"
)

EXPECTED_RADIUS = Text("Expected radius of throw", "Raio de alcance esperado")
OPENING = Text("Diameter of a collector's opening", "Diâmetro da boca do coletor")
COLLECTOR_SPACING = Text("Distance between collectors", "Distância entre coletores")
SPACING = Text("Spacing to overlap at", "Espaçamento para a sobreposição")
LAYOUT = Text("Layout of the sprinklers", "Arranjo dos aspersores")
TARGET_CUC = Text("CUC that a spacing should reach", "CUC que o espaçamento deve atingir")
LOW_QUARTER = Text("Collectors in the low quarter: ceil(n/4) or round(n/4)", "Menor quartil: ceil(n/4) ou round(n/4)")
MOST_COLLECTORS = 20_000
_CATCH_COLUMNS = (
    FileColumn("volume", "mL"),
    FileColumn("collector", None, required=False, aliases=("coletor", "can")),
    FileColumn("row", "", required=False),
    FileColumn("col", "", required=False),
    FileColumn("distance", "m", required=False, aliases=("radius", "offset", "distância", "raio")),
)


@dataclass(frozen=True)
class Trial:
    """One collection. `repetition` counts from 1."""

    specimen: str
    diameter_mm: float
    pressure_kpa: float
    repetition: int

    @property
    def key(self) -> tuple[str, float, int]:
        return self.specimen, self.pressure_kpa, self.repetition


class CatchTest(Parameters):
    sprinkler: str = text("Sprinkler", Text("Name or model", "Nome ou modelo"))
    diameter_mm: list[float] = quantities("mm", "5 mm", BORES, above=0, at_most=100)
    radius_m: float = quantity("m", "15 m", EXPECTED_RADIUS, above=0, at_most=200)
    pressures_kpa: list[float] = quantities("kPa", "300 kPa", PRESSURES, above=0)
    repetitions: int = integer("1", Text("Repetitions", "Repetições"), at_least=1, at_most=100)
    specimens: int = integer("1", Text("Specimens of each bore", "Amostras de cada bocal"), at_least=1, at_most=100)
    riser_m: float = quantity(
        "m", "1 m", Text("Height of the nozzle above the collectors", "Altura do bocal sobre os coletores"), at_least=0
    )
    jet_height_m: float | None = quantity(
        "m", "", Text("Height of the jet above the nozzle", "Altura do jato sobre o bocal"), above=0, advanced=True
    )
    read_by: str = choice(("volume", "mass"), "volume", Text("Catches are read by", "Coletas lidas por"))
    controls: int = integer(
        "0", Text("Evaporation controls", "Coletores-testemunha de evaporação"), at_least=0, at_most=20
    )
    indoors: bool = flag("no", Text("Indoors, with no wind", "Em ambiente fechado, sem vento"))
    on_breach: str | None = choice(
        ("flag", "pause"),
        "",
        Text("When wind or pressure is out of limits", "Com vento ou pressão fora dos limites"),
        help="Left empty, the lab's limits decide.",
    )
    required_cuc_pct: float | None = quantity(
        "%", "", Text("CUC to judge against", "CUC exigido"), above=0, at_most=100, advanced=True
    )
    low_quarter: Rounding = choice(("ceil", "round"), "ceil", LOW_QUARTER, advanced=True)
    control_volume_ml: float = quantity(
        "mL", "50 mL", Text("Water put in each control", "Água posta em cada testemunha"), above=0, advanced=True
    )
    resolution_ml: float = quantity(
        "mL", "1 mL", Text("Graduation of the cylinder", "Divisão da proveta"), above=0, advanced=True
    )
    catch_accuracy_pct: float = quantity(
        "%", "2 %", Text("Limit of error of one catch", "Erro máximo de uma coleta"), at_least=0, advanced=True
    )
    catches: list[Row] | None = rows(
        _CATCH_COLUMNS,
        Text("Catches of a test done off the bench", "Coletas de ensaio feito fora da bancada"),
        help="A file of volumes. The pump is not run.",
        advanced=True,
    )
    stated_flow_lph: float | None = quantity(
        "L/h", "", Text("Flow during an imported test", "Vazão no ensaio importado"), above=0, advanced=True
    )
    stated_wind_mps: float | None = quantity(
        "m/s", "", Text("Wind during an imported test", "Vento no ensaio importado"), at_least=0, advanced=True
    )

    def trials(self) -> list[Trial]:
        def name(bore_mm: float, number: int) -> str:
            return (
                self.sprinkler + f" {bore_mm:g} mm" * (len(self.diameter_mm) > 1) + f" #{number}" * (self.specimens > 1)
            )

        return [
            Trial(name(bore_mm, number), bore_mm, pressure_kpa, repetition)
            for bore_mm in self.diameter_mm
            for number in range(1, self.specimens + 1)
            for pressure_kpa in self.pressures_kpa
            for repetition in range(1, self.repetitions + 1)
        ]

    def check(self) -> None:
        if self.catches is not None and len(self.trials()) > 1:
            raise ParameterError("catches", "A file holds one collection. Give one bore, pressure and repetition.")
        for name, value in (("stated_flow", self.stated_flow_lph), ("stated_wind", self.stated_wind_mps)):
            if value is not None and self.catches is None:
                raise ParameterError(name, "It goes with imported catches only; on the bench it is measured.")

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        return {"control_volume": self.controls > 0} | dict.fromkeys(("read_by", "on_breach"), self.catches is None)


class SprinklerTest(CatchTest):
    """A sprinkler that stands still."""

    spreaders_mm: list[float] | None = quantities(
        "mm", "", Text("Bores of its other nozzles", "Demais bocais"), above=0, at_most=100
    )
    duration_s: float = quantity("s", "1 h", DURATION, above=0)
    spacing: str = text("", SPACING, help="Between laterals by between sprinklers, as in 18mx12m.")
    layout: Layout | None = choice(LAYOUTS[:3], "", LAYOUT)
    target_cuc_pct: float = quantity("%", "80 %", TARGET_CUC, above=0, at_most=100)
    pressure_by: str = choice(("gauge", "pitot"), "gauge", Text("Pressure is set by", "Pressão ajustada por"))
    flow_by: str | None = choice(
        ("meter", "vessel", "none"),
        "",
        Text("Flow is measured by", "Vazão medida por"),
        help="Left empty, the meter if the bench has one, or else the vessel.",
    )
    vessel_l: float = quantity(
        "L", "20 L", Text("Volume of the vessel", "Volume do recipiente"), above=0, advanced=True
    )
    fillings: int = integer(
        "5", Text("Fillings timed for each nozzle", "Enchimentos por bocal"), at_least=1, at_most=20, advanced=True
    )
    timings: int = integer(
        "5",
        Text("Timings of the rotation; 0 for a sprayer", "Cronometragens da rotação; 0 se não gira"),
        at_least=0,
        at_most=20,
    )
    turns: int = integer("5", Text("Turns in each timing", "Voltas por cronometragem"), at_least=1, advanced=True)

    def check(self) -> None:
        super().check()
        try:
            field_spacing(self.spacing, self.layout)
        except InputError as error:
            raise ParameterError("spacing", str(error)) from None

    def flow_measured_by(self, has_meter: bool) -> str:
        return self.flow_by or ("meter" if has_meter else "vessel")

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        on_bench = self.catches is None
        return (
            super().applies(roles)
            | dict.fromkeys(("pressure_by", "flow_by", "timings"), on_bench)
            | dict.fromkeys(("vessel", "fillings"), on_bench and self.flow_measured_by("flow" in roles) == "vessel")
            | {"turns": on_bench and self.timings > 0}
        )
