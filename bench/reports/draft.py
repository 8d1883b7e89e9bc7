"""A run's report as a PDF. Until someone authorises it, it is a marked draft."""

from dataclasses import replace
from pathlib import Path

from bench.config.file import Config
from bench.display.style import Style
from bench.reports.evidence import Manifest, attachments
from bench.reports.pages.frame import Contents, compose
from bench.reports.pages.typeset import typeset
from bench.reports.redaction import redacted
from bench.reports.register import checked_destination
from bench.reports.standing import reservations
from bench.results import results_of, sections_of
from bench.store.files import staged
from bench.store.ledger import Ledger, Record, timestamp
from bench.store.readings import iter_readings
from bench.store.runs import assemble, load_run, run_records
from bench.version import program_version
from protocols.wording import Language


def write_report(config: Config, ledger: Ledger, run: str, out: Path, language: Language | None = None) -> None:
    """Write the draft. The language defaults to that of the config."""
    contents, records = gather(ledger, run, language or config.report.language)
    with staged(checked_destination(out)) as partial:
        partial.write_bytes(render(contents, records, config, ledger))


def gather(ledger: Ledger, run: str, language: Language) -> tuple[Contents, list[Record]]:
    """The draft's contents, and the records that they come from, as the store stands at one moment."""
    head_seq, head_hash = ledger.head()
    records = [record for record in run_records(ledger, run, readings=False) if record.seq <= head_seq]
    record = assemble(redacted(records))
    results = results_of(record)
    if record.status == "running":
        # Only the store's locks can tell a live run from one whose process died.
        record = replace(record, status=load_run(ledger, run).status)
    manifest = Manifest(record.run, record.simulated, language, program_version(), timestamp(), head_seq, head_hash)
    return Contents(record, results, sections_of(record, results), manifest, reservations(record)), records


def report_style(config: Config, contents: Contents) -> Style:
    return Style(contents.manifest.language, config.units, typeset=True)


def render(contents: Contents, records: list[Record], config: Config, ledger: Ledger) -> bytes:
    style, record = report_style(config, contents), contents.record
    manifest = replace(contents.manifest, reservations=[str(reason) for reason in contents.reservations])
    files = attachments(manifest, redacted(records), record, iter_readings(ledger, record.run), contents.results)
    return typeset(compose(contents, config, style), files, style)
