"""Nozzles and their flows, from stored runs and from a lab's files."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from analysis.errors import InputError
from analysis.grouping import grouped
from analysis.orifice import flow_from_nearest
from analysis.water import TEMPERATURE_RANGE_C
from bench.tables import FileTable
from bench.tables.vocabulary import words_of
from bench.tools.columns import checked, first_table, labels
from bench.tools.inputs import Inputs
from protocols.hydraulics.nozzle_family import Nozzle, Trial
from protocols.metrology.discharge import some_of
from protocols.parameters import FileColumn
from protocols.wording import Text

NOZZLE = FileColumn(
    "nozzle", None, required=False, aliases=("nozzle label", "specimen", "label", "id", "bocal", "boquilla", "amostra")
)
NOMINAL = FileColumn("nominal", "mm", required=False, aliases=("nominal diameter", "nominal size", "diametro nominal"))
_NAMING = (
    NOZZLE,
    NOMINAL,
    FileColumn("maker", None, required=False),
    FileColumn("size", None, required=False, aliases=("tamanho", "tamano")),
)
_BORE = FileColumn("diameter", "mm")
_STUDY = (
    *_NAMING,
    _BORE,
    FileColumn("pressure", "kPa"),
    FileColumn("flow", "L/h"),
    FileColumn("set_pressure", "kPa", required=False),
    FileColumn("repetition", None, required=False),
    FileColumn("temperature", "°C", required=False),
)


@dataclass(frozen=True)
class BoreReading:
    maker: str
    label: str
    size: str
    nominal_mm: float | None
    bore_mm: float
    pressure_kpa: float | None


def trials_of_runs(inputs: Inputs, names: list[str]) -> list[Trial]:
    """A nozzle that two runs describe alike is one nozzle."""
    runs, trials = [inputs.run(name) for name in names], []
    if len({record.simulated for record, _ in runs}) > 1:
        raise InputError("Simulated and real runs cannot be one study. Give only one kind.")
    for record, results in runs:
        if record.evaluation != "nozzle":
            raise InputError(f"{record.run} is a run of {record.protocol}. Give runs of nozzle-discharge.")
        if not (record.parameters.get("diameter") or record.parameters.get("nozzles")):
            inputs.warnings.append(f"The bore of {record.run} was assumed, not measured, and its Cd rests on that.")
        nozzles = {
            given["specimen"]: Nozzle(
                given["specimen"],
                tuple(given.get("bore_readings_mm") or [given["diameter_mm"]]),
                maker=given.get("maker") or "",
                nominal_mm=given.get("nominal_mm"),
            )
            for given in (point.labels for point in record.points if "diameter_mm" in point.labels)
        }
        trials += [
            Trial(
                nozzles[point["specimen"]],
                point["pressure_kpa"],
                point["flow_lph"],
                point["set_pressure_kpa"],
                f"{record.run} {point['repetition']}",
                point["temperature_c"],
            )
            for point in results["points"]
        ]
    return trials


def trials_of_file(inputs: Inputs, path: str | None) -> tuple[list[Trial], list[Text]]:
    """One trial a flow. A row may hold several readings of the bore, or several flows."""
    table = first_table(inputs, path, (_STUDY, ["flow"]), (_STUDY, ["diameter"]))
    table.fill_groups("pressure")
    flows, pressures = checked(table, "flow", zero_allowed=True), checked(table, "pressure")
    bores, nominals, set_pressures = (checked(table, name) for name in ("diameter", "nominal", "set_pressure"))
    names, sizes, repetitions = (labels(table, name) for name in ("nozzle", "size", "repetition"))
    makers = _makers(table)
    temperatures = checked(table, "temperature", within=TEMPERATURE_RANGE_C)
    cells, trials = grouped(range(len(table)), lambda index: table.place("flow", index)), []
    for entries in cells.values():
        at, readings = entries[0], tuple(bore for index in entries if (bore := bores[index]))
        if (flow_lph := flows[at]) is not None and (pressure_kpa := pressures[at]):
            if not readings:
                raise InputError(f"{table.place('diameter', at)}: the diameter is missing. Give it on every row.")
            nozzle = Nozzle(names[at] or f"{readings[0]:g} mm", readings, makers[at], sizes[at], nominals[at])
            trials.append(Trial(nozzle, pressure_kpa, flow_lph, set_pressures[at], repetitions[at], temperatures[at]))
    return trials, [_LEFT_OUT.format(count=len(cells) - len(trials))] * (len(trials) < len(cells))


def with_catalogue(inputs: Inputs, path: str, trials: list[Trial]) -> tuple[list[Trial], list[Text]]:
    """Give each trial the maker's flow at its pressure."""
    table = inputs.table([*_NAMING, FileColumn("pressure", "kPa"), FileColumn("flow", "L/h")], ["flow"], path)
    named_by = table.one_of("nominal", "size", "nozzle")
    names = checked(table, named_by, complete=True) if named_by == "nominal" else labels(table, named_by)
    listed = defaultdict(list)
    for maker, name, at_kpa, flow_lph in zip(
        _makers(table), names, checked(table, "pressure"), checked(table, "flow"), strict=True
    ):
        if at_kpa and flow_lph:
            listed[_entry(maker, name)].append((at_kpa, flow_lph))
    compared, unlisted = [], []
    for trial in trials:
        nozzle, flow_lph = trial.nozzle, None
        name = {"nominal": nozzle.nominal_mm, "size": nozzle.size, "nozzle": nozzle.label}[named_by]
        if entries := listed.get(_entry(nozzle.maker if "maker" in table else "", name)):
            flow_lph = flow_from_nearest(entries, trial.pressure_kpa)
        else:
            unlisted.append(nozzle.label)
        compared.append(replace(trial, catalogue_flow_lph=flow_lph))
    return compared, [_UNLISTED.format(names=some_of(unlisted))] if unlisted else []


