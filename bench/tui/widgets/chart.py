"""A `Plot`, drawn in the terminal. Series differ in their marks as well as their colours."""

import math
from itertools import pairwise
from typing import NamedTuple

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style as Ink
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from bench.display.style import Style
from bench.tui.widgets.canvas import Canvas, Inked
from bench.tui.widgets.line import plain
from bench.tui.widgets.scale import Scale
from protocols.sections import Plot, Series

_MARKS = "●■▲◆▼○□△"
_KEYS = {"line": "⠒⠒", "dashed": "⠂⠂", "bars": "█"}
_ON_DARK = ("#56b4e9", "#e69f00", "#2ec49a", "#e08fc0", "#f0e442", "#ff7f50", "#b0a0ff", "#c8c8c8")
_ON_LIGHT = ("#0060a0", "#b35900", "#007050", "#a03878", "#706a00", "#c03000", "#5040c0", "#404040")
_MOST_POINTS, _MOST_ERROR_BARS = 600, 60
_ROWS_OF_TEXT, _FEWEST_ROWS_WITH_LEGEND = 4, 12


class _Curve(NamedTuple):
    """A series in the lab's units. `spreads` is empty where error bars would hide the points."""

    series: Series
    xs: list[float]
    ys: list[float]
    spreads: list[float]
    colour: str
    mark: str


class Chart(Widget):
    ALLOW_SELECT = False

    def __init__(self, style: Style, plot: Plot | None = None) -> None:
        super().__init__()
        self.plot, self._display_style = plot, style
        self._drawn_for: object = None
        self._strips: list[Strip] = []

    def show(self, plot: Plot) -> None:
        if plot != self.plot:
            self.plot = plot
            self.refresh()

    def render_lines(self, crop: Region) -> list[Strip]:
        base = self.visual_style.rich_style
        if (state := (self.plot, self.size, base)) != self._drawn_for:
            self._drawn_for = state
            lines = ((Segment(text, base + Ink.parse(ink or "none")) for text, ink in line) for line in self._lines())
            self._strips = [Strip(line).adjust_cell_length(self.size.width, base) for line in lines]
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width, self.visual_style.rich_style)

    def _lines(self) -> list[Inked]:
        plot, style, (width, height) = self.plot, self._display_style, self.size
        if plot is None:
            return []
        curves = self._curves(plot)
        legend = self._legend(curves)[: 2 * (height >= _FEWEST_ROWS_WITH_LEGEND)]
        across, up = _scales(plot, curves)
        rows = height - _ROWS_OF_TEXT - len(legend)
        y_ticks = up.ticks(rows // 2)
        margin = max(map(len, y_ticks), default=0) + 1
        if min(rows, width - margin) < 2:
            return []
        canvas = Canvas(width - margin - 1, rows)
        # Measured points are drawn last, so that no fitted line hides them.
        for curve in sorted(curves, key=lambda curve: curve.series.style == "points"):
            _draw(canvas, curve, across, up)
        y_title, x_title = (plain(style.heading(axis)).plain for axis in (plot.y, plot.x))
        return [[(y_title, "dim")], *_framed(canvas, across, y_ticks, margin), [(x_title.rjust(width), "dim")], *legend]

    def _curves(self, plot: Plot) -> list[_Curve]:
        style, colours = self._display_style, _ON_DARK if self.app.current_theme.dark else _ON_LIGHT
        has_bars = sum(len(series.x) for series in plot.series if series.uncertainty) <= _MOST_ERROR_BARS
        numbers: dict[object, int] = {}
        curves = []
        for index, series in enumerate(plot.series):
            number = numbers.setdefault(series.group or index, len(numbers) % len(_MARKS))
            every = 1 + len(series.x) // _MOST_POINTS
            xs, ys = style.along(plot.x, series.x[::every]), style.along(plot.y, series.y[::every])
            spreads = style.along(plot.y, series.uncertainty or (), difference=True) if has_bars else []
            curves.append(_Curve(series, xs, ys, spreads, colours[number], _MARKS[number]))
        return curves

    def _legend(self, curves: list[_Curve]) -> list[Inked]:
        labelled = [(one, label) for one in curves if (label := self._display_style.words(one.series.label))]
        lines: list[Inked] = []
        room = 0
        for curve, label in labelled if len(labelled) > 1 else ():
            sign, words = _KEYS.get(curve.series.style, curve.mark), f" {plain(label).plain}   "
            if (needed := cell_len(sign + words)) > room:
                lines.append([])
                room = self.size.width
            lines[-1] += [(sign, curve.colour), (words, "")]
            room -= needed
        return lines


def _scales(plot: Plot, curves: list[_Curve]) -> tuple[Scale, Scale]:
    xs: list[float] = []
    ys: list[float] = []
    for curve in curves:
        xs += curve.xs
        ys += curve.ys
        ys += (y + side * spread for y, spread in zip(curve.ys, curve.spreads, strict=False) for side in (-1, 1))
        if curve.series.style == "bars":
            xs += (x + side * _bar_width(curve) for x in curve.xs for side in (-1, 1))
            ys.append(0.0)
    return Scale(plot.x, xs), Scale(plot.y, ys)


def _bar_width(curve: _Curve) -> float:
    return 0.6 * min((right - left for left, right in pairwise(sorted(curve.xs))), default=1.0)


def _draw(canvas: Canvas, curve: _Curve, across: Scale, up: Scale) -> None:
    kind, colour = curve.series.style, curve.colour
    spots = [(across.share(x), up.share(y)) for x, y in zip(curve.xs, curve.ys, strict=True)]
    for (x, _), y, spread in zip(spots, curve.ys, curve.spreads, strict=False):
        low, high = up.share(y - spread), up.share(y + spread)
        if math.isfinite(x + low + high):
            canvas.line((x, low), (x, high), colour)
    # A line is not drawn across a missing value.
    for start, end in pairwise(spots) if kind in ("line", "dashed", "joined") else ():
        if math.isfinite(sum(start) + sum(end)):
            canvas.line(start, end, colour, dashed=kind == "dashed")
    for spot in (spot for spot in spots if math.isfinite(sum(spot))):
        if kind in ("points", "joined"):
            canvas.mark(spot, curve.mark, colour)
        elif kind == "bars":
            base = 0.0 if math.isnan(up.share(0)) else up.share(0)
            canvas.bar(spot, base, across.share(curve.xs[0] + _bar_width(curve)) - spots[0][0], colour)


def _framed(canvas: Canvas, across: Scale, y_ticks: dict[str, float], margin: int) -> list[Inked]:
    """The canvas with its two axes and their labels."""
    beside = {canvas.cell((0, share))[1]: label for label, share in y_ticks.items()}
    lines = [
        [(f"{beside.get(row, ''):>{margin - 1}} ", ""), ("┤" if row in beside else "│", "dim"), *canvas.row(row)]
        for row in range(canvas.rows)
    ]
    rule, labels = ["─"] * canvas.columns, ""
    for label, share in across.ticks(canvas.columns // 7).items():
        column = canvas.cell((share, 0))[0]
        start = margin + 1 + min(column - len(label) // 2, canvas.columns - len(label))
        if start > len(labels):
            rule[column], labels = "┬", labels.ljust(start) + label
    return [*lines, [(" " * margin + "└" + "".join(rule), "dim")], [(labels, "")]]
