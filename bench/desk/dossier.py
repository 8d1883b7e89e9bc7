"""All that there is to read of one stored run."""

from dataclasses import dataclass

from bench.config.file import Config
from bench.desk.archive import local_time
from bench.desk.attention import VERDICTS
from bench.desk.planning import JOB_FIELDS
from bench.display.points import point_title, points_section
from bench.display.rounding import clock_time
from bench.display.style import Style
from bench.reports.register import listing, listing_section
from bench.results import results_of, sections_of
from bench.store.ledger import Ledger
from bench.store.runs import load_run
from protocols.record import Amendment, RunRecord
from protocols.sections import Block, Cell, Facts, Note, Section, Value
from protocols.wording import Words


@dataclass(frozen=True)
class Dossier:
    record: RunRecord
    heading: str
    sections: list[Section]
    was_issued: bool


def load_dossier(config: Config, run: str, style: Style) -> Dossier:
    with Ledger(config.store_path, create=False) as ledger:
        record = load_run(ledger, run)
        reports = [row for row in listing(ledger) if row["run"] == record.run]
    results = results_of(record)
    first, *rest = sections_of(record, results)
    sections = [
        first,
        _record_section(record, style),
        *rest,
        Section("All points", points_section(record, style).blocks),
    ]
    state = [record.status, VERDICTS[results.get("conforms")], *(f"report {row['number']}" for row in reports[-1:])]
    heading = f"{record.run}  {record.job.item or record.title}  ({', '.join(filter(None, state))})"
    return Dossier(record, heading, sections + [listing_section(reports)] * bool(reports), bool(reports))


def _record_section(record: RunRecord, style: Style) -> Section:
    facts: list[tuple[Words, Cell]] = [
        ("Protocol", record.title),
        ("Status", f"{record.status}. {record.reason}" if record.reason else record.status),
        ("Started", local_time(record.started)),
        ("Bench time", clock_time(record.bench_seconds)),
        *((JOB_FIELDS[name].label, text) for name, text in vars(record.job).items() if text),
    ]
    told = [event for event in record.events if event.kind in ("deviation", "trip", "note")]
    blocks: list[Block] = [
        Facts(facts),
        *(Note(f"{event.kind.capitalize()}: {event.text}", warning=event.kind != "note") for event in told),
        *(Note(_described(record, amendment, style)) for amendment in record.amendments),
        Facts([(setting.label, setting.typed) for setting in record.settings if setting.typed]),
    ]
    deviations = len(record.deviations)
    return Section(f"Record ({deviations} deviation{'s' * (deviations != 1)})" if deviations else "Record", blocks)


def _described(record: RunRecord, amendment: Amendment, style: Style) -> str:
    old, new = (style.cell(Value(value, amendment.unit, digits=5)) for value in (amendment.old, amendment.new))
    done = {"amend": f"{amendment.name} amended from {old} to {new}", "exclude": "excluded", "redo": "redone"}
    title = point_title(record, amendment.key, style)
    return f"{title}: {done[amendment.action]} by {amendment.who}. {amendment.reason}"
