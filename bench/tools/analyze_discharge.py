"""The discharge curve, Cd and CVf, from a table of pressure and flow."""

import math

import numpy as np

from analysis.discharge import Observation, analyse_discharge
from analysis.errors import InputError
from bench.tables import FileTable
from bench.tables.search import NoTableError
from bench.tables.vocabulary import fold
from bench.tools import Tool
from bench.tools.columns import checked, labels, labels_filled_down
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
_BUCKET = (FileColumn("volume", "L"), FileColumn("time", "h"))
_SERIES = dict.fromkeys(
    ("rising", "up", "increasing", "ascending", "crescente", "creciente", "ascendente", "subida"), "rising"
)
_SERIES |= dict.fromkeys(
    ("falling", "down", "decreasing", "descending", "decrescente", "decreciente", "descendente", "descida", "bajada"),
    "falling",
)
# In the units of their columns.
_POSSIBLE = {
    "pressure": (1e-6, 1e6, "above zero and below 1000 MPa"),
    "set_pressure": (1e-6, 1e6, "above zero and below 1000 MPa"),
    "flow": (0, 3.6e9, "from zero to 1000 m³/s"),
    "volume": (0, 1e9, "zero or more"),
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
    table = _table(inputs, given)
    observations, cautions = _observations(table, given)
    options = Options(
        table.file_unit("pressure") or "kPa",
        ("flow" in table and table.file_unit("flow")) or "L/h",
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


def _table(inputs: Inputs, given: Discharge) -> FileTable:
    """With its flows, or else with the volumes and times of a bucket and a stopwatch."""
    replaced = {"diameter": given.diameter_mm, "temperature": given.temperature_c}
    columns = [column for column in COLUMNS if replaced.get(column.name) is None]
    try:
        return inputs.table(columns, ["flow"])
    except NoTableError:
        if not inputs.has_columns(_BUCKET):
            raise
    return inputs.table([*(column for column in columns if column.name != "flow"), *_BUCKET], ["volume"])


def _observations(table: FileTable, given: Discharge) -> tuple[list[Observation], list[Text]]:
    for name in ("pressure", "set_pressure", "time"):
        table.fill_groups(name)
    pressures, measured = table.numbers("pressure"), "flow" if "flow" in table else "volume"
    flows = table.numbers(measured)
    if measured == "volume":
        flows /= np.array(checked(table, "time"), dtype=float)
    blank, at_rest = np.isnan(pressures) | np.isnan(flows), (pressures == 0) & (flows == 0)
    kept: list[int] = np.flatnonzero(~blank & ~at_rest).tolist()
    cautions = [_AT_REST.format(place=table.place(measured, index)) for index in np.flatnonzero(at_rest)[:1].tolist()]
    for first in np.flatnonzero(blank)[:1].tolist():
        place = table.place("pressure" if math.isnan(pressures[first]) else measured, first)
        if not kept:
            raise InputError(f"{place} is blank, and no row has both a pressure and a flow. Fill them in.")
        cautions.append(_LEFT_OUT.format(count=int(blank.sum()), place=place))
    specimens, sizes = _labels(table, "specimen", kept), _labels(table, "size", kept)
    repetitions, series = (labels(table, name, complete=False) for name in ("repetition", "series"))
    diameters = _for_each_specimen(_checked(table, "diameter", kept), list(zip(sizes, specimens, strict=True)))
    temperatures = _checked(table, "temperature", kept)
    set_pressures, cvs = _checked(table, "set_pressure", kept), _stated_cvs(table, kept)
    _checked(table, "pressure", kept)
    _checked(table, measured, kept)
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


def _labels(table: FileTable, name: str, kept: list[int]) -> list[str]:
    """A label that is written once holds for the rows below it."""
    written, filled = labels(table, name, complete=False), labels_filled_down(table, name)
    if any(written) and kept and not filled[kept[0]]:
        raise InputError(f"{table.place(name, kept[0])}: the {name} is blank, but other rows have one. Fill it in.")
    for index in [index for index in kept if filled[index] != written[index]][:1]:
        table.warnings.append(f"{table.place(name, index)}: a blank {name} is taken to be the one above it.")
    return filled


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
    __doc__,
    Discharge,
    compute,
    discharge_sections,
    file="required",
)
