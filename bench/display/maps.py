"""A value over a plane, drawn as coloured cells."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from numpy.typing import NDArray

from bench.display.style import Style
from protocols.sections import Map

_COLOURS = colormaps["YlGnBu"].resampled(48)
_NO_VALUE, _MARK = "#d9d9d9", "#ff5a00"
_MOST_NUMBERED_ACROSS = 16
# More cells than this are a computed surface, which filled contours draw as well and much faster.
_MOST_CELLS = 2500
_CONTOURS = 24


def edges(centres: Sequence[float]) -> NDArray[np.float64]:
    middle = np.asarray(centres, dtype=float)
    halves = np.diff(middle) / 2 if middle.size > 1 else np.array([0.5])
    return np.concatenate([[middle[0] - halves[0]], middle[:-1] + halves[: middle.size - 1], [middle[-1] + halves[-1]]])


def draw_map(axes: Axes, plane: Map, style: Style) -> ScalarMappable:
    """Draw the map, and give its scale of colours."""
    xs, ys = style.along(plane.x, plane.xs), style.along(plane.y, plane.ys)
    cells = np.array([style.along(plane.value, row) for row in plane.cells])
    known = cells[np.isfinite(cells)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    low = min(low, 0.0) if plane.value.from_zero else low
    high = high if high > low else low + 1
    scale = Normalize(low, high)
    axes.set_facecolor(_NO_VALUE)
    if cells.size > _MOST_CELLS and min(cells.shape) > 1:
        # The outermost cells reach to the map's edges.
        across, up = ([edges(along)[0], *along, edges(along)[-1]] for along in (xs, ys))
        levels = np.linspace(low, high, _CONTOURS + 1)
        contours = axes.contourf(across, up, np.pad(cells, 1, "edge"), levels, cmap=_COLOURS, norm=scale)
        contours.set(edgecolor="face", linewidth=0.3)
    else:
        axes.pcolormesh(edges(xs), edges(ys), cells, cmap=_COLOURS, norm=scale, edgecolors="face", linewidth=0.2)
    if plane.to_scale:
        axes.set_aspect("equal")
    numbered = max(cells.shape) <= _MOST_NUMBERED_ACROSS
    if numbered and not plane.to_scale:
        axes.set(xticks=[float(f"{x:.4g}") for x in xs], yticks=[float(f"{y:.4g}") for y in ys])
    if numbered:
        decimals = max(0, 2 - math.floor(math.log10(max(abs(low), abs(high)))))
        look: dict[str, Any] = {"ha": "center", "va": "center", "size": 8.5 if max(cells.shape) <= 8 else 6.5}
        for row, column in np.argwhere(np.isfinite(cells)):
            value = cells[row, column]
            colour = "white" if value > low + 0.55 * (high - low) else "black"
            axes.text(xs[column], ys[row], style.figures(f"{value:.{decimals}f}"), color=colour, **look)
    for x, y in plane.marks:
        # A ring on a cell goes around its number.
        size = 16 if numbered and x in plane.xs and y in plane.ys else 7
        look = {"color": _MARK, "fillstyle": "none", "markeredgewidth": 1.2, "markersize": size, "clip_on": False}
        axes.plot(style.along(plane.x, [x]), style.along(plane.y, [y]), "o", **look)
    return ScalarMappable(scale, _COLOURS)
