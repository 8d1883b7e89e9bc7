"""Any script's points, as they were measured: a table, and each value plotted against the set-point."""

from collections.abc import Sequence
from typing import Any

from protocols.record import Results, RunRecord, key_text
from protocols.sections import Axis, Block, Cell, Column, Facts, Plot, Section, Series, Table, Value
from protocols.wording import Text

_SET_POINTS = {
    "set_pressure_kpa": (Text("Set pressure", "Pressão ajustada"), "kPa"),
    "set_flow_lph": (Text("Set flow", "Vazão ajustada"), "L/h"),
}
_COLUMNS_A_TABLE = 7


def results(record: RunRecord) -> Results:
    counted = [point for point in record.points if point.excluded is None and point.values]
    return {
        "units": {name: value.unit for point in counted for name, value in point.values.items()},
        "points": [
            {
                "key": list(point.key),
                "labels": dict(point.labels),
                "values": {name: point.value(name) for name in point.values},
            }
            for point in counted
        ],
        "conforms": None,
        "warnings": [],
    }


def sections(results: Results) -> list[Section]:
    points, names = results["points"], list(results["units"])
    tables: list[Block] = []
    for first in range(0, len(names), _COLUMNS_A_TABLE):
        shown = names[first : first + _COLUMNS_A_TABLE]
        columns = [Column(Text("Point", "Ponto")), *(Column(_title(name), results["units"][name]) for name in shown)]
        rows: list[list[Cell]] = [
            [key_text(point["key"]), *(Value(point["values"].get(name)) for name in shown)] for point in points
        ]
        tables.append(Table(columns, rows))
    # The value that was held is the least telling, so its plot is left out.
    held = {label.split("_")[1] for point in points for label in point["labels"].keys() & _SET_POINTS.keys()}
    plots = [_plot(points, name, results["units"][name]) for name in names if name not in held]
    return [
        Section(
            Text("Results", "Resultados"), [Facts([(Text("Points measured", "Pontos medidos"), len(points))]), *plots]
        ),
        Section(Text("Points", "Pontos"), tables),
    ]


def _title(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _plot(points: Sequence[dict[str, Any]], name: str, unit: str) -> Plot:
    having = [point for point in points if point["values"].get(name) is not None]
    label = next((label for label in _SET_POINTS if all(label in point["labels"] for point in having)), None)
    curves: dict[str, list[tuple[float, float]]] = {}
    for number, point in enumerate(having, 1):
        curve = ", ".join(str(point["labels"][each]) for each in ("specimen", "series") if each in point["labels"])
        curves.setdefault(curve, []).append((point["labels"][label] if label else number, point["values"][name]))
    series = [Series(curve, [x for x, _ in pairs], [y for _, y in pairs], "joined") for curve, pairs in curves.items()]
    across = Axis(*_SET_POINTS[label]) if label else Axis(Text("Point", "Ponto"))
    return Plot(_title(name), across, Axis(_title(name), unit), series)
