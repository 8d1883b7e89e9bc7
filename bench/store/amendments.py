"""Corrections to a stored run. Each is a new record; the old value stays."""

import math

from analysis.errors import InputError, suggestion
from bench.store.codec import to_json
from bench.store.ledger import Entry, Ledger, timestamp
from bench.store.runs import load_run
from protocols.record import Amendment, Key, Point

_NEVER_NEGATIVE = ("mL", "L", "g", "s", "L/h")


def amend_value(
    ledger: Ledger, run: str, key: Key, name: str, new: float | None, *, who: str, reason: str
) -> Amendment:
    """Replace a value that a person gave, in its stored unit. None marks it as missing."""
    with ledger.transaction():
        run, point = _amendable(ledger, run, key, who, reason)
        if name not in point.values:
            raise InputError(f"That point has no value named {name}. {suggestion(name, point.values)}")
        old = point.values[name]
        if old.source == "instrument":
            raise InputError(f"{name} was read from an instrument and cannot be amended. Exclude the point instead.")
        if new is not None and (not math.isfinite(new) or (new < 0 and old.unit in _NEVER_NEGATIVE)):
            raise InputError(f"{name} cannot be {new:g} {old.unit}. Give the value that was really read.")
        amendment = Amendment("amend", point.key, who, reason, timestamp(), name, old.value, new, old.unit)
        ledger.append(Entry("amendment", run, to_json(amendment)))
    return amendment


def exclude_point(ledger: Ledger, run: str, key: Key, *, who: str, reason: str) -> Amendment:
    with ledger.transaction():
        run, point = _amendable(ledger, run, key, who, reason)
        amendment = Amendment("exclude", point.key, who, reason, timestamp())
        ledger.append(Entry("amendment", run, to_json(amendment)))
    return amendment


def _amendable(ledger: Ledger, run: str, key: Key, who: str, reason: str) -> tuple[str, Point]:
    if not who.strip() or not reason.strip():
        raise InputError("A correction needs the name of whoever makes it, and a reason.")
    record = load_run(ledger, run)
    if record.status == "running":
        raise InputError(f"Run {record.run} is still running. Redo the point there, or correct it once the run ends.")
    point = next((point for point in record.points if point.key == tuple(key)), None)
    if point is None:
        raise InputError(f"Run {record.run} has no such point. `irribench show {record.run} --points` lists them.")
    if point.excluded is not None:
        raise InputError(f"That point is already left out: {point.excluded}")
    return record.run, point
