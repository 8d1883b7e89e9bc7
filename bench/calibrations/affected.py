"""The runs and reports that rest on an instrument which was later found out of tolerance."""

from dataclasses import dataclass

from bench.calibrations.log import Identity, LogEntry, history_of, identity_of, read_log
from bench.reports.register import issued_reports
from bench.store.ledger import Ledger
from bench.store.runs import list_runs, load_run, runs_active_since
from protocols.record import RunRecord


@dataclass(frozen=True)
class AffectedRun:
    run: str
    protocol: str
    started: str
    customer: str
    item: str
    reports: list[str]


@dataclass(frozen=True)
class Affected:
    """With no `finding`, the instrument is not known to be out of tolerance, and the runs are those that the next
    check will confirm or put in doubt."""

    last_good: LogEntry | None
    finding: LogEntry | None
    runs: list[AffectedRun]


def affected_since_last_good(ledger: Ledger, identity: Identity) -> Affected:
    """For the latest time that the instrument was out of tolerance: from the last good entry before it, to the
    calibration that set it right."""
    last_good, finding, until = _doubtful_period(history_of(read_log(ledger, simulated=identity.simulated), identity))
    reports = issued_reports(ledger)
    # Loading every run of a lab's years would hold up the Calibrations page.
    active, runs = runs_active_since(ledger, last_good.time if last_good else ""), []
    for summary in list_runs(ledger):
        if summary.run not in active or summary.simulated != identity.simulated or (until and summary.started > until):
            continue
        record = load_run(ledger, summary.run)
        is_recent = last_good is None or (record.ended or record.started) > last_good.time
        if is_recent and _relies_on(record, identity):
            numbers = [report.number for report in reports if report.run == record.run]
            job = record.job
            runs.append(AffectedRun(record.run, record.protocol, record.started, job.customer, job.item, numbers))
    return Affected(last_good, finding, runs)


def _runs_corrected_by(ledger: Ledger, entry: LogEntry) -> list[str]:
    """The runs that relied on an entry, for when it turns out to be mistaken."""
    later = (
        run for run in list_runs(ledger) if run.simulated == entry.identity.simulated and run.started >= entry.time
    )
    return [
        record.run
        for record in (load_run(ledger, summary.run) for summary in later)
        if any(channel.calibration.details.get("entry") == entry.number for channel in record.channels.values())
        and _relies_on(record, entry.identity)
    ]


def describe_withdrawal(ledger: Ledger, entry: LogEntry) -> str:
    runs = ", ".join(_runs_corrected_by(ledger, entry))
    return f"{entry.number} is withdrawn." + (
        f" These runs used it, and keep their results; review them: {runs}." if runs else ""
    )


def _doubtful_period(history: list[LogEntry]) -> tuple[LogEntry | None, LogEntry | None, str | None]:
    good = last_good = finding = until = None
    is_out = False
    for entry in history:
        if entry.verdict != "pass" and not is_out:
            last_good, finding, until, is_out = good, entry, None, True
        if is_out and entry.verdict != "failed" and entry.purpose == "calibration":
            until, is_out = entry.time, False
        if not is_out:
            good = entry
    return (last_good, finding, until) if finding else (good, None, None)


def _relies_on(record: RunRecord, identity: Identity) -> bool:
    """A run that calibrated the instrument did not rely on it."""
    names = {
        name
        for name, channel in record.channels.items()
        if identity_of(channel, simulated=record.simulated) == identity
    }
    return any(
        value.channel in names and value.channel not in point.labels.get("calibrating", ())
        for point in record.points
        for value in point.values.values()
    )
