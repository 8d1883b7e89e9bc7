"""A file of flows and head losses, whichever way the loss was read."""

from collections import Counter
from dataclasses import dataclass, replace

from analysis.errors import InputError
from analysis.head_loss import mercury_head_m
from analysis.water import DEFAULT_TEMPERATURE_C, TEMPERATURE_RANGE_C
from bench.tables.table import FileTable
from bench.tables.vocabulary import fold
from bench.tools.columns import checked, first_table, labels
from bench.tools.inputs import Inputs
from protocols.parameters import FileColumn, ParameterError
from protocols.wording import Text

_BARE = ("", "-", "0", "bare", "bare pipe", "none", "no", "nenhum", "sem", "sem emissor", "sem emissores", "sin")
_INLET = ("inlet", "upstream", "entrada", "montante", "aguas arriba", "pressao inicial", "pin", "p1", "h1")
_OUTLET = ("outlet", "downstream", "saida", "salida", "jusante", "aguas abajo", "pressao final", "pout", "p2", "h2")
_BORE = ("pipe diameter", "tube diameter", "tubing diameter", "diametro tubo", "diametro tubulacao", "diametro tuberia")
_WAYS = (
    FileColumn("head_loss", "mca", required=False),
    FileColumn("gradient", "m/m", required=False),
    FileColumn("mercury", "mm", required=False, aliases=("manometer", "mercurio", "manometro")),
    FileColumn("outlet_pressure", "mca", required=False, aliases=_OUTLET),
)
_OTHERS = (
    FileColumn("flow", "L/h"),
    FileColumn("inlet_pressure", "mca", required=False, aliases=_INLET),
    FileColumn("incline", "°", required=False, aliases=("angle", "inclinacao", "angulo")),
    FileColumn("diameter", "mm", required=False, aliases=_BORE),
    FileColumn("length", "m", required=False),
    FileColumn("temperature", "°C", required=False),
    FileColumn("emitter", None, required=False, aliases=("emitter model", "emissor", "emisor", "dripper", "gotejador")),
    FileColumn("emitters", "", required=False, aliases=("emitters count", "emitter count", "emissores", "emisores")),
)


@dataclass(frozen=True)
class LossRow:
    """`emitter` is None for a bare pipe, and empty for emitters that have no name."""

    flow_lph: float
    gradient: float
    diameter_mm: float | None
    length_m: float | None
    temperature_c: float | None
    emitter: str | None
    emitters: int | None


def read_losses(
    inputs: Inputs, path: str | None, length_m: float | None, temperature_c: float | None, incline_deg: float | None
) -> tuple[list[LossRow], list[Text]]:
    """The rows of the command's file, or of `path`, and what to warn of. The other arguments fill in for blanks."""
    table = _table(inputs, path)
    way = table.one_of(*(column.name for column in _WAYS))
    lengths = checked(table, "length", otherwise=length_m)
    if way == "head_loss" and "gradient" in table and None in lengths:
        way = "gradient"
    temperatures = checked(table, "temperature", within=TEMPERATURE_RANGE_C, otherwise=temperature_c)
    losses = _losses(table, way, temperatures, incline_deg)
    flows, bores = checked(table, "flow", zero_allowed=True), checked(table, "diameter", complete=True)
    names, counts = _emitter_names(table), checked(table, "emitters", zero_allowed=True)
    rows = []
    for index, (flow_lph, loss) in enumerate(zip(flows, losses, strict=True)):
        if not flow_lph or not loss:
            continue
        if (over_m := 1.0 if way == "gradient" else lengths[index]) is None:
            raise ParameterError("length", "The loss is a head, so it needs the pipe's length, as in --length 30m.")
        count, is_named = counts[index], fold(names[index]) not in _BARE
        emitter = None if count == 0 else names[index] if is_named else "" if count else None
        conditions = bores[index], lengths[index], temperatures[index]
        rows.append(LossRow(flow_lph, loss / over_m, *conditions, emitter, round(count) if count else None))
    if not rows:
        raise InputError(f"{table.place('flow', 0)}: no row has both a flow and a loss above zero. Check the columns.")
    doubts = [_LEFT_OUT.format(count=len(table) - len(rows))] if len(rows) < len(table) else []
    if way == "head_loss" and (table.file_unit(way) or "").endswith("Hg"):
        doubts.append(_MERCURY_AS_PRESSURE)
    if length_m and any(abs(length / length_m - 1) > 1e-6 for length in lengths if length):
        doubts.append(_OWN_LENGTHS)
    return rows, doubts


def _table(inputs: Inputs, path: str | None) -> FileTable:
    wide = [column.name for column in _WAYS]
    # A piezometer's head comes in cm or mm, which are not units of pressure.
    as_height = [replace(column, unit="m") if column.unit == "mca" else column for column in (*_OTHERS, *_WAYS)]
    table = first_table(inputs, path, ([*_OTHERS, *_WAYS], wide), (as_height, wide))
    for name in ("diameter", "length", "temperature"):
        table.fill_groups(name)
    return table


def _emitter_names(table: FileTable) -> list[str]:
    """A blank is a bare pipe, unless a name stands only once, as if it were meant for the rows below it too."""
    names = labels(table, "emitter", complete=False)
    return labels(table, "emitter", complete=any(name and count == 1 for name, count in Counter(names).items()))


def _losses(
    table: FileTable, way: str, temperatures: list[float | None], incline_deg: float | None
) -> list[float | None]:
    """In metres of water, or in m/m for a gradient."""
    values = checked(table, way, zero_allowed=True)
    if way == "mercury":
        inclines = checked(table, "incline", within=(0.1, 90), otherwise=incline_deg)
        if None in inclines:
            raise ParameterError("incline", "A mercury column needs its angle: --incline 30, or 90 for upright.")
        return [
            reading and angle and mercury_head_m(reading, angle, temperature or DEFAULT_TEMPERATURE_C)
            for reading, angle, temperature in zip(values, inclines, temperatures, strict=True)
        ]
    if way != "outlet_pressure":
        return values
    inlets = checked(table, table.one_of("inlet_pressure"), zero_allowed=True)
    drops = [None if high is None or low is None else high - low for high, low in zip(inlets, values, strict=True)]
    for index in (index for index, drop in enumerate(drops) if drop and drop < 0):
        raise InputError(f"{table.place(way, index)}: the outlet pressure is above the inlet's. Check the two columns.")
    return drops


_LEFT_OUT = Text(
    "{count} of the rows have no flow or no loss, and are left out.",
    "{count} das linhas não têm vazão ou perda, e foram desconsideradas.",
)
_MERCURY_AS_PRESSURE = Text(
    "The loss in mercury is taken as a pressure. For the reading of a U-tube under water, "
    "head the column 'mercury (mm)' and give --incline.",
    "A perda em mercúrio é tomada como pressão. Para a leitura de um tubo em U sob água, "
    "chame a coluna de 'mercúrio (mm)' e informe --incline.",
)
_OWN_LENGTHS = Text(
    "The file's own lengths are used, not the one given.", "São usados os comprimentos do arquivo, e não o informado."
)
