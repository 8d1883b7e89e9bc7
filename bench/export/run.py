"""Exporting a stored run. A file is whole or absent, and an older one stays until the new one is complete."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Literal

from analysis.errors import InputError
from bench.display.style import Style
from bench.export.data import ORIGIN, SIMULATED, origin_of, with_constants
from bench.export.points import READING_COLUMNS, points_table, reading_rows
from bench.export.table import Plain, headings, plain_rows, write_csv
from bench.results import results_of, run_json, sections_of
from bench.store.codec import to_json
from bench.store.files import staged
from bench.store.ledger import Ledger
from bench.store.readings import iter_readings
from bench.store.runs import load_run
from bench.tables.choices import DecimalMark
from protocols.evaluations import find_evaluation
from protocols.exported import Exported
from protocols.record import Results, RunRecord
from protocols.sections import Facts, Section, Table

CsvTable = Literal["data", "points", "readings"]


def export_run(
    ledger: Ledger, run: str, path: Path, style: Style, *, decimal: DecimalMark = "point", table: CsvTable = "data"
) -> RunRecord:
    """CSV, XLSX or JSON, by the file's ending. A CSV file holds one `table`, written with the `decimal` mark."""
    ending = path.suffix.lower()
    if ending not in (".csv", ".xlsx", ".json"):
        raise InputError(f"{path} has no ending that a run can be exported as. Use .csv, .xlsx or .json.")
    record = load_run(ledger, run)
    results = results_of(record)
    if ending == ".json":
        _write_json(path, ledger, record, results)
    elif ending == ".xlsx":
        _write_xlsx(path, ledger, record, results, style)
    elif table == "readings":
        write_csv(path, *_readings(ledger, record), decimal)
    else:
        chosen = (_data(record, results) if table == "data" else None) or _points(record)
        write_csv(path, headings(chosen), plain_rows(chosen), decimal)
    return record


def exported_data(record: RunRecord, results: Results) -> Exported | None:
    """What `analyze` needs to give the run's result again; None for a method that has no such command."""
    hook = getattr(find_evaluation(record.evaluation), "exported", None)
    return hook(record, results) if hook else None


def _data(record: RunRecord, results: Results) -> Table | None:
    exported = exported_data(record, results)
    if exported is None:
        return None
    return with_constants(exported.table, run=record.run, simulated=record.simulated, options=exported.options)


def _points(record: RunRecord) -> Table:
    return with_constants(points_table(record), run=record.run, simulated=record.simulated)


def _readings(ledger: Ledger, record: RunRecord) -> tuple[list[str], Iterator[list[Plain]]]:
    origin = origin_of(record.run, simulated=record.simulated)
    rows = ([*row, origin] for row in reading_rows(record, iter_readings(ledger, record.run)))
    return [*READING_COLUMNS, ORIGIN], rows


def _write_json(path: Path, ledger: Ledger, record: RunRecord, results: Results) -> None:
    """The object that `show --json` prints, with the whole record and the readings."""
    stored = to_json(record)
    head = {
        **({"notice": SIMULATED} if record.simulated else {}),
        **run_json(record, results),
        **{
            key: stored[key]
            for key in ("version", "site", "limits", "roles", "channels", "points", "events", "amendments")
        },
        "reading_columns": READING_COLUMNS,
    }
    with staged(path) as partial, partial.open("w", encoding="utf-8") as file:
        # The readings are streamed, a line each, in place of the object's closing brace.
        file.write(json.dumps(head, indent=1, allow_nan=False).removesuffix("\n}") + ',\n "readings": [')
        for index, row in enumerate(reading_rows(record, iter_readings(ledger, record.run))):
            file.write(f"{',' * (index > 0)}\n  {json.dumps(row, allow_nan=False)}")
        file.write("\n ]\n}\n")


def _write_xlsx(path: Path, ledger: Ledger, record: RunRecord, results: Results, style: Style) -> None:
    from bench.export.workbook import workbook_at

    title = f"{style.words(record.title)}, run {record.run}"
    if record.status != "completed":
        title += f" ({record.status}: incomplete)"
    with workbook_at(path, simulated=record.simulated) as book:
        book.add_sections("Results", title, sections_of(record, results), style)
        data, points = _data(record, results), _points(record)
        if data is not None:
            book.add_rows("Data", headings(data), plain_rows(data))
        book.mark_data_sheet("Points" if data is None else "Data")
        book.add_rows("Points", headings(points), plain_rows(points))
        book.add_rows("Readings", *_readings(ledger, record))
        book.add_sections("Set-up", title, _set_up(record, results, style), style)


def _set_up(record: RunRecord, results: Results, style: Style) -> list[Section]:
    from bench.reports.pages.history import corrections_section, deviations_section
    from bench.reports.pages.limits import limits_section
    from bench.reports.pages.method import instruments_section, method_section

    about = {
        "protocol": record.protocol,
        "status": f"{record.status}. {record.reason}".strip(". "),
        "started (UTC)": record.started,
        "ended (UTC)": record.ended,
        **asdict(record.job),
        "program version": record.version,
    }
    facts = Facts([(name[0].upper() + name[1:].replace("_", " "), text) for name, text in about.items() if text])
    return [
        Section("Run", [facts]),
        method_section(record, results, style),
        instruments_section(record, style),
        limits_section(record, style),
        deviations_section(record, style),
        corrections_section(record, style),
    ]
