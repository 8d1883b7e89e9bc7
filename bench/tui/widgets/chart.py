"""A `Plot`, drawn in the terminal. Series differ in their marks as well as their colours."""

import math
from collections.abc import Callable, Sequence

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import Static
from textual_plot import HiResMode, NumericAxisFormatter, PlotWidget

from bench.display.style import Style
from bench.tui.widgets.line import Line, plain
from protocols.sections import Axis, Plot, Series

_MARKS = "●■▲◆▼○□△"
_ON_DARK = ("#56b4e9", "#e69f00", "#2ec49a", "#e08fc0", "#f0e442", "#ff7f50", "#b0a0ff", "#c8c8c8")
_ON_LIGHT = ("#0060a0", "#b35900", "#007050", "#a03878", "#706a00", "#c03000", "#5040c0", "#404040")
_MOST_POINTS, _MOST_ERROR_BARS = 600, 60


class _Ticks(NumericAxisFormatter):
    """No more ticks than the axis has `room` for. An axis of `powers` is drawn in logarithms."""

    def __init__(self, room: Callable[[], int], *, powers: bool) -> None:
        self._room, self._powers = room, powers

    def get_ticks(self, min_: float, max_: float, max_ticks: int = 8) -> list[float]:
        ticks = [tick for tick in super().get_ticks(min_, max_, max_ticks) if tick <= max_]
        return ticks[:: math.ceil(len(ticks) / max(self._room(), 2)) or 1]

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        if self._powers:
            return [f"{float(f'{10**tick:.3g}'):g}" for tick in ticks]
        return [f"{round(tick, 12) + 0.0:g}" for tick in ticks]


class _Axes(PlotWidget, can_focus=False):
    pass


class Chart(Vertical):
    def __init__(self, style: Style, plot: Plot | None = None) -> None:
        super().__init__()
        self.plot, self._display_style = plot, style
        self._axes = _Axes(allow_pan_and_zoom=False)
        self._y_title, self._x_title = Line(classes="y-title"), Line(classes="x-title")
        self._legend = Static(classes="legend optional")

    def compose(self) -> ComposeResult:
        yield self._y_title
        yield self._axes
        yield self._x_title
        yield self._legend

    def on_mount(self) -> None:
        self._axes.margin_top, self._axes.margin_bottom, self._axes.margin_left = 0, 1, 7
        self.app.theme_changed_signal.subscribe(self, lambda _: self._draw())
        self._draw()

    def show(self, plot: Plot) -> None:
        if plot != self.plot:
            self.plot = plot
            self._draw()

    def _draw(self) -> None:
        if (plot := self.plot) is None:
            return
        axes, style = self._axes, self._display_style
        axes.clear()
        self._y_title.show(style.heading(plot.y))
        self._x_title.show(style.heading(plot.x))
        colours = _ON_DARK if self.app.current_theme.dark else _ON_LIGHT
        groups = [series.group or f"#{index}" for index, series in enumerate(plot.series)]
        numbers = {group: number % len(_MARKS) for number, group in enumerate(dict.fromkeys(groups))}
        xs: list[float] = []
        ys: list[float] = []
        legend = []
        # Measured points are drawn last, so that no fitted line hides them.
        for series, group in sorted(zip(plot.series, groups, strict=True), key=lambda pair: pair[0].style == "points"):
            colour, mark = colours[numbers[group]], _MARKS[numbers[group]]
            drawn_xs, drawn_ys = self._draw_series(plot, series, colour, mark)
            xs += drawn_xs
            ys += drawn_ys
            if label := style.words(series.label):
                sign = {"line": "⠒⠒", "dashed": "⠂⠂", "bars": "█"}.get(series.style, mark)
                legend.append(Content.assemble((sign, colour), " ", plain(label)))
        axes.set_x_formatter(_Ticks(lambda: (axes.size.width - 8) // 6, powers=plot.x.log))
        axes.set_y_formatter(_Ticks(lambda: (axes.size.height - 2) * 2 // 3, powers=plot.y.log))
        axes.set_xlimits(*_limits(plot.x, xs))
        axes.set_ylimits(*_limits(plot.y, ys))
        self._legend.set_class(len(legend) < 2, "-empty")
        self._legend.update(Content("   ").join(legend))

    def _draw_series(self, plot: Plot, series: Series, colour: str, mark: str) -> tuple[list[float], list[float]]:
        """Gives the coordinates that the axes must hold."""
        axes, style, every = self._axes, self._display_style, 1 + len(series.x) // _MOST_POINTS
        xs = _placed(plot.x, style.along(plot.x, series.x[::every]))
        values = style.along(plot.y, series.y[::every])
        ys = _placed(plot.y, values)
        known = [(x, y) for x, y in zip(xs, ys, strict=True) if math.isfinite(x) and math.isfinite(y)]
        known_xs, known_ys = [x for x, _ in known], [y for _, y in known]
        if not known:
            return [], []
        reach = list(known_ys)
        if series.uncertainty and len(xs) <= _MOST_ERROR_BARS:
            for x, value, spread in zip(
                xs, values, style.along(plot.y, series.uncertainty, difference=True), strict=False
            ):
                ends = _placed(plot.y, [value - spread, value + spread])
                if all(map(math.isfinite, [x, *ends])):
                    axes.plot([x, x], ends, line_style=colour, hires_mode=HiResMode.BRAILLE)
                    reach += ends
        if series.style == "bars":
            axes.bar(known_xs, known_ys, bar_style=colour, hires_mode=HiResMode.HALFBLOCK)
            reach.append(0.0)
        if series.style in ("line", "dashed", "joined"):
            for stretch in _unbroken(xs, ys):
                line_style = f"dim {colour}" if series.style == "dashed" else colour
                axes.plot([x for x, _ in stretch], [y for _, y in stretch], line_style, HiResMode.BRAILLE)
        if series.style in ("points", "joined"):
            axes.scatter(known_xs, known_ys, marker=mark, marker_style=colour)
        return known_xs, reach


def _placed(axis: Axis, values: list[float]) -> list[float]:
    return [math.log10(value) if value > 0 else math.nan for value in values] if axis.log else values


def _unbroken(xs: list[float], ys: list[float]) -> list[list[tuple[float, float]]]:
    """A line is not drawn across a missing value."""
    stretches: list[list[tuple[float, float]]] = [[]]
    for x, y in zip(xs, ys, strict=True):
        if math.isfinite(x) and math.isfinite(y):
            stretches[-1].append((x, y))
        else:
            stretches.append([])
    return [stretch for stretch in stretches if len(stretch) > 1]


def _limits(axis: Axis, values: list[float]) -> tuple[float, float]:
    from_zero = axis.from_zero and not axis.log
    low, high = min([*values, *[0.0] * from_zero], default=0.0), max(values, default=1.0)
    margin = (high - low) / 25 if high - low > 1e-9 * abs(high) else abs(high) / 10 or 1.0
    return 0.0 if from_zero and low == 0 else low - margin, high + margin
