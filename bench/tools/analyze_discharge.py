"""`analyze discharge`: the curve, Cd and CVf of a lab's own table of pressures and flows."""

import math

import numpy as np

from analysis.discharge import Observation, analyse_discharge
from analysis.errors import InputError
from bench.tables import FileTable
from bench.tables.vocabulary import fold
from bench.tools import Tool
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.layouts.discharge import discharge_sections
from protocols.metrology.discharge import Options, discharge_results
from protocols.parameters import FileColumn, ParameterError, Parameters, integer, quantity
from protocols.record import Results
from protocols.wording import Text

COLUMNS = (
    FileColumn("pressure", "kPa"),
    FileColumn("flow", "L/h"),
    FileColumn("specimen", None, required=False),
    FileColumn("repetition", None, required=False),
    FileColumn("series", None, required=False),
    FileColumn("size", None, required=False, aliases=("nominal size", "model", "modelo", "tamanho", "tamaño")),
    FileColumn("diameter", "mm", required=False),
    FileColumn("cv", "%", required=False),
    FileColumn("temperature", "°C", required=False),
    FileColumn(
        "set_pressure",
        "kPa",
        required=False,
        aliases=("target pressure", "pressure setpoint", "pressão ajustada", "presión de consigna"),
    ),
)
_SERIES = dict.fromkeys(
    ("rising", "up", "increasing", "ascending", "crescente", "creciente", "ascendente", "subida"), "rising"
)
_SERIES |= dict.fromkeys(
    ("falling", "down", "decreasing", "descending", "decrescente", "decreciente", "descendente", "descida", "bajada"),
    "falling",
)
# In the units of COLUMNS.
_POSSIBLE = {
    "pressure": (1e-6, 1e6, "above zero and below 1000 MPa"),
    "set_pressure": (1e-6, 1e6, "above zero and below 1000 MPa"),
    "flow": (0, 3.6e9, "from zero to 1000 m³/s"),
    "diameter": (1e-3, 1e4, "above zero and below 10 m"),
    "temperature": (0, 100, "that of liquid water"),
    "cv": (0, 1000, "from zero to 1000 %"),
}
_LEFT_OUT = Text(
    "{count} point(s) with no pressure or no flow were left out, not counted as zero; the first is at {place}.",
    "{count} ponto(s) sem pressão ou sem vazão foram desconsiderados, e não contam como zero; "
    "o primeiro está em {place}.",
)
_AT_REST = Text(
    "No flow at no pressure ({place}) is left out: a power law passes through that point by itself.",
    "A vazão nula à pressão nula ({place}) foi desconsiderada: a função potencial já passa por esse ponto.",
)


class Discharge(Parameters):
    diameter_mm: float | None = quantity("mm", "", "The nozzle's bore, for Cd, in place of a column", above=0)
    temperature_c: float | None = quantity(
        "°C", "", "The water's temperature, in place of a column; else 20 °C", at_least=0, at_most=100
    )
    nominal_flow_lph: float | None = quantity("L/h", "", "The maker's flow, to compare with", above=0)
    nominal_pressure_kpa: float | None = quantity("kPa", "", "The pressure of the maker's flow", above=0)
    emitters_per_plant: int = integer("1", "Emitters per plant, for the design uniformity", at_least=1)

    def check(self) -> None:
        if self.nominal_flow_lph is not None and self.nominal_pressure_kpa is None:
            raise ParameterError("nominal_pressure", "A nominal flow needs the pressure at which it is stated.")


def compute(inputs: Inputs, given: Discharge) -> Results:
    replaced = {"diameter": given.diameter_mm, "temperature": given.temperature_c}
    table = inputs.table([column for column in COLUMNS if replaced.get(column.name) is None], wide=("flow",))
    observations, cautions = _observations(table, given)
    options = Options(
        table.file_unit("pressure") or "kPa",
        table.file_unit("flow") or "L/h",
        given.nominal_flow_lph,
        given.nominal_pressure_kpa,
        given.emitters_per_plant,
    )
    results = discharge_results(observations, analyse_discharge(observations), options)
    if all(size[key] is None for size in results["sizes"] for key in ("k", "cd", "cvf_pct")):
        raise InputError(
            f"{inputs.path} has too few points to fit a curve. Give flows at two or more different pressures; "
            "or, at one pressure, a specimen column for CVf or --diameter for Cd."
        )
    return warn(results, *cautions)


