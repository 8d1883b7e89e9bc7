"""The collectors as they stand on the ground, with what has been read in each."""

import math

from textual.content import Content
from textual.events import Click
from textual.widget import Widget

from bench.desk.entry import Entry
from bench.tui.widgets.line import plain
from bench.tui.widgets.water_map import resampled, shade
from protocols.rig import Collector

_CELL, _MARGIN = 7, 3
_LONGEST_LABEL = 14


def _window(at: int, count: int, room: int) -> range:
    """As many as there is room for, around the cursor."""
    first = max(min(at - room // 2, count - room), 0)
    return range(first, min(first + max(room, 1), count))


class CollectorGrid(Widget):
    """A single line is wrapped into columns. A grid too large for the window moves under the cursor."""

    ALLOW_SELECT = False

    def __init__(self, entry: Entry) -> None:
        super().__init__()
        self._entry = entry
        self._drawn: dict[tuple[int, int], Collector] = {}
        self._pitch = (0, _CELL)

    def render(self) -> Content:
        self._values, self._drawn = self._entry.values, {}
        self._highest = max((value or 0.0 for value in self._values.values()), default=0.0)
        is_line = len({one.row for one in self._entry.prompt.collectors}) == 1
        return Content("\n").join(self._as_list() if is_line else self._as_grid())

    def _cell(self, collector: Collector | None) -> Content:
        if collector is None:
            return Content(" " * _CELL)
        value = self._values.get(collector.label)
        figures = "_" if collector.label not in self._values else "miss" if value is None else f"{value:.5g}"
        if len(figures) >= _CELL:
            figures = f"{value:.0e}"
        if collector == self._entry.cursor:
            return Content.styled(f"{f'▸{figures}':>{_CELL - 1}} "[:_CELL], "bold reverse")
        return Content.assemble(f"{figures:>{_CELL - 1}}", (shade(value, 0.0, self._highest), "$text-primary"))

    def _as_list(self) -> list[Content]:
        route = self._entry.route()
        label_width = min(max(len(one.label) for one in route), _LONGEST_LABEL)
        self._pitch = (0, label_width + _CELL + 2)
        across = max(self.size.width // self._pitch[1], 1)
        down = max(min(self.size.height, max(math.ceil(len(route) / across), 5)), 1)
        shown = _window(route.index(self._entry.cursor) // down, math.ceil(len(route) / down), across)
        lines = []
        for row in range(down):
            parts: list[Content | str] = []
            for place, column in enumerate(shown):
                if (index := column * down + row) < len(route):
                    self._drawn[row, place] = one = route[index]
                    parts += [plain(f"{one.label[-label_width:]:>{label_width}}").stylize("dim"), self._cell(one), "  "]
            lines.append(Content.assemble(*parts))
        return lines

    def _as_grid(self) -> list[Content]:
        places = {(one.row, one.column): one for one in self._entry.prompt.collectors}
        cursor, self._pitch = self._entry.cursor, (_MARGIN, _CELL)
        rows = _window(cursor.row, 1 + max(row for row, _ in places), self.size.height - 1)
        columns = _window(cursor.column, 1 + max(column for _, column in places), (self.size.width - _MARGIN) // _CELL)
        lines = [Content.styled(" " * _MARGIN + "".join(f"{column + 1:>{_CELL - 1}} " for column in columns), "dim")]
        for line, row in enumerate(rows, 1):
            here = [places.get((row, column)) for column in columns]
            self._drawn |= {(line, place): one for place, one in enumerate(here) if one}
            lines.append(Content.assemble((f"{row + 1:>{_MARGIN}}", "dim"), *map(self._cell, here)))
        return lines

    def on_click(self, click: Click) -> None:
        margin, pitch = self._pitch
        if clicked := self._drawn.get((click.y, (click.x - margin) // pitch)):
            self._entry.cursor = clicked


class CollectorMap(Widget):
    """The whole pattern in small, growing as it is read."""

    def __init__(self, entry: Entry) -> None:
        super().__init__()
        self._entry = entry

    def render(self) -> Content:
        collectors, values = self._entry.prompt.collectors, self._entry.values
        rows, columns = 1 + max(one.row for one in collectors), 1 + max(one.column for one in collectors)
        cells: list[list[float | None]] = [[None] * columns for _ in range(rows)]
        for one in collectors:
            cells[one.row][one.column] = values.get(one.label)
        height = max(min(self.size.height, math.ceil(rows * self.size.width / (2 * columns))), min(self.size.height, 3))
        highest = max((value or 0.0 for value in values.values()), default=0.0)
        lines = (
            "".join(shade(value, 0.0, highest) for value in row) for row in resampled(cells, height, self.size.width)
        )
        return Content.styled("\n".join(lines), "$text-primary")
