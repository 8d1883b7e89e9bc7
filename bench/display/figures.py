"""Plots and maps drawn with matplotlib: as a file for `--plot`, and as vector pictures for the report."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from textwrap import fill, shorten
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.axis import YAxis
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import Formatter, LogLocator, NullFormatter

from analysis.errors import InputError
from bench.display.maps import draw_map, edges
from bench.display.rounding import to_decimals
from bench.display.style import Style
from protocols.sections import Axis, Map, Plot, Section, Series

FORMATS = ("png", "svg", "pdf")
WIDTH_IN = 6.5
_LEFT_IN, _BELOW_IN, _ABOVE_IN, _CAPTION_IN = 0.85, 0.45, 0.08, 0.42
# Okabe and Ito's colours, which colour-blind readers can tell apart; the markers do the same for a grey print.
_COLOURS = ("#0b4f8a", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444", "#7a4fa3")
_MARKERS = "os^Dv<>Ph"
_MOST_LEGEND_ENTRIES = 40
_LOOK: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9.5,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.facecolor": "none",
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "grid.color": "#dddddd",
    "grid.linewidth": 0.4,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "svg.fonttype": "path",
    "svg.hashsalt": "irribench",
    "savefig.dpi": 200,
}


def figure_svg(block: Plot | Map, style: Style) -> bytes:
    """One figure without its caption. Letters are outlines, so that it needs no font."""
    with _own_look():
        figure = Figure(figsize=(WIDTH_IN, _height_in(block, style)))
        _draw(figure, block, style, _height_in(block, style))
        picture = io.BytesIO()
        figure.savefig(picture, format="svg", facecolor="none", metadata={"Date": None})
    return picture.getvalue()


def save_figures(sections: Sequence[Section], path: Path, style: Style) -> None:
    """Every plot and map of the sections in one file, one above the other. The file's ending chooses its format."""
    ending = path.suffix.lower().lstrip(".")
    if ending not in FORMATS:
        raise InputError(f"{path} has no ending that a plot can be saved as. Use .png, .svg or .pdf.")
    blocks = [block for section in sections for block in section.blocks if isinstance(block, Plot | Map)]
    if not blocks:
        raise InputError("These results have nothing to plot. Leave out --plot.")
    heights_in = [_height_in(block, style) + _CAPTION_IN for block in blocks]
    with _own_look():
        figure = Figure(figsize=(WIDTH_IN, sum(heights_in)))
        panels = figure.subfigures(len(blocks), 1, height_ratios=heights_in, hspace=0, squeeze=False)
        for block, panel, height_in in zip(blocks, panels.flat, heights_in, strict=True):
            panel.suptitle(fill(style.words(block.caption), 110), y=1 - 0.1 / height_in, fontsize=10)
            _draw(panel, block, style, height_in)
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, format=ending)


@contextmanager
def _own_look() -> Iterator[None]:
    """The same look everywhere, whatever the user's matplotlibrc says."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Data has no positive values")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_LOOK)
        yield


def _legend_labels(plot: Plot, style: Style) -> dict[str, Series]:
    labels: dict[str, Series] = {}
    for series in plot.series:
        if (label := style.words(series.label)) and len(series.x):
            labels.setdefault(label, series)
    return labels if 1 < len(labels) <= _MOST_LEGEND_ENTRIES else {}


def _legend_columns(labels: Sequence[str]) -> int:
    fitting = max(1, 110 // (min(max(map(len, labels)), 90) + 7))
    return math.ceil(len(labels) / math.ceil(len(labels) / fitting))


def _legend_in(block: Plot | Map, style: Style) -> float:
    labels = list(_legend_labels(block, style)) if isinstance(block, Plot) else []
    return 0.06 + 0.18 * math.ceil(len(labels) / _legend_columns(labels)) if labels else 0.0


def _axes_height_in(block: Plot | Map) -> float:
    if isinstance(block, Plot):
        return 2.2
    if not (block.to_scale and len(block.xs) and len(block.ys)):
        return 2.7
    across, up = (np.ptp(edges(centres)) or 1.0 for centres in (block.xs, block.ys))
    return float(np.clip(4.7 * up / across, 1.5, 3.2))


def _height_in(block: Plot | Map, style: Style) -> float:
    return _legend_in(block, style) + _BELOW_IN + _axes_height_in(block) + _ABOVE_IN


def _draw(panel: Figure | SubFigure, block: Plot | Map, style: Style, height_in: float) -> None:
    """The margins are fixed: a layout engine would draw everything twice, and plots would not line up."""
    width_in = WIDTH_IN - _LEFT_IN - (0.2 if isinstance(block, Plot) else 0.95)
    bottom_in = _legend_in(block, style) + _BELOW_IN
    axes = panel.add_axes(
        (_LEFT_IN / WIDTH_IN, bottom_in / height_in, width_in / WIDTH_IN, _axes_height_in(block) / height_in)
    )
    if isinstance(block, Plot):
        _draw_plot(panel, axes, block, style)
    elif len(block.xs) and len(block.ys):
        scale = panel.colorbar(draw_map(axes, block, style), cax=axes.inset_axes((1.03, 0, 0.035, 1)))
        if scale.solids:
            scale.solids.set(rasterized=False, edgecolor="face", linewidth=0.2)
        _label(scale.ax.yaxis, block.value, style)
    _label(axes.xaxis, block.x, style)
    _label(axes.yaxis, block.y, style)


class _TickLabels(Formatter):
    """Plain numbers in the language's signs. On an `even` scale they all have the same number of decimals."""

    def __init__(self, style: Style, *, even: bool) -> None:
        self._style, self._even = style, even

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        needed = [len(f"{value:.10f}".rstrip("0").partition(".")[2]) for value in values]
        places = [max(needed) if self._even else decimals for decimals in needed]
        return [self._style.figures(to_decimals(float(value), n)) for value, n in zip(values, places, strict=True)]


