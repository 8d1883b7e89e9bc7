"""The issued reports. The store keeps each one whole, so the hash chain and every backup cover them too."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from bench.config.report import SIMULATED_PREFIX
from bench.store.ledger import Entry, Ledger
from protocols.sections import Column, Note, Section, Table

_LISTED = ("number", "run", "issued", "language", "authoriser", "simulated", "certified", "amends")


@dataclass(frozen=True)
class IssuedReport:
    """`corrections` counts the run's amendments at the time, and `stated` holds the results as they were printed."""

    number: str
    run: str
    issued: str
    language: str
    authoriser: str
    simulated: bool
    certified: bool
    reservations: Sequence[str]
    amends: str | None
    corrections: int
    stated: Mapping[str, Sequence[Sequence[str]]]


def issued_reports(ledger: Ledger, run: str | None = None) -> list[IssuedReport]:
    """Every report, or those of one run, oldest first."""
    return [IssuedReport(**record.body) for record in ledger.records(["report"], run)]


def listing(ledger: Ledger) -> list[dict[str, Any]]:
    """The register as plain data."""
    reports = issued_reports(ledger)
    replacements = {report.amends: report.number for report in reports}
    return [
        {name: getattr(report, name) for name in _LISTED} | {"replaced_by": replacements.get(report.number)}
        for report in reports
    ]


def listing_section(rows: Sequence[Mapping[str, Any]]) -> Section:
    titles = ("Number", "Run", "Issued", "Language", "Authorised by", "Standing", "Replaced by")
    cells = [
        [
            *(row["number"], row["run"], row["issued"][:10], row["language"], row["authoriser"]),
            "SIMULATED" if row["simulated"] else "certificate" if row["certified"] else "no certificate",
            row["replaced_by"] or "",
        ]
        for row in rows
    ]
    none = Note("None yet. `irribench report RUN --out FILE --sign` issues one.")
    return Section("Issued reports", [Table([Column(title) for title in titles], cells) if rows else none])


def next_number(ledger: Ledger, year: str, prefix: str, *, simulated: bool) -> str:
    """Each year counts from 1, whatever the prefix. Simulated reports are counted apart."""
    ((count,),) = ledger.query(
        "SELECT count(*) FROM records WHERE kind = 'report'"
        " AND json_extract(body, '$.simulated') = ? AND substr(json_extract(body, '$.issued'), 1, 4) = ?",
        [simulated, year],
    )
    return "-".join(filter(None, [SIMULATED_PREFIX if simulated else prefix.strip("-"), year, f"{count + 1:04}"]))


def keep(ledger: Ledger, report: IssuedReport, pdf: bytes) -> None:
    ledger.append(
        Entry("report", report.run, asdict(report)),
        Entry("report-file", report.number.upper(), {"pdf": base64.b64encode(pdf).decode()}),
    )


def checked_destination(out: Path) -> Path:
    """A report replaces another PDF, but never the store, the config or any other file."""
    if out.is_file() and out.suffix.lower() != ".pdf" and out.stat().st_size:
        raise InputError(f"{out} exists and is no PDF, so it was left alone. Give a name that ends in .pdf.")
    return out


def issued_pdf(ledger: Ledger, number: str) -> bytes:
    """The very bytes that were issued."""
    kept = ledger.records(["report-file"], number.strip().upper())
    if not kept:
        raise InputError(f"There is no report {number} in {ledger.path}. `irribench reports` lists them.")
    return base64.b64decode(kept[0].body["pdf"])
