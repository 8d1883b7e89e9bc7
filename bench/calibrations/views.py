"""The log as the terminal shows it, and as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date, datetime
from typing import Any

from analysis.units import convert
from bench.calibrations.affected import Affected
from bench.calibrations.instruments import LoggedInstrument
from bench.calibrations.log import LogEntry, history_of, how_to_name
from bench.calibrations.standing import standing
from protocols.layouts.calibration import formula
from protocols.sections import Axis, Block, Cell, Column, Facts, Note, Plot, Section, Series, Table, Value
from protocols.wording import Words

_MOST_CURVES = 6


def entry_json(entry: LogEntry) -> dict[str, Any]:
    data, identity = asdict(entry), entry.identity
    del data["identity"], data["name"]
    return {
        "channel": entry.name,
        "serial": identity.serial,
        "unit": identity.unit,
        "simulated": identity.simulated,
    } | data


def affected_json(affected: Affected) -> dict[str, Any]:
    return {
        "last_good": affected.last_good and affected.last_good.number,
        "finding": affected.finding and affected.finding.number,
        "runs": [asdict(run) for run in affected.runs],
    }


def overview_sections(summaries: Sequence[Mapping[str, Any]], *, simulated: bool) -> list[Section]:
    titles = ("Channel", "Role", "Serial", "State", "Certificate", "Date", "Due")
    rows = [
        [row["channel"], ", ".join(row["roles"]) or "none", *(row[key.lower()] for key in titles[2:])]
        for row in summaries
    ]
    empty = Note("No instrument plays a role yet. Name them under [roles] in the config.")
    return [Section(_marked("Calibrations", simulated), [Table([Column(t) for t in titles], rows) if rows else empty])]


def instrument_sections(instrument: LoggedInstrument, today: date, *, simulated: bool) -> list[Section]:
    """The equipment record, the history, and the drift charts."""
    summary, history = instrument.summary(today), history_of(instrument.entries, instrument.identity)
    calibration, unit = standing(history, today), instrument.channel.unit
    keys = ("maker", "model", "serial", "firmware", "location", "state", "certificate", "date", "due")
    facts: list[tuple[Words, Cell]] = [(key.capitalize(), summary[key]) for key in keys if summary[key]]
    if calibration.correction:
        facts.append((f"Correction to the indication I, in {unit}", formula(list(calibration.correction))))
    if calibration.highest is not None:
        facts += [("Calibrated from", Value(calibration.lowest, unit)), ("up to", Value(calibration.highest, unit))]
    blocks: list[Block] = [Facts(facts)]
    if instrument.identity is None:
        blocks.append(Note(f"Its serial number is not known. {how_to_name(instrument.channel.name)}.", warning=True))
    elif calibration.state != "valid":
        blocks.append(Note(calibration.details["cure"], warning=True))
    sections = [Section(_marked(instrument.channel.name, simulated), blocks)]
    if instrument.entries:
        charts = drift_plots(history, _marked(f"{instrument.channel.name} ({summary['serial']})", simulated), unit)
        sections.append(Section("History", [_history_table(instrument.entries, unit), *charts]))
    return sections


def drift_plots(history: Sequence[LogEntry], name: str, unit: str) -> list[Plot]:
    """The uncorrected error, so that drift shows whatever corrections were in force."""
    measured = [entry for entry in history if entry.points]
    if not measured:
        return []
    start = datetime.fromisoformat(measured[0].time)
    seconds = [(datetime.fromisoformat(entry.time) - start).total_seconds() for entry in measured]
    time_unit = "min" if 0 < seconds[-1] < 86400 else "day"
    times = [convert(elapsed, "s", time_unit) for elapsed in seconds]
    tops = [_top(entry) for entry in measured]
    over_time = [Series("Error", times, [100 * e / r for r, e, _ in tops], "joined", [100 * u / r for r, _, u in tops])]
    curves = [
        Series(
            f"{entry.date} {entry.number}",
            [point["reference"] for point in entry.points],
            [point["error"] for point in entry.points],
            "joined",
            [point["uncertainty"] for point in entry.points],
        )
        for entry in measured[-_MOST_CURVES:]
    ]
    time_axis = Axis(f"Time since {measured[0].date}", time_unit)
    return [
        Plot(f"{name}, drift of the error at the highest point", time_axis, Axis("Error", "%"), over_time),
        Plot(f"{name}, errors in the latest entries", Axis("Reference", unit), Axis("Error", unit), curves),
    ]


def affected_sections(name: str, affected: Affected, *, simulated: bool) -> list[Section]:
    good, finding = affected.last_good, affected.finding
    since = (
        f"its last good check, {good.number} of {good.date}" if good else "the store began, with no good check before"
    )
    if finding:
        lead = Note(
            f"{name} was out of tolerance on {finding.date} ({finding.number}). Runs since {since}:", warning=True
        )
    else:
        lead = Note(f"{name} has not been found out of tolerance. Runs since {since}:")
    titles = ("Run", "Protocol", "Date", "Customer", "Item", "Reports")
    rows = [[r.run, r.protocol, r.started[:10], r.customer, r.item, ", ".join(r.reports)] for r in affected.runs]
    listed = Table([Column(title) for title in titles], rows) if rows else Note("None.")
    return [Section(_marked("Runs to review", simulated), [lead, listed])]


def _marked(title: str, simulated: bool) -> str:
    return f"SIMULATED: {title}" if simulated else title


def _top(entry: LogEntry) -> tuple[float, float, float]:
    """The highest point's reference, error and uncertainty."""
    point = max(entry.points, key=lambda point: abs(point["reference"]))
    return abs(point["reference"]) or 1.0, point["error"], point["uncertainty"]


def _history_table(entries: Sequence[LogEntry], unit: str) -> Table:
    def largest_error(entry: LogEntry) -> Value | None:
        point = max(entry.points, key=lambda point: abs(point["error"]), default=None)
        return Value(point["error"], unit, point["uncertainty"]) if point else None

    rows: list[list[Cell]] = [
        [
            *(entry.number, entry.date, entry.purpose),
            f"withdrawn: {entry.withdrawn}" if entry.withdrawn else entry.verdict,
            largest_error(entry),
            min(filter(None, (entry.due, entry.check_due)), default=None),
            " ".join(filter(None, (entry.run, entry.issuer, entry.certificate, entry.attachment and "(PDF)"))),
            entry.reference if entry.traceable else f"{entry.reference} (not traceable)".strip(),
        ]
        for entry in entries
    ]
    columns = [*map(Column, ("Entry", "Date", "Purpose", "Verdict")), Column("Largest error", unit)]
    return Table([*columns, *map(Column, ("Due", "Source", "Reference"))], rows)
