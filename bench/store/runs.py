"""Runs, read back from their records."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from bench.store.codec import (
    amendment_from_json,
    channel_from_json,
    event_from_json,
    point_from_json,
    setting_from_json,
)
from bench.store.ledger import Ledger, Record, StoreError
from bench.store.locks import is_held
from bench.store.readings import last_reading_s
from protocols.record import Amendment, Job, Key, Point, RunRecord, Site, Status
from protocols.wording import Words, words_from_json

_KINDS = ("run", "setup", "status", "point", "event", "amendment")


@dataclass(frozen=True)
class RunSummary:
    run: str
    protocol: str
    title: Words
    evaluation: str
    status: Status
    simulated: bool
    started: str
    job: Job


def list_runs(ledger: Ledger) -> list[RunSummary]:
    """Every run, oldest first."""
    starts, statuses = ledger.records(["run"]), _stored_statuses(ledger)
    return [_summary(ledger, start, statuses[start.subject]) for start in starts]


def latest_unfinished(ledger: Ledger) -> RunSummary | None:
    """The last run if it did not complete, or else the last one that was interrupted."""
    runs = [run for (run,) in ledger.query("SELECT subject FROM records WHERE kind = 'run' ORDER BY seq DESC")]
    statuses = _stored_statuses(ledger)
    for run in runs:
        status = _present_status(ledger, run, statuses[run])
        if status == "interrupted" or (run == runs[0] and status in ("aborted", "failed")):
            return _summary(ledger, ledger.records(["run"], run)[0], status)
    return None


def runs_active_since(ledger: Ledger, time: str) -> set[str]:
    """Those that began, went on or ended after that time."""
    rows = ledger.query("SELECT subject FROM records WHERE kind IN ('run', 'status') AND time > ?", [time])
    return {run for (run,) in rows}


def _stored_statuses(ledger: Ledger) -> defaultdict[str, Status]:
    # Beside max(), SQLite takes the other columns from the row that holds the maximum.
    latest = "SELECT subject, body, max(seq) FROM records WHERE kind = 'status' GROUP BY subject"
    return defaultdict(
        lambda: "running", ledger.query(f"SELECT subject, json_extract(body, '$.status') FROM ({latest})")
    )


def _summary(ledger: Ledger, start: Record, stored: Status) -> RunSummary:
    return RunSummary(
        run=start.subject,
        protocol=start.body["protocol"],
        title=words_from_json(start.body["title"]),
        evaluation=start.body["evaluation"],
        status=_present_status(ledger, start.subject, stored),
        simulated=start.body["simulated"],
        started=start.time,
        job=Job(**start.body["job"]),
    )


def _present_status(ledger: Ledger, run: str, stored: Status) -> Status:
    return "interrupted" if stored == "running" and not is_held(ledger.path, run) else stored


def died_on_the_bench(ledger: Ledger) -> str | None:
    """The last run on real ports, if its program died without making the bench safe."""
    rows = ledger.query(
        "SELECT subject FROM records WHERE kind = 'run' AND json_extract(body, '$.seed') IS NULL "
        "ORDER BY seq DESC LIMIT 1"
    )
    if not rows:
        return None
    run: str = rows[0][0]
    return run if ledger.records(["status"], run)[-1].body["status"] == "running" else None


def next_run_id(ledger: Ledger, *, simulated: bool) -> str:
    """Simulated runs are numbered apart from real ones. Call it inside the transaction that adds the run."""
    series = "S" if simulated else "R"
    ((last,),) = ledger.query(
        "SELECT max(CAST(substr(subject, 2) AS INTEGER)) FROM records WHERE kind = 'run' AND subject GLOB ?",
        [f"{series}*"],
    )
    return f"{series}{(last or 0) + 1}"


def run_records(ledger: Ledger, run: str, *, readings: bool = True) -> list[Record]:
    records = ledger.records([*_KINDS, "readings"] if readings else _KINDS, run.strip().upper())
    if not records:
        raise StoreError(f"There is no run {run} in {ledger.path}. `irribench runs` lists them.")
    return records


def load_run(ledger: Ledger, run: str) -> RunRecord:
    record = assemble(run_records(ledger, run, readings=False))
    if record.status != "running":
        return record
    return replace(
        record,
        status=_present_status(ledger, record.run, record.status),
        bench_seconds=max(record.bench_seconds, last_reading_s(ledger, record.run)),
    )


def assemble(records: Iterable[Record]) -> RunRecord:
    """The run that these records describe, with its amendments applied."""
    try:
        return _assemble(list(records))
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise StoreError(
            f"The run's records are incomplete or damaged ({error}). Run `irribench verify` to find the place."
        ) from error


def _assemble(records: list[Record]) -> RunRecord:
    latest = {record.kind: record for record in records}
    start, setup, status = latest["run"], latest["setup"].body, latest["status"]
    points: dict[Key, Point] = {}
    amendments = []
    for record in records:
        if record.kind == "point":
            point = point_from_json(record.body)
            points[point.key] = point
        elif record.kind == "amendment":
            amendments.append(amendment_from_json(record.body))
            apply_amendment(points, amendments[-1])
    events = [event_from_json(record.body) for record in records if record.kind == "event"]
    times_s = [status.body["time_s"], *(point.end_s for point in points.values()), *(event.time_s for event in events)]
    return RunRecord(
        run=start.subject,
        protocol=start.body["protocol"],
        title=words_from_json(start.body["title"]),
        evaluation=start.body["evaluation"],
        status=status.body["status"],
        simulated=start.body["simulated"],
        started=start.time,
        ended=None if status.body["status"] == "running" else status.time,
        bench_seconds=max(times_s),
        reason=status.body["reason"],
        job=Job(**start.body["job"]),
        site=Site(**setup["site"]),
        parameters=setup["parameters"],
        settings=[setting_from_json(setting) for setting in setup["settings"]],
        limits=setup["limits"],
        decision_rule=setup["decision_rule"],
        roles=setup["roles"],
        channels={name: channel_from_json(channel) for name, channel in setup["channels"].items()},
        points=list(points.values()),
        events=events,
        amendments=amendments,
        seed=start.body["seed"],
        version=start.body["version"],
        units=setup.get("units") or {name: channel["unit"] for name, channel in setup["channels"].items()},
    )


def apply_amendment(points: dict[Key, Point], amendment: Amendment) -> None:
    """Excluding or redoing a collection does the same to the volumes that were read from it."""
    if amendment.action == "amend":
        point = points[amendment.key]
        changed = replace(point.values[amendment.name], value=amendment.new)
        points[amendment.key] = replace(point, values={**point.values, amendment.name: changed})
        return
    for key in [key for key in points if key[: len(amendment.key)] == amendment.key]:
        if amendment.action == "redo":
            del points[key]
        else:
            points[key] = replace(points[key], excluded=amendment.reason)
