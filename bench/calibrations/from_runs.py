"""What a finished run adds to the log."""

from dataclasses import replace
from datetime import date, datetime
from typing import TYPE_CHECKING

from bench.calibrations.affected import affected_since_last_good
from bench.calibrations.log import (
    Identity,
    LogEntry,
    add_entry,
    how_to_name,
    identity_of,
    note_equipment,
    read_log,
    withdraw_entry,
)
from bench.config.calibration import QUANTITIES
from bench.store.ledger import Ledger
from protocols.record import Channel, Results, RunRecord

if TYPE_CHECKING:
    from bench.config.file import Config

_FROM_RESULTS = ("tolerance", "tolerance_pct", "correction", "lowest", "highest", "u_constant", "u_relative")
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
                note_equipment(ledger, identity, channel, location_of(config, name))
        for outcome in results.get("calibrations", ()):
            sentences += _log_outcome(ledger, config, record, outcome)
    return sentences


def location_of(config: "Config", channel: str) -> str:
    instrument = config.instruments.get(channel.partition(".")[0])
    return (instrument.location if instrument else "") or config.lab.name


def with_configured_serial(config: "Config", channel: Channel) -> Channel:
    instrument = config.instruments.get(channel.name.partition(".")[0])
    return replace(channel, serial=channel.serial or (instrument.serial if instrument else "") or "")


def describe_entry(ledger: Ledger, entry: LogEntry) -> list[str]:
    """What a new entry means, in sentences."""
    heading = f"{entry.number}: {entry.name} (serial {entry.identity.serial})"
    due = min(filter(None, (entry.due, entry.check_due)), default=None)
    until = f" Next {'check' if due != entry.due else 'calibration'} due on {due}." if due else ""
    applies = " Its correction applies to later runs." if any(entry.correction) else ""
    if entry.verdict == "pass":
        return [f"{heading} passed its {entry.purpose}.{applies}{until}"]
    if entry.verdict == "corrected":
        verdict = f"{heading} was out of tolerance as found, and is within it once corrected.{applies}{until}"
    else:
        verdict = f"{heading} FAILED its {entry.purpose}. Runs that use it cannot be certified until it is calibrated."
    affected = affected_since_last_good(ledger, entry.identity)
    if not affected.runs:
        return [verdict, "No run has used it since its last good check."]
    runs = ", ".join(run.run + (f" (report {', '.join(run.reports)})" if run.reports else "") for run in affected.runs)
    return [verdict, f"Review the runs that used it since its last good check: {runs}."]


def _log_outcome(ledger: Ledger, config: "Config", record: RunRecord, outcome: Results) -> list[str]:
    name = outcome["channel"]
    # A real instrument may have been given its serial number only after the run.
    channel = record.channels[name] if record.simulated else with_configured_serial(config, record.channels[name])
    identity = identity_of(channel, simulated=record.simulated)
    if identity is None:
        return [
            f"{name} has no serial number, so this {outcome['purpose']} is not in force. {how_to_name(name)}, "
            f"then run `irribench calibrations log {record.run}`."
        ]
    entry = _entry(config, record, outcome, identity) if outcome["verdict"] else None
    for earlier in read_log(ledger, simulated=record.simulated):
        if (earlier.run, earlier.name) == (record.run, name) and not earlier.withdrawn:
            if earlier == entry:
                return [f"{name} is in the log already, as {earlier.number}."]
            withdraw_entry(ledger, earlier.number, who="irribench", reason=f"Run {record.run} was logged again.")
    if entry is None:
        return [f"Too many points of {name} are missing for a verdict, so it was not logged. Repeat the run."]
    note_equipment(ledger, identity, channel, location_of(config, name))
    return describe_entry(ledger, add_entry(ledger, entry))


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
        points=[{key: point[key] for key in _OF_POINTS} for point in outcome["points"]],
        **{key: outcome[key] for key in _FROM_RESULTS},
    )


def iso_day(day: date | None) -> str | None:
    return day.isoformat() if day else None
