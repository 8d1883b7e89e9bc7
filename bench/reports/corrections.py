"""Correcting a run from what a person types: naming the point, and reading the new value."""

import math
from collections.abc import Iterator, Sequence

from analysis.errors import InputError
from analysis.quantities import parse_quantity
from bench.display.style import Style
from bench.reports.register import issued_reports
from bench.reports.standing import is_calibration
from bench.store.amendments import amend_value
from bench.store.ledger import Ledger
from protocols.record import Amendment, Key, Measurement, Point, RunRecord
from protocols.sections import Cell, Column, Section, Table, Value

_MISSING = "missing"
_WEIGHINGS = ("gross", "tare")
_MOST_CANDIDATES = 5


def point_name(key: Key, style: Style) -> str:
    return " / ".join(
        style.figures(f"{part:.6g}") if isinstance(part, float) else style.words(str(part)) for part in key
    )


def _own_values(point: Point) -> dict[str, Measurement]:
    """A weighing counts by its net mass alone."""
    return {name: value for name, value in point.values.items() if name not in _WEIGHINGS}


def point_values(point: Point, style: Style, *, named: bool = False) -> str:
    shown = {name: style.cell(Value(one.value, one.unit, digits=5)) for name, one in _own_values(point).items()}
    return "; ".join(f"{name} {text}" if named else text for name, text in shown.items())


def points_section(record: RunRecord, style: Style) -> Section:
    """The points with the numbers by which they can be named."""
    columns = [Column(title) for title in ("No.", "Point", "Values", "Left out")]
    rows: list[list[Cell]] = [
        [number, point_name(point.key, style), point_values(point, style, named=True), point.excluded or ""]
        for number, point in enumerate(record.points, 1)
    ]
    return Section(f"Points of run {record.run}{' (SIMULATED)' * record.simulated}", [Table(columns, rows)])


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
    by_hand = [name for name, value in _own_values(point).items() if value.source != "instrument"]
    if name in _WEIGHINGS:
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
