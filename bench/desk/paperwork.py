"""What is done with a stored run: its draft, its signed report, its export and its corrections.

Each gives the sentence that tells how it went. The libraries behind them are heavy, and load when first needed.
"""

from itertools import count
from pathlib import Path

from analysis.errors import InputError
from bench.config.file import Config
from bench.corrections import amend_as_typed
from bench.desk.typed_path import typed_path
from bench.display.style import Style
from bench.reports.register import issued_reports
from bench.reports.standing import is_calibration
from bench.store.amendments import exclude_point
from bench.store.ledger import Ledger
from bench.tables.choices import DecimalMark
from protocols.record import Point, RunRecord
from protocols.wording import Language


def unused_name(config: Config, stem: str, ending: str) -> str:
    """A file in the bench's `reports` folder, named as `placed` takes it."""
    names = (str(Path("reports", f"{stem}{f'-{number}' * (number > 1)}{ending}")) for number in count(1))
    return next(name for name in names if not (config.folder / name).exists())


def placed(config: Config, typed: str) -> Path:
    """A name without a full path lies in the bench's folder."""
    path = config.folder / typed_path(typed)
    if path.parent == config.folder / "reports":
        path.parent.mkdir(exist_ok=True)
    return path


def write_draft(config: Config, run: str, out: Path, language: Language) -> str:
    from bench.reports.draft import write_report

    with Ledger(config.store_path, create=False) as ledger:
        write_report(config, ledger, run, out, language)
    return f"The draft is {out}"


def sign_report(
    config: Config, run: str, out: Path, language: Language, key: str, passphrase: str, authoriser: str, reason: str
) -> str:
    from bench.reports.issue import issue_report
    from bench.reports.signing.keys import find_key, unlock

    unlocked = unlock(find_key(key), passphrase)
    with Ledger(config.store_path, create=False) as ledger:
        issued = issue_report(
            config, ledger, run, out, unlocked, language=language, authoriser=authoriser or None, reason=reason
        )
    standing = "" if issued.certified else "\nIt is marked as no certificate, and says why."
    return f"Report {issued.number} is issued, as {out}{standing}"


def export(config: Config, run: str, out: Path, decimal: DecimalMark) -> str:
    from bench.export.run import export_run

    with Ledger(config.store_path, create=False) as ledger:
        export_run(ledger, run, out, Style(units=config.units), decimal=decimal)
    return f"The export is {out}"


def correct(config: Config, record: RunRecord, point: Point, value: str | None, *, who: str, reason: str) -> str:
    """Amend the point with what was typed; or with no value, exclude it."""
    with Ledger(config.store_path, create=False) as ledger:
        if value is None:
            exclude_point(ledger, record.run, point.key, who=who, reason=reason)
        else:
            amend_as_typed(ledger, record, point, value, who=who, reason=reason)
        said = ["The point is excluded." if value is None else "The value is amended, and the old one is kept."]
        if issued := issued_reports(ledger, record.run):
            said.append(f"Report {issued[-1].number} is now out of date: sign it again.")
        if is_calibration(record) and record.status == "completed":
            from bench.calibrations.from_runs import log_stored_run

            try:
                said += log_stored_run(ledger, config, record.run)[1]
            except InputError as error:
                said.append(f"The calibration log still has the old result. {error}")
    return " ".join(said)