def _observations(table: FileTable, given: Discharge) -> tuple[list[Observation], list[Text]]:
    pressures, flows = table.numbers("pressure"), table.numbers("flow")
    blank, at_rest = np.isnan(pressures) | np.isnan(flows), (pressures == 0) & (flows == 0)
    kept: list[int] = np.flatnonzero(~blank & ~at_rest).tolist()
    cautions = [_AT_REST.format(place=table.place("flow", index)) for index in np.flatnonzero(at_rest)[:1].tolist()]
    for first in np.flatnonzero(blank)[:1].tolist():
        place = table.place("pressure" if math.isnan(pressures[first]) else "flow", first)
        if not kept:
            raise InputError(f"{place} is blank, and no row has both a pressure and a flow. Fill them in.")
        cautions.append(_LEFT_OUT.format(count=int(blank.sum()), place=place))
    specimens, sizes = _labels(table, "specimen", kept), _labels(table, "size", kept)
    repetitions, series = _texts(table, "repetition"), _texts(table, "series")
    diameters = _for_each_specimen(_checked(table, "diameter", kept), list(zip(sizes, specimens, strict=True)))
    temperatures = _checked(table, "temperature", kept)
    set_pressures, cvs = _checked(table, "set_pressure", kept), _stated_cvs(table, kept)
    _checked(table, "pressure", kept)
    _checked(table, "flow", kept)
    observations = [
        Observation(
            float(pressures[index]),
            float(flows[index]),
            specimen=specimens[index],
            repetition=repetitions[index] or None,
            series=_SERIES.get(fold(series[index]), ""),
            set_pressure_kpa=set_pressures[index],
            diameter_mm=given.diameter_mm or diameters[index],
            size=sizes[index],
            temperature_c=temperatures[index] if given.temperature_c is None else given.temperature_c,
            cv_pct=cvs[index],
        )
        for index in kept
    ]
    return observations, cautions


def _stated_cvs(table: FileTable, kept: list[int]) -> list[float | None]:
    """A CV stands in for flows that the file does not list. Beside those flows, it is only their summary."""
    if table.is_wide and "cv" in table:
        table.notes.append(f"'{table.header('cv')}' is not used: the variation is worked out from the flows.")
        return [None] * len(table)
    return _checked(table, "cv", kept)


def _texts(table: FileTable, name: str) -> list[str]:
    return table.texts(name) if name in table else [""] * len(table)


def _labels(table: FileTable, name: str, kept: list[int]) -> list[str]:
    """A label that is written once holds for the rows below it."""
    labels = _texts(table, name)
    if any(labels) and kept and not any(labels[: kept[0] + 1]):
        raise InputError(f"{table.place(name, kept[0])}: the {name} is blank, but other rows have one. Fill it in.")
    blanks = [index for index in kept if not labels[index]] if any(labels) else []
    for index in range(1, len(labels)):
        labels[index] = labels[index] or labels[index - 1]
    if blanks:
        table.warnings.append(f"{table.place(name, blanks[0])}: a blank {name} is taken to be the one above it.")
    return labels


def _for_each_specimen(diameters: list[float | None], specimens: list[tuple[str, str]]) -> list[float | None]:
    """A bore that is written once holds for all of that specimen's rows."""
    filled, latest = [], dict[tuple[str, str], float | None]()
    for diameter, specimen in zip(diameters, specimens, strict=True):
        latest[specimen] = diameter or latest.get(specimen)
        filled.append(latest[specimen])
    return filled


def _checked(table: FileTable, name: str, kept: list[int]) -> list[float | None]:
    if name not in table:
        return [None] * len(table)
    values, (lowest, highest, rule) = table.numbers(name), _POSSIBLE[name]
    for index in kept:
        if values[index] < lowest or values[index] > highest:
            raise InputError(
                f"{table.place(name, index)}: a {name.replace('_', ' ')} of {table.as_written(name)[index]:g} "
                f"{table.file_unit(name)} cannot be right: it must be {rule}. Correct or clear it."
            )
    return [None if math.isnan(value) else value for value in values.tolist()]


TOOL = Tool(
    "The discharge curve, Cd and CVf, from a table of pressure and flow.",
    Discharge,
    compute,
    discharge_sections,
    file="required",
)
