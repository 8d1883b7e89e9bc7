"""Fit a pipe's head loss against velocity, and find what its emitters add."""

import math
from collections.abc import Sequence
from dataclasses import replace

from analysis.errors import InputError
from analysis.grouping import grouped
from analysis.head_loss import LossPoint
from analysis.units import STANDARD_GRAVITY_MPS2
from analysis.water import DEFAULT_TEMPERATURE_C, kinematic_viscosity_m2ps
from bench.tools import Tool
from bench.tools.inputs import Inputs
from bench.tools.loss_file import LossRow, read_losses
from protocols.cautions import warn
from protocols.hydraulics.head_loss import LossSeries, head_loss_results
from protocols.layouts.head_loss import head_loss_sections
from protocols.parameters import ParameterError, Parameters, integer, quantities, quantity, text
from protocols.record import Results
from protocols.wording import Text

_SAME_BORE = 0.002


class HeadLossOptions(Parameters):
    diameter_mm: float | None = quantity(
        "mm",
        "",
        Text("Bore", "Diâmetro interno"),
        at_least=0.1,
        at_most=10_000,
        help="In a file of several bores, it chooses one.",
    )
    length_m: float | None = quantity(
        "m", "", Text("Length between the taps", "Comprimento entre as tomadas"), at_least=0.001
    )
    temperature_c: float | None = quantity(
        "°C",
        "",
        Text("Water temperature", "Temperatura da água"),
        at_least=0,
        at_most=60,
        help="For rows that give none. Otherwise 20 °C is assumed.",
    )
    emitter: str = text("", Text("Emitter", "Emissor"), help="In a file of several emitters, it chooses one.")
    emitters: int | None = integer("", Text("Sealed emitters between the taps", "Emissores vedados"), at_least=1)
    bare: str = text(
        "", Text("File of the bare pipe", "Arquivo do tubo sem emissores"), help="For the emitters' insertion loss."
    )
    incline_deg: float | None = quantity(
        "°",
        "",
        Text("Mercury column's angle to the horizontal", "Ângulo da coluna de mercúrio com a horizontal"),
        above=0,
        at_most=90,
        advanced=True,
    )
    velocities_mps: list[float] | None = quantities(
        "m/s",
        "",
        Text("Velocities of the insertion table", "Velocidades da tabela de perda localizada"),
        at_least=0.001,
        at_most=100,
        advanced=True,
    )
    gravity_mps2: float = quantity(
        "m/s²", f"{STANDARD_GRAVITY_MPS2}m/s2", Text("Gravity", "Gravidade"), at_least=9.7, at_most=9.9, advanced=True
    )


def compute(inputs: Inputs, options: HeadLossOptions) -> Results:
    given = (options.length_m, options.temperature_c, options.incline_deg)
    rows, doubts = read_losses(inputs, None, *given)
    if options.bare or (options.emitters and all(row.emitter is None for row in rows)):
        rows = [replace(row, emitter=row.emitter or "") for row in rows]
    rows = _of_the_emitter(_of_the_bore(rows, options.diameter_mm, doubts), options.emitter)
    if options.bare:
        bare_rows, more = read_losses(inputs, options.bare, *given)
        doubts += more
        rows = _bare_twins(bare_rows, rows, options) + rows
    series = [_series(own, options) for own in grouped(rows, lambda r: (r.diameter_mm, r.emitter, r.emitters)).values()]
    results = head_loss_results(series, options.velocities_mps)
    if all(one["exponent"] is None for one in results["series"]):
        raise InputError("Too few points to fit a curve: give one pipe's loss at two or more clearly different flows.")
    results["temperature_assumed"] = any(row.temperature_c is None for row in rows)
    return warn(results, *doubts)


def _bores(rows: Sequence[LossRow]) -> list[float]:
    return sorted({row.diameter_mm for row in rows if row.diameter_mm})


def _of_the_bore(rows: list[LossRow], diameter_mm: float | None, doubts: list[Text]) -> list[LossRow]:
    bores = _bores(rows)
    if diameter_mm is None:
        if not bores:
            raise ParameterError("diameter", "The file gives no bore. Give it, as in --diameter 15.94mm.")
        return rows
    if len(bores) > 1:
        chosen = [row for row in rows if math.isclose(row.diameter_mm or 0, diameter_mm, rel_tol=_SAME_BORE)]
        if not chosen:
            listed = ", ".join(f"{bore:g} mm" for bore in bores)
            raise ParameterError("diameter", f"The file has the bores {listed}, not {diameter_mm:g} mm. Choose one.")
        if len(chosen) < len(rows):
            doubts.append(_OTHER_BORES.format(bore=diameter_mm, count=len(rows) - len(chosen)))
        rows = chosen
    elif bores and not math.isclose(bores[0], diameter_mm, rel_tol=_SAME_BORE):
        doubts.append(_BORE_REPLACED.format(given=diameter_mm, written=bores[0]))
    return [replace(row, diameter_mm=diameter_mm) for row in rows]


def _of_the_emitter(rows: list[LossRow], emitter: str) -> list[LossRow]:
    names = list(dict.fromkeys(row.emitter for row in rows if row.emitter))
    if emitter and emitter.casefold() not in map(str.casefold, names):
        raise ParameterError("emitter", f"The file has no emitter '{emitter}'. It has: {', '.join(names) or 'none'}.")
    return [row for row in rows if not emitter or not row.emitter or row.emitter.casefold() == emitter.casefold()]


def _bare_twins(bare_rows: list[LossRow], sealed: Sequence[LossRow], options: HeadLossOptions) -> list[LossRow]:
    """The rows of the bare pipe's file that are of the same bores as the sealed ones."""
    bores, twins = _bores(sealed), []
    for row in bare_rows:
        if row.diameter_mm is None or (options.diameter_mm and len(_bores(bare_rows)) == 1):
            same = bores if len(bores) == 1 else []
        else:
            same = [bore for bore in bores if math.isclose(bore, row.diameter_mm, rel_tol=_SAME_BORE)]
        twins += [replace(row, diameter_mm=bore) for bore in same[:1] if row.emitter is None]
    if not twins:
        raise ParameterError("bare", f"{options.bare} has no rows of a bare pipe of the same bore. Check its columns.")
    return twins


def _series(rows: Sequence[LossRow], options: HeadLossOptions) -> LossSeries:
    first, lengths = rows[0], {row.length_m for row in rows}
    assert first.diameter_mm is not None
    temperatures = [DEFAULT_TEMPERATURE_C if row.temperature_c is None else row.temperature_c for row in rows]
    points = [
        LossPoint(row.flow_lph, row.gradient, first.diameter_mm, kinematic_viscosity_m2ps(t), options.gravity_mps2)
        for row, t in zip(rows, temperatures, strict=True)
    ]
    length_m, emitters = first.length_m if len(lengths) == 1 else None, first.emitters or options.emitters
    spacing_m = length_m / emitters if length_m and emitters else None
    return LossSeries(first.diameter_mm, points, temperatures, length_m, first.emitter, spacing_m)


_OTHER_BORES = Text(
    "The file mixes bores. Only the rows of {bore:g} mm are used; the other {count} are left out.",
    "O arquivo mistura diâmetros. Só as linhas de {bore:g} mm são usadas; as outras {count} são desconsideradas.",
)
_BORE_REPLACED = Text(
    "The bore given, {given:g} mm, is used in place of the file's {written:g} mm.",
    "O diâmetro informado, {given:g} mm, é usado no lugar dos {written:g} mm do arquivo.",
)

TOOL = Tool(
    __doc__,
    HeadLossOptions,
    compute,
    head_loss_sections,
    file="required",
)
