"""The discharge curve and Cd of one nozzle, or of a list."""

from collections.abc import Collection
from statistics import fmean
from typing import Any

from protocols import (
    FileColumn,
    ParameterError,
    Parameters,
    Rig,
    Text,
    flag,
    integer,
    protocol,
    quantities,
    quantity,
    rows,
)
from protocols.parameters import Row
from protocols.standards.nozzle_test import NozzleLimits

_BORE_READINGS = [f"d{number}" for number in range(1, 6)]
_LIST_COLUMNS = [
    FileColumn("specimen", None, required=False, aliases=("label", "nozzle", "nozzle label", "bocal", "boquilla")),
    FileColumn("diameter", "mm", required=False),
    *(FileColumn(name, "mm", required=False) for name in _BORE_READINGS),
    FileColumn("maker", None, required=False),
    FileColumn("nominal", "mm", required=False, aliases=("nominal diameter", "diâmetro nominal", "size")),
]
_ASSUMED_BORE_MM = 4.0
_MOUNT = Text("Mount nozzle {name} ({bore:g} mm), then confirm.", "Monte o bocal {name} ({bore:g} mm) e confirme.")
_NO_BORE = Text(
    "The nozzle's bore was not entered, so Cd assumes {bore:g} mm; the curve is not affected. "
    "For a true Cd, measure the bore and enter it as the parameter diameter.",
    "O diâmetro do bocal não foi informado; o Cd supõe {bore:g} mm, e a curva não é afetada. "
    "Para obter o Cd real, meça o diâmetro e informe-o no parâmetro diameter.",
)


class NozzleTest(Parameters):
    diameters_mm: list[float] | None = quantities(
        "mm",
        "",
        Text("Measured bore", "Diâmetro medido"),
        name="diameter",
        above=0,
        at_most=200,
        help=f"One for each nozzle. Left empty, {_ASSUMED_BORE_MM:g} mm is assumed and the report says so.",
    )
    pressures_kpa: list[float] = quantities("kPa", "6psi:30psi:2psi", Text("Pressures", "Pressões"), above=0)
    repetitions: int = integer("1", Text("Repetitions", "Repetições"), at_least=1, at_most=100)
    duration_s: float = quantity("s", "8 s", Text("Time of each measurement", "Duração de cada medição"), above=0)
    nozzles: list[Row] | None = rows(
        _LIST_COLUMNS,
        Text("List of nozzles", "Lista de bocais"),
        help="A file with label and diameter (or readings d1, d2…), and optionally maker and nominal size.",
    )
    bore_uncertainty_mm: float = quantity(
        "mm",
        "0.005 mm",
        Text("Standard uncertainty of the bore", "Incerteza padrão do diâmetro"),
        at_least=0,
        advanced=True,
    )
    velocity_head: bool = flag(
        "no",
        Text("Add the wall tap's velocity head", "Somar a carga cinética da tomada de parede"),
        advanced=True,
        help="Needs site.pipe_bore in the config.",
    )
    cross_check_pct: float = quantity(
        "%",
        "2 %",
        Text("Most that the second gauge may differ", "Diferença máxima do segundo manômetro"),
        above=0,
        advanced=True,
    )
    nominal_cd: float | None = quantity(
        "",
        "",
        Text("Declared Cd", "Cd declarado"),
        above=0,
        at_most=1,
        advanced=True,
        help="Give it to have conformity judged.",
    )
    cd_tolerance_pct: float = quantity(
        "%", "5 %", Text("Tolerance on the declared Cd", "Tolerância do Cd declarado"), above=0, advanced=True
    )

    def specimens(self) -> dict[str, dict[str, Any]]:
        """Each nozzle's name, and what is known of it."""
        if not self.nozzles:
            bores_mm = self.diameters_mm or [_ASSUMED_BORE_MM]
            return {f"N{number}": {"diameter_mm": bore} for number, bore in enumerate(bores_mm, 1)}
        specimens: dict[str, dict[str, Any]] = {}
        for number, row in enumerate(self.nozzles, 1):
            name = str(row.get("specimen") or f"N{number}")
            readings = [each for each in map(row.get, _BORE_READINGS) if isinstance(each, float)]
            bore = fmean(readings) if readings else row.get("diameter")
            if not isinstance(bore, float) or min(readings, default=bore) <= 0:
                raise ParameterError("nozzles", f"Nozzle {name} needs a diameter above zero. Correct the list.")
            # Makers number their nozzles alike, and a lab tests several of a size.
            unique = next(
                each
                for count in range(1, number + 1)
                if (each := name if count == 1 else f"{name} ({count})") not in specimens
            )
            known = {"maker": row.get("maker"), "nominal_mm": row.get("nominal"), "bore_readings_mm": readings}
            specimens[unique] = {"diameter_mm": bore} | {key: value for key, value in known.items() if value}
        return specimens

    def check(self) -> None:
        if len(set(self.pressures_kpa)) < 2:
            raise ParameterError("pressures", "One pressure is too few to fit a curve. Give at least two.")
        self.specimens()

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        return {
            "diameter": not self.nozzles,
            "cross_check": "check_pressure" in roles,
            "cd_tolerance": self.nominal_cd is not None,
        }


@protocol(
    "nozzle-discharge",
    Text("Nozzle discharge test", "Ensaio de vazão de bocais"),
    standards=[NozzleLimits],
    evaluation="nozzle",
)
def run(rig: Rig, test: NozzleTest) -> None:
    """Step the pressure on each nozzle, and measure its discharge curve and Cd."""
    roles = ["pressure", "flow", *(["check_pressure"] if rig.has("check_pressure") else [])]
    tolerance_pct = rig.limits(NozzleLimits).pressure_tolerance_pct
    if test.velocity_head and rig.site.pressure_tap == "wall" and rig.site.pipe_bore_mm is None:
        raise ParameterError("velocity_head", 'It needs the pipe\'s bore. Add pipe_bore = "25 mm" under [site].')
    if not (test.diameters_mm or test.nozzles):
        rig.deviation(_NO_BORE.format(bore=_ASSUMED_BORE_MM))
    for name, nozzle in test.specimens().items():
        rig.mount(
            name, _MOUNT.format(name=name, bore=round(nozzle["diameter_mm"], 3)), diameter_mm=nozzle["diameter_mm"]
        )
        for pressure_kpa in test.pressures_kpa:
            with rig.at_pressure(pressure_kpa, tolerance_pct=tolerance_pct):
                for repetition in range(1, test.repetitions + 1):
                    key = (name, pressure_kpa, repetition)
                    rig.measure(*roles, duration_s=test.duration_s, key=key, repetition=repetition, **nozzle)
