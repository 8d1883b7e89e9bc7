"""Catches on a regular grid, and how a list of collectors becomes one."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError
from analysis.uniformity import Floats, measured_catches

MOST_CELLS = 4_000_000
MOST_MISSING_SHARE = 0.2


@dataclass(frozen=True)
class Grid:
    """`cells[row, column]` is the catch at (`xs[column]`, `ys[row]`), both rising, or NaN where it is missing.

    Each collector stands for the cell of `dx_m` by `dy_m` around it. The sprinkler is at the origin.
    """

    cells: Floats
    dx_m: float
    dy_m: float
    first_x_m: float
    first_y_m: float

    @property
    def xs(self) -> Floats:
        return self.first_x_m + self.dx_m * np.arange(self.cells.shape[1], dtype=float)

    @property
    def ys(self) -> Floats:
        return self.first_y_m + self.dy_m * np.arange(self.cells.shape[0], dtype=float)

    @property
    def missing(self) -> int:
        return int(np.isnan(self.cells).sum())

    @property
    def water(self) -> float:
        """Catch × area over the whole grid: litres, where the catches are depths in mm."""
        return float(np.nansum(self.cells)) * self.dx_m * self.dy_m

    def with_cells(self, cells: Floats) -> "Grid":
        return replace(self, cells=cells)


def centred_grid(cells: ArrayLike, dx_m: float, dy_m: float) -> Grid:
    """A grid with the sprinkler at its middle."""
    values = np.asarray(cells, dtype=float)
    return Grid(values, dx_m, dy_m, -dx_m * (values.shape[1] - 1) / 2, -dy_m * (values.shape[0] - 1) / 2)


def grid_from_positions(xs_m: ArrayLike, ys_m: ArrayLike, catches: ArrayLike) -> Grid:
    """Place collectors on the lattice that their positions form. A place with no collector is missing."""
    columns, first_x, dx = _lattice(np.asarray(xs_m, dtype=float), "x")
    rows, first_y, dy = _lattice(np.asarray(ys_m, dtype=float), "y")
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    if shape[0] * shape[1] > MOST_CELLS:
        raise InputError("The collectors are too scattered to form a grid. Check their positions.")
    if len(np.unique(rows * shape[1] + columns)) < len(rows):
        raise InputError("Two collectors have the same position. Correct it, or choose the cells of one test.")
    cells = np.full(shape, np.nan)
    cells[rows, columns] = catches
    return Grid(cells, dx or dy or 1.0, dy or dx or 1.0, first_x, first_y)


def _lattice(positions: Floats, axis: str) -> tuple[NDArray[np.int64], float, float]:
    """Each position's index, the first position, and the step, which is zero for a single line."""
    distinct = np.unique(positions.round(6))
    if len(distinct) == 1:
        return np.zeros(len(positions), dtype=np.int64), float(distinct[0]), 0.0
    gaps = np.diff(distinct)
    # Positions converted from feet and then rounded are a little uneven, so the step comes from the whole span.
    step = float((distinct[-1] - distinct[0]) / np.rint(gaps / gaps.min()).sum())
    places = (positions - distinct[0]) / step
    if np.abs(places - np.rint(places)).max() > 0.05 or places.max() >= 5 * len(distinct):
        raise InputError(f"The collectors are not evenly spaced along {axis}. Check their positions.")
    return np.rint(places).astype(np.int64), float(distinct[0]), step


def filled(grid: Grid) -> Grid:
    """The grid with each missing catch estimated, since an overlap needs them all.

    A gap is interpolated along its row and its column, and the two are averaged. One that has no reading on both
    sides in either direction takes the nearest reading.
    """
    measured_catches(grid.cells)
    gaps = np.isnan(grid.cells)
    if not gaps.any():
        return grid
    if gaps.sum() > max(1, MOST_MISSING_SHARE * gaps.size):
        raise InputError(
            f"{gaps.sum()} of {gaps.size} collectors have no reading, too many to estimate for an overlap. "
            "A blank is a missing collector: write 0 for one that stayed dry."
        )
    from scipy.ndimage import distance_transform_edt

    across, along = _bridged(grid.cells), _bridged(grid.cells.T).T
    between = np.where(np.isnan(across), along, np.where(np.isnan(along), across, (across + along) / 2))
    nearest = distance_transform_edt(gaps, (grid.dy_m, grid.dx_m), return_distances=False, return_indices=True)
    return grid.with_cells(np.where(np.isnan(between), grid.cells[tuple(nearest)], between))


def _bridged(cells: Floats) -> Floats:
    bridged = cells.copy()
    for row in bridged:
        if len(known := np.flatnonzero(~np.isnan(row))):
            row[:] = np.interp(np.arange(len(row)), known, row[known], left=np.nan, right=np.nan)
    return bridged


def edge_wetness(grid: Grid) -> tuple[float, float]:
    """The wetter outer column over the wettest column, and the same for rows. Near 0, the grid held all the water."""
    by_column, by_row = np.nansum(grid.cells, axis=0), np.nansum(grid.cells, axis=1)
    return float(by_column[[0, -1]].max() / by_column.max()), float(by_row[[0, -1]].max() / by_row.max())


def lateral_axis(grid: Grid) -> str | None:
    """The axis of the lateral, "x" or "y", if the catches die away to either side of one but not along it."""
    across_x, across_y = edge_wetness(grid)
    if across_y > 0.7 and across_x < 0.5:
        return "y"
    return "x" if across_x > 0.7 and across_y < 0.5 else None


def along_lateral(grid: Grid) -> Grid:
    """The catches of one lateral, turned if need be so that it runs along y."""
    if lateral_axis(grid) == "x":
        return Grid(grid.cells.T, grid.dy_m, grid.dx_m, grid.first_y_m, grid.first_x_m)
    return grid
