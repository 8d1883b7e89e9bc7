"""A `Map`, drawn in the terminal. More water is a denser shade, so it reads without colour."""

import math
from collections.abc import Sequence
from statistics import fmean

from textual.content import Content
from textual.widget import Widget

from bench.display.style import Style
from bench.tui.widgets.line import plain
from protocols.sections import Map, Value

SHADES = "·░▒▓█"
_MARGIN, _TALLEST_CELL = 7, 4

Cells = Sequence[Sequence[float | None]]


def shade(value: float | None, low: float, high: float) -> str:
    if value is None:
        return " "
    share = (value - low) / (high - low) if high > low else float(value > 0)
    return SHADES[min(math.ceil(share * (len(SHADES) - 1)), len(SHADES) - 1)]


def resampled(cells: Cells, height: int, width: int) -> list[list[float | None]]:
    """The cells stretched or averaged to so many rows and columns."""

    def spans(count: int, wanted: int) -> list[range]:
        starts = [index * count // wanted for index in range(wanted + 1)]
        return [range(starts[index], max(starts[index + 1], starts[index] + 1)) for index in range(wanted)]

    def mean(rows: range, columns: range) -> float | None:
        known = [value for row in rows for column in columns if (value := cells[row][column]) is not None]
        return fmean(known) if known else None

    across = spans(len(cells[0]), width)
    return [[mean(rows, columns) for columns in across] for rows in spans(len(cells), height)]


class WaterMap(Widget):
    def __init__(self, style: Style, plane: Map | None = None) -> None:
        super().__init__()
        self.plane, self._display_style = plane, style

    def show(self, plane: Map) -> None:
        if plane != self.plane:
            self.plane = plane
            self.refresh()

    def render(self) -> Content:
        plane, style = self.plane, self._display_style
        known = [value for row in plane.cells for value in row if value is not None] if plane else []
        room_rows, room_columns = self.size.height - 3, self.size.width - _MARGIN
        if plane is None or not known or min(room_rows, room_columns) < 2:
            return Content("")
        order = sorted(range(len(plane.ys)), key=lambda row: -plane.ys[row])
        cells, ys = [plane.cells[row] for row in order], style.along(plane.y, [plane.ys[row] for row in order])
        xs, low, high = style.along(plane.x, plane.xs), min(known), max(known)
        lines = [plain(f"{style.heading(plane.y)} up, {style.heading(plane.x)} across")]
        if len(ys) <= room_rows and len(xs) * _MARGIN <= room_columns:
            lines += self._in_figures(plane, order, xs, ys, (low, high))
        else:
            # A character is about twice as tall as it is wide.
            height = max(min(room_rows, len(ys) * room_columns // (2 * len(xs))), 1)
            width = min(room_columns, max(2 * height * len(xs) // len(ys), 12))
            for index, row in enumerate(resampled(cells, height, width)):
                label = f"{ys[0]:.4g}" if index == 0 else f"{ys[-1]:.4g}" if index == height - 1 else ""
                shades = "".join(shade(value, low, high) for value in row)
                lines.append(Content.assemble(f"{label:>{_MARGIN - 1}} ", (shades, "$text-primary")))
            lines.append(Content(f"{'':{_MARGIN}}{xs[0]:<{width // 2}.4g}{xs[-1]:>{width - width // 2}.4g}"))
        least, most = (
            style.cell(Value(end, plane.value.unit, digits=3, fixed=plane.value.fixed)) for end in (low, high)
        )
        key = Content.assemble(
            plain(f"{style.words(plane.value.title)}: {least} "), (SHADES, "$text-primary"), f" {most}"
        )
        return Content("\n").join([*lines, key])

    def _in_figures(
        self, plane: Map, order: list[int], xs: list[float], ys: list[float], ends: tuple[float, float]
    ) -> list[Content]:
        """Where there is room, each figure stands in a patch of its shade."""
        height = min((self.size.height - 3) // len(ys), _TALLEST_CELL)
        width = min((self.size.width - _MARGIN) // len(xs), _MARGIN + 2 * (height - 1))
        lines = []
        for row, y in zip(order, ys, strict=True):
            patches = [Content.styled(shade(value, *ends) * width, "$text-primary") for value in plane.cells[row]]
            parts = [Content.styled(f"{y:>{_MARGIN - 1}.4g} ", "dim")]
            for x, value, patch in zip(plane.xs, plane.cells[row], patches, strict=True):
                figures = "–" if value is None else f"{self._display_style.converted(value, plane.value):.3g}"
                is_marked = any(math.isclose(x, at[0]) and math.isclose(plane.ys[row], at[1]) for at in plane.marks)
                figures = f"{f'({figures})' if is_marked else figures:>{_MARGIN - 1}}"
                parts += [Content.styled(figures, "bold" * is_marked), patch[: max(width - len(figures), 0)]]
            lines += [Content.assemble(*parts), *[Content.assemble(" " * _MARGIN, *patches)] * (height - 1)]
        along = "".join(f"{x:>{_MARGIN - 1}.4g}".ljust(width) for x in xs)
        return [*lines, Content.styled(" " * _MARGIN + along, "dim")]
