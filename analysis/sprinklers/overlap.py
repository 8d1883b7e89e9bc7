"""The water of a field of sprinklers, from the pattern of one sprinkler or of one lateral.

Laterals run along y. A spacing is written as between laterals (x) by between the sprinklers on a lateral (y).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.grid import Grid, filled
from analysis.uniformity import Floats, Rounding, Uniformity, uniformity

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Layout = Literal["square", "rectangular", "triangular", "lateral"]
MOST_CELLS_ACROSS = 1000
MOST_SWEPT_SPACINGS = 24
# Up to this many collectors a side, a sparse product saves less time than importing it takes.
_MOST_DENSE = 200


@dataclass(frozen=True)
class Spacing:
    """In a triangular layout, every other lateral is shifted by half of `sprinklers_m`.

    The layout "lateral" has no `sprinklers_m`: its pattern already holds all the sprinklers of one lateral.
    """

    layout: Layout
    laterals_m: float
    sprinklers_m: float | None = None

    @property
    def area_m2(self) -> float:
        """The area that one sprinkler waters, or one metre of a lateral."""
        return self.laterals_m * (self.sprinklers_m or 1)


def regular_spacing(layout: Layout, distance_m: float) -> Spacing:
    """What a single distance means: the side of a square or of an equilateral triangle, or between laterals."""
    if layout == "lateral":
        return Spacing(layout, distance_m)
    if layout == "triangular":
        return Spacing(layout, distance_m * math.sqrt(3) / 2, distance_m)
    return Spacing("square", distance_m, distance_m)


def overlap(grid: Grid, spacing: Spacing) -> Grid:
    """The catches between neighbouring sprinklers, with every sprinkler that reaches there added in.

    Collectors whose positions agree modulo the spacing are summed (Gomide 1978). Where the spacing is no multiple
    of theirs, each shares its catch among the cells that it covers, in proportion to area: that interpolates
    linearly, and conserves the water exactly. Missing catches are first estimated from their neighbours.
    """
    return _overlap_complete(filled(grid), spacing)


def _overlap_complete(grid: Grid, spacing: Spacing) -> Grid:
    x_edge = _nearest_edge(grid.first_x_m, grid.dx_m)
    across = _cells_in(spacing.laterals_m, grid.dx_m)
    dx_m, period_x = spacing.laterals_m / across, spacing.laterals_m / grid.dx_m
    first_x_m = grid.first_x_m + (x_edge - 0.5) * grid.dx_m + dx_m / 2
    if spacing.sprinklers_m is None:
        cells = _folded(grid.cells.T, x_edge, period_x, across).T
        return Grid(cells, dx_m, grid.dy_m, first_x_m, grid.first_y_m)

    y_edge = _nearest_edge(grid.first_y_m, grid.dy_m)
    along = _cells_in(spacing.sprinklers_m, grid.dy_m)
    dy_m, period_y = spacing.sprinklers_m / along, spacing.sprinklers_m / grid.dy_m
    lateral = _folded(grid.cells, y_edge, period_y, along)
    if spacing.layout == "triangular":
        shifted = _folded(grid.cells, y_edge + period_y / 2, period_y, along)
        # The field repeats every second lateral; the two halves of that period hold the same catches.
        even, odd = (_folded(one.T, x_edge, 2 * period_x, 2 * across) for one in (lateral, shifted))
        cells = (even[:across] + odd[across:]).T
    else:
        cells = _folded(lateral.T, x_edge, period_x, across).T
    return Grid(cells, dx_m, dy_m, first_x_m, grid.first_y_m + (y_edge - 0.5) * grid.dy_m + dy_m / 2)


def _nearest_edge(first_m: float, step_m: float) -> int:
    """The edge between cells that is nearest to the sprinkler, counted from the grid's own edge."""
    return math.floor(1 - first_m / step_m - 1e-6)


def _cells_in(spacing_m: float, step_m: float) -> int:
    if spacing_m < step_m * (1 - 1e-6):
        raise InputError(
            f"A spacing of {spacing_m:g} m is less than the {step_m:g} m between collectors. Check their units."
        )
    if spacing_m > MOST_CELLS_ACROSS * step_m:
        raise InputError(
            f"A spacing of {spacing_m:g} m is far too wide for collectors {step_m:g} m apart. Check their units."
        )
    return round(spacing_m / step_m)


