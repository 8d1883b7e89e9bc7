"""A run's points and readings as plain tables, in the units that the store uses."""

from collections.abc import Iterable, Iterator
from typing import Any

from bench.export.table import Plain
from bench.store.readings import Sample
from protocols.record import Measurement, Point, RunRecord
from protocols.sections import Cell, Column, Table

READING_COLUMNS = ("time_s", "channel", "value", "raw", "unit", "quality")


def points_table(record: RunRecord) -> Table:
    """A row for each point, as amended. One that does not count has the reason, and no values but the raw ones."""
    labels = list(dict.fromkeys(name for point in record.points for name in point.labels))
    units = {name: value.unit for point in record.points for name, value in point.values.items()}
    columns = [Column("point"), Column("key"), *(Column(f"{name} label" if name in units else name) for name in labels)]
    for name, unit in units.items():
        columns += [
            Column(name, unit),
            Column(f"{name} raw", unit),
            Column(f"{name} sd", unit),
            Column(f"{name} count"),
        ]
    columns += [Column("start", "s"), Column("end", "s"), Column("excluded")]
    rows = [
        [
            number,
            " / ".join(map(str, point.key)),
            *(_label(point.labels.get(name)) for name in labels),
            *(cell for name in units for cell in _measured(point, name)),
            point.start_s,
            point.end_s,
            point.excluded,
        ]
        for number, point in enumerate(record.points, 1)
    ]
    return Table(columns, rows)


def reading_rows(record: RunRecord, samples: Iterable[Sample]) -> Iterator[list[Plain]]:
    """Under `READING_COLUMNS`. `value` is corrected by the calibration and `raw` is not."""
    for time_s, channel, raw, value, quality in samples:
        yield [time_s, channel, value, raw, record.units.get(channel, ""), quality]


def _measured(point: Point, name: str) -> list[Cell]:
    value: Measurement | None = point.values.get(name)
    if value is None:
        return [None] * 4
    return [point.value(name), value.value if value.raw is None else value.raw, value.sd, value.count]


def _label(label: Any) -> Cell:
    if label is None or isinstance(label, str | int | float):
        return label
    return " ".join(map(str, label)) if isinstance(label, list | tuple) else str(label)