def _label(drawn: DrawnAxis, axis: Axis, style: Style) -> None:
    drawn.set_label_text(fill(style.heading(axis), 42 if isinstance(drawn, YAxis) else 110))
    drawn.set_major_formatter(_TickLabels(style, even=drawn.get_scale() != "log"))
    low, high = sorted(drawn.get_view_interval())
    if drawn.get_scale() == "log" and high < 1000 * low:
        drawn.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 10 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)))
    drawn.set_minor_formatter(NullFormatter())


def _draw_plot(panel: Figure | SubFigure, axes: Axes, plot: Plot, style: Style) -> None:
    groups: dict[object, int] = {}
    handles = {
        id(series): _draw_series(axes, series, groups.setdefault(series.group or index, len(groups)), plot, style)
        for index, series in enumerate(plot.series)
    }
    if plot.x.log:
        axes.set_xscale("log", nonpositive="mask")
    elif plot.x.from_zero and axes.dataLim.x0 >= 0:
        axes.set_xlim(0, 1.04 * axes.get_xlim()[1])
    if plot.y.log:
        axes.set_yscale("log", nonpositive="mask")
    elif plot.y.from_zero and axes.dataLim.y0 >= 0:
        axes.set_ylim(0, 1.04 * axes.get_ylim()[1])
    elif axes.dataLim.y0 < 0 < axes.dataLim.y1:
        axes.axhline(0, color="#888888", linewidth=0.6, zorder=1)
    axes.grid(visible=True)
    if labels := _legend_labels(plot, style):
        panel.legend(
            [handles[id(series)] for series in labels.values()],
            [shorten(label.replace("·H^x", "·Hˣ"), 90, placeholder="…") for label in labels],
            loc="lower center",
            borderaxespad=0,
            ncols=_legend_columns(list(labels)),
        )


def _draw_series(axes: Axes, series: Series, group: int, plot: Plot, style: Style) -> Any:
    x, y = style.along(plot.x, series.x), style.along(plot.y, series.y)
    colour = _COLOURS[group % len(_COLOURS)]
    if series.uncertainty is not None and len(x):
        spread = np.abs(style.along(plot.y, series.uncertainty, difference=True))
        axes.vlines(x, y - spread, y + spread, colors=colour, linewidth=0.7)
    if series.style == "bars":
        steps = np.diff(np.unique(x))
        return axes.bar(x, y, width=0.8 * (steps.min() if steps.size else 1.0), color=colour, alpha=0.75)
    return axes.plot(
        x,
        y,
        color=colour,
        linestyle={"points": "none", "dashed": "--"}.get(series.style, "-"),
        linewidth=1.0,
        marker=_MARKERS[group % len(_MARKERS)] if series.style in ("points", "joined") else "none",
        markersize=4 if len(x) <= 60 else 2.5,
        markerfacecolor="white",
        markeredgewidth=0.8,
        zorder=3 if series.style == "points" else 2,
    )[0]
