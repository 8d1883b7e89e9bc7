"""Correcting a run from what a person types: naming the point, and reading the new value."""

import math
from collections.abc import Iterator, Sequence

from analysis.errors import InputError
from analysis.quantities import parse_quantity
from bench.display.points import WEIGHINGS, own_values, point_name
from bench.display.style import Style
from bench.reports.register import issued_reports
from bench.reports.standing import is_calibration
from bench.store.amendments import amend_value
from bench.store.ledger import Ledger
from protocols.record import Amendment, Key, Point, RunRecord

_MISSING = "missing"
_MOST_CANDIDATES = 5


def find_point(record: RunRecord, typed: str) -> Point:
    """A point by its number in the list, or by parts of its name parted by slashes, such as `100/2/E7`."""
    typed = typed.strip()
    listing = f"`irribench amend {record.run}` lists the points."
    if typed.isdecimal():
        if not 1 <= int(typed) <= len(record.points):
            raise InputError(f"Run {record.run} has {len(record.points)} points, so none is number {typed}. {listing}")
        return record.points[int(typed) - 1]
    parts = [part.strip() for part in typed.split("/") if part.strip()]
    found = {number: point for number, point in enumerate(record.points, 1) if parts and _holds(point.key, parts)}
    found = {number: point for number, point in found.items() if len(point.key) == len(parts)} or found
    if not found:
        raise InputError(f"Run {record.run} has no point '{typed}'. {listing}")
    if len(found) > 1:
        some = [f"{number} ({point_name(point.key, Style())})" for number, point in found.items()][:_MOST_CANDIDATES]
        raise InputError(f"'{typed}' fits {len(found)} points, such as {', '.join(some)}. Give the point's number.")
    return found.popitem()[1]


def _holds(key: Key, parts: Sequence[str]) -> bool:
    """Whether the key has all these parts, in this order."""
    remaining = iter(key)
    return all(any(_is_part(candidate, part) for candidate in remaining) for part in parts)


def _is_part(candidate: str | float, typed: str) -> bool:
    if isinstance(candidate, str):
        return candidate.casefold() == typed.casefold()
    try:
        return math.isclose(candidate, float(typed.replace(",", ".")), rel_tol=1e-5)
    except ValueError:
        return False


def amend_as_typed(ledger: Ledger, record: RunRecord, point: Point, typed: str, *, who: str, reason: str) -> Amendment:
    """`typed` is a quantity or "missing". `name=` goes before it where the point has several values given by hand."""
    name, _, quantity = (part.strip() for part in typed.rpartition("="))
    by_hand = [name for name, value in own_values(point).items() if value.source != "instrument"]
    if name in WEIGHINGS:
        raise InputError(f"The results use the net mass, not the {name}. Amend that, as in mass={quantity}.")
    if not name and not by_hand:
        raise InputError("That point has no value that was given by hand, so none can be amended. Exclude it instead.")
    if not name and len(by_hand) > 1:
        raise InputError(f"Say which value is meant, as in {by_hand[0]}={quantity}. Choose from: {', '.join(by_hand)}.")
    name = name or by_hand[0]
    new = None
    if name in point.values and quantity.lower() != _MISSING:
        new = parse_quantity(quantity, point.values[name].unit)
    return amend_value(ledger, record.run, point.key, name, new, who=who, reason=reason)


def consequences(ledger: Ledger, record: RunRecord) -> Iterator[str]:
    """What a correction to this run leaves for a person to do."""
    if issued := issued_reports(ledger, record.run):
        command = f"irribench report {record.run} --out FILE --sign"
        yield f"Report {issued[-1].number} is now out of date. Amend it with `{command}`."
    if is_calibration(record):
        yield f"The calibration log still has the old result. Update it with `irribench calibrations log {record.run}`."
