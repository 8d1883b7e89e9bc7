"""A run's points as a person names and reads them."""

from collections.abc import Mapping
from typing import Any

from bench.display.choices import CHOICES
from bench.display.style import Style
from protocols.record import Key, Measurement, Point, RunRecord
from protocols.sections import Cell, Column, Section, Table, Value

WEIGHINGS = ("gross", "tare")
_SET_POINTS = {"set_pressure_kpa": "kPa", "set_flow_lph": "L/h"}


def point_name(key: Key, style: Style) -> str:
    """A point's name as it is typed to find it."""
    return " / ".join(
        style.figures(f"{part:.6g}") if isinstance(part, float) else style.words(str(part)) for part in key
    )


def point_title(record: RunRecord, key: Key, style: Style) -> str:
    """The title of a point of a stored run, by its own labels and those of the points that it belongs with."""
    related = (point for point in record.points if point.key[: len(key)] == key[: len(point.key)])
    return labelled_title(key, {name: value for point in related for name, value in point.labels.items()}, style)


def labelled_title(key: Key, labels: Mapping[str, Any], style: Style) -> str:
    """A point's name for a reader: its set-point in the lab's unit, and its repetition called so."""
    units = {labels[name]: unit for name, unit in _SET_POINTS.items() if name in labels}
    specimens = (labels.get("specimen"), labels.get("label"))

    def worded(part: str | float) -> str:
        if isinstance(part, str):
            return style.words(part if part in specimens else CHOICES.get(part, part))
        if isinstance(part, int) and part == labels.get("repetition"):
            return f"rep. {part}"
        if isinstance(part, float) and part in units:
            value = Value(part, units.pop(part))
            return style.exact(float(f"{style.converted(part, value):.4g}"), style.unit(value))
        return point_name((part,), style)

    return ", ".join(map(worded, key))


def own_values(point: Point) -> dict[str, Measurement]:
    """A weighing counts by its net mass alone."""
    return {name: value for name, value in point.values.items() if name not in WEIGHINGS}


def point_values(point: Point, style: Style, *, named: bool = False) -> str:
    shown = {name: style.cell(Value(one.value, one.unit, digits=5)) for name, one in own_values(point).items()}
    return "; ".join(f"{name} {text}" if named else text for name, text in shown.items())


def points_section(record: RunRecord, style: Style) -> Section:
    """The points with the numbers by which they can be named."""
    columns = [Column(title) for title in ("No.", "Point", "Values", "Left out")]
    rows: list[list[Cell]] = [
        [number, point_name(point.key, style), point_values(point, style, named=True), point.excluded or ""]
        for number, point in enumerate(record.points, 1)
    ]
    return Section(f"Points of run {record.run}{' (SIMULATED)' * record.simulated}", [Table(columns, rows)])
