"""What a finished run adds to the log."""

from dataclasses import replace
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING

from analysis.errors import InputError
from bench.calibrations.affected import affected_since_last_good, describe_withdrawal
from bench.calibrations.log import (
    Identity,
    LogEntry,
    add_entry,
    history_of,
    how_to_name,
    identity_of,
    note_equipment,
    read_equipment,
    read_log,
    withdraw_entry,
)
from bench.calibrations.standing import standing
from bench.config.calibration import QUANTITIES
from bench.results import results_of
from bench.store.ledger import Ledger
from bench.store.runs import load_run
from protocols.record import Channel, Results, RunRecord

if TYPE_CHECKING:
    from bench.config.file import Config

_FROM_RESULTS = ("tolerance", "tolerance_pct", "correction", "lowest", "highest", "u_constant", "u_relative")
_FINDINGS = {
    "pass": "passed.",
    "corrected": "was out of tolerance as found, and is within it once corrected.",
    "failed": "FAILED.",
}
_OF_POINTS = ("reference", "indication", "error", "uncertainty")


def log_run(ledger: Ledger, config: "Config", record: RunRecord, results: Results) -> list[str]:
    """Keep the equipment records, and log the calibrations among the results. Returns what to tell the user.

    Logging a run again changes nothing unless it was amended; then its new entry replaces the old.
    """
    if record.status != "completed":
        return []
    used = {value.channel for point in record.points for value in point.values.values()}
    sentences = []
    with ledger.transaction():
        for name, channel in record.channels.items():
            identity = identity_of(channel, simulated=record.simulated)
            if identity and name in used and channel.unit in QUANTITIES:
                _note_equipment(ledger, config, identity, channel)
        for outcome in results.get("calibrations", ()):
            sentences += _log_outcome(ledger, config, record, outcome)
    return sentences


def log_stored_run(ledger: Ledger, config: "Config", run: str) -> tuple[list[LogEntry], list[str]]:
    """Log a calibration run as it now stands. Gives its entries, and what to tell the user."""
    record = load_run(ledger, run)
    results = results_of(record)
    if "calibrations" not in results or record.status != "completed":
        raise InputError(f"Run {record.run} is not a completed calibration. `irribench runs` lists the runs.")
    sentences = log_run(ledger, config, record, results)
    log = read_log(ledger, simulated=record.simulated)
    return [entry for entry in log if entry.run == record.run and not entry.withdrawn], sentences


def location_of(config: "Config", channel: str) -> str:
    instrument = config.instruments.get(channel.partition(".")[0])
    return (instrument.location if instrument else "") or config.lab.name


def describe_entry(ledger: Ledger, entry: LogEntry, today: date) -> list[str]:
    """What a new entry means, in sentences."""
    history = history_of(read_log(ledger, simulated=entry.identity.simulated), entry.identity)
    calibration = standing(history, today)
    sentences = [f"{entry.number}: {entry.name} (serial {entry.identity.serial}) {_FINDINGS[entry.verdict]}"]
    if calibration.state != "valid":
        sentences += [
            f"Its state is {calibration.state}: runs that use it cannot be certified.",
            calibration.details["cure"],
        ]
    elif entry.purpose == "calibration" and calibration.details["entry"] != entry.number:
        sentences.append(f"The later calibration {calibration.details['entry']} stays in force.")
    else:
        sentences += ["Its correction applies to later runs."] if any(entry.correction) else []
        work = "check" if calibration.due == history[-1].check_due else "calibration"
        sentences += [f"The next {work} is due on {calibration.due}."] if calibration.due else []
    if not entry.traceable:
        sentences.append("It is marked as not traceable: its reference had no stated or valid certificate.")
    if entry.verdict == "pass":
        return [" ".join(sentences)]
    runs = affected_since_last_good(ledger, entry.identity).runs
    listed = ", ".join(run.run + (f" (report {', '.join(run.reports)})" if run.reports else "") for run in runs)
    review = f"Review the runs that used it since its last good check: {listed}."
    return [" ".join(sentences), review if runs else "No run has used it since its last good check."]


def _configured_serial(config: "Config", channel: str) -> str:
    return config.channels[channel].serial if channel in config.channels else ""


def _note_equipment(ledger: Ledger, config: "Config", identity: Identity, channel: Channel) -> None:
    answered = channel.serial != _configured_serial(config, channel.name)
    note_equipment(ledger, identity, channel, location_of(config, channel.name), answered=answered)


def _log_outcome(ledger: Ledger, config: "Config", record: RunRecord, outcome: Results) -> list[str]:
    name = outcome["channel"]
    channel = record.channels[name]
    if not (channel.serial or record.simulated):
        # It may have been given its serial number only after the run.
        channel = replace(channel, serial=_configured_serial(config, name))
    if (identity := identity_of(channel, simulated=record.simulated)) is None:
        return [
            f"{name} has no serial number, so this {outcome['purpose']} is not in force. {how_to_name(name)}, "
            f"then run `irribench calibrations log {record.run}`."
        ]
    entry = _entry(config, record, outcome, identity) if outcome["verdict"] else None
    replaced = []
    for earlier in read_log(ledger, simulated=record.simulated):
        if (earlier.run, earlier.name) == (record.run, name) and not earlier.withdrawn:
            if earlier == entry:
                return [f"{name} is in the log already, as {earlier.number}."]
            if earlier.identity != identity:
                return [f"{name} was serial {earlier.identity.serial} in this run: see {earlier.number}."]
            withdraw_entry(ledger, earlier.number, who="irribench", reason=f"Run {record.run} was logged again")
            replaced.append(describe_withdrawal(ledger, earlier))
    if entry is None:
        return [*replaced, f"This run gives no verdict on {name}, so it was not logged."]
    if identity not in read_equipment(ledger, simulated=record.simulated):
        _note_equipment(ledger, config, identity, channel)
    return replaced + describe_entry(ledger, add_entry(ledger, entry), datetime.now(UTC).astimezone().date())


def _entry(config: "Config", record: RunRecord, outcome: Results, identity: Identity) -> LogEntry:
    time = record.ended or record.started
    day = datetime.fromisoformat(time).astimezone().date()
    name, settings, passed = outcome["channel"], config.calibration, outcome["verdict"] != "failed"
    is_calibration = outcome["purpose"] == "calibration"
    return LogEntry(
        identity=identity,
        name=name,
        purpose=outcome["purpose"],
        verdict=outcome["verdict"],
        time=time,
        date=day.isoformat(),
        due=iso_day(settings.calibration_due(name, identity.unit, day)) if passed and is_calibration else None,
        check_due=iso_day(settings.check_due(name, identity.unit, day)) if passed else None,
        who=record.job.operator,
        reference=outcome["reference"],
        run=record.run,
        traceable=not any(event.code.startswith("calibrat") for event in record.deviations),
        points=[{key: point[key] for key in _OF_POINTS} for point in outcome["points"]],
        **{key: outcome[key] for key in _FROM_RESULTS},
    )


def iso_day(day: date | None) -> str | None:
    return day.isoformat() if day else None