def _makers(table: FileTable) -> list[str]:
    """Nelson, NELSON and Nelson. are one maker, under the spelling that comes most often."""
    makers = labels(table, "maker")
    usual = {words_of(maker): maker for maker, _ in reversed(Counter(makers).most_common())}
    return [usual[words_of(maker)] for maker in makers]


def _entry(maker: str, name: str | float | None) -> tuple[str, str]:
    return maker.casefold(), f"{name:.2f}" if isinstance(name, float) else (name or "").casefold()


def read_bores(inputs: Inputs, path: str | None) -> dict[Nozzle, list[BoreReading]]:
    """Each nozzle with all its readings. Where they were taken under pressure, its bore is that at the lowest."""
    table = inputs.table([*_NAMING, _BORE, FileColumn("pressure", "kPa", required=False)], ["diameter"], path)
    is_named = any(name in table for name in ("nozzle", "size", "nominal", "pressure"))
    if not is_named and ("specimen" in table or "repetition" in table):
        raise InputError(f"{table.place('diameter', 0)}: the readings name no nozzle. Add a column headed 'nozzle'.")
    columns = zip(
        _makers(table),
        labels(table, "nozzle"),
        labels(table, "size"),
        checked(table, "nominal"),
        checked(table, "diameter"),
        checked(table, "pressure", zero_allowed=True, complete=True),
        strict=True,
    )
    readings = [
        BoreReading(maker, label if is_named else f"{bore_mm:g}", size, nominal_mm, bore_mm, pressure_kpa)
        for maker, label, size, nominal_mm, bore_mm, pressure_kpa in columns
        if bore_mm
    ]
    if not readings:
        raise InputError(f"{table.place('diameter', 0)}: there is no reading of a bore. Check the column.")
    nozzles = {}
    for (maker, label, size, nominal_mm), own in grouped(
        readings, lambda r: (r.maker, r.label, r.size, r.nominal_mm)
    ).items():
        lowest_kpa = min(reading.pressure_kpa or 0 for reading in own)
        at_rest = tuple(reading.bore_mm for reading in own if (reading.pressure_kpa or 0) == lowest_kpa)
        nozzles[Nozzle(label, at_rest, maker, size, nominal_mm)] = own
    return nozzles


_LEFT_OUT = Text(
    "{count} of the points have no flow or no pressure, and are left out.",
    "{count} dos pontos não têm vazão ou pressão, e foram desconsiderados.",
)
_UNLISTED = Text(
    "The catalogue does not list {names}. Check that makers and sizes are written alike in both.",
    "O catálogo não contém {names}. Verifique se fabricantes e tamanhos estão escritos da mesma forma nos dois.",
)