def _folded(rows: Floats, start: float, period: float, cells: int) -> Floats:
    return np.asarray(_shares(len(rows), start, period, cells) @ rows)


@lru_cache(maxsize=512)
def _shares(collectors: int, start: float, period: float, cells: int) -> "Floats | csr_array":
    """`shares[cell, collector]`: what a collector adds to a cell of one period. Lengths are in collector spacings."""
    width = period / cells
    first, last = math.floor(-start / period), math.ceil((collectors - start) / period)
    edges = start + width * np.arange(first * cells, last * cells + 1)
    # Without this, 18 ft over 6 ft leaves slivers of water in cells that are truly dry.
    edges = np.where(np.abs(edges - np.rint(edges)) < 1e-9, np.rint(edges), edges)
    covered = np.diff(np.clip(edges[:, None] - np.arange(collectors), 0, 1), axis=0)
    shares: Floats = covered.reshape(-1, cells, collectors).sum(axis=0) / width
    if collectors <= _MOST_DENSE:
        return shares
    from scipy.sparse import csr_array

    return csr_array(shares)


def sprinkler_positions(spacing: Spacing) -> list[tuple[float, float]]:
    """The sprinklers around the cell that `overlap` gives."""
    if (along := spacing.sprinklers_m) is None:
        return []
    far_side = (along / 2,) if spacing.layout == "triangular" else (0.0, along)
    return [(0.0, 0.0), (0.0, along), *((spacing.laterals_m, y) for y in far_side)]


@dataclass(frozen=True)
class Trial:
    spacing: Spacing
    uniformity: Uniformity


def spacings_between(layout: Layout, distances_m: Sequence[float]) -> list[Spacing]:
    """Every spacing of a layout that the distances can make."""
    distances = sorted(set(distances_m))
    if layout in ("square", "lateral"):
        return [regular_spacing(layout, distance) for distance in distances]
    return [Spacing(layout, laterals, sprinklers) for laterals in distances for sprinklers in distances]


def usual_distances_m(grid: Grid, step_m: float | None = None) -> list[float]:
    """Multiples of the collectors' spacing, up to the wetted width. On a fine grid they go by twos, threes or more."""
    wet = np.nan_to_num(grid.cells) > 0
    columns, rows = np.flatnonzero(wet.any(axis=0)), np.flatnonzero(wet.any(axis=1))
    width_m = float(max((np.ptp(columns) + 1) * grid.dx_m, (np.ptp(rows) + 1) * grid.dy_m))
    coarser_m = max(grid.dx_m, grid.dy_m)
    step_m = step_m or coarser_m * math.ceil(width_m / coarser_m / MOST_SWEPT_SPACINGS - 1e-9)
    # Fewer than three collectors across a spacing make any pattern look even.
    first = max(2, math.ceil(3 * coarser_m / step_m - 1e-9))
    return [round(step_m * count, 9) for count in range(first, max(first, int(width_m / step_m + 1e-9)) + 1)]


def sweep(grid: Grid, spacings: Sequence[Spacing], rounding: Rounding = "ceil") -> list[Trial]:
    complete = filled(grid)
    return [Trial(spacing, uniformity(_overlap_complete(complete, spacing).cells, rounding)) for spacing in spacings]


def widest_meeting(trials: Sequence[Trial], target_cuc_pct: float) -> list[Trial]:
    """The trials that meet the target and that no other such trial outreaches both ways, the largest area first."""

    def reach(trial: Trial) -> tuple[float, float]:
        return trial.spacing.laterals_m, trial.spacing.sprinklers_m or 1.0

    widest: list[Trial] = []
    for trial in sorted((one for one in trials if one.uniformity.cuc_pct >= target_cuc_pct), key=reach, reverse=True):
        if not widest or reach(trial)[1] > reach(widest[-1])[1]:
            widest.append(trial)
    return sorted(widest, key=lambda one: (-round(one.spacing.area_m2, 6), -round(one.uniformity.cuc_pct, 6)))
