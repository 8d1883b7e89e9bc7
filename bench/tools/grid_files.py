"""A grid of collectors in a lab's file: a matrix, or a list by row and column or by x and y."""

import re
from dataclasses import dataclass, replace

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.grid import Grid, centred_grid, grid_from_positions
from analysis.uniformity import Floats, measured_catches
from analysis.units import convert
from bench.tables import FileTable
from bench.tables.matrix_frame import NoMatrixError
from bench.tables.sheet import column_index
from bench.tools import catch_files
from bench.tools.catch_files import CATCH_COLUMNS, TEST_COLUMN, UniformityOptions
from bench.tools.columns import labels_filled_down
from bench.tools.inputs import Inputs
from protocols.parameters import FileColumn, ParameterError, text
from protocols.sprinklers.grid import parse_lengths_m
from protocols.sprinklers.parameters import COLLECTOR_SPACING
from protocols.sprinklers.uniformity import Catch

_BY_PLACE = (FileColumn("x", "m"), FileColumn("y", "m"))
_BY_COUNT = (FileColumn("col", ""), FileColumn("row", ""))
_BY_NAME = FileColumn("collector", None, aliases=("can", "coletor", "colector"))


class GridOptions(UniformityOptions):
    collector_spacing: str = text(
        "", COLLECTOR_SPACING, help="As in 2m, or 2mx3m for columns by rows. Needed where the file has no distances."
    )

    def collector_steps_m(self) -> tuple[float, float] | None:
        try:
            steps_m = parse_lengths_m(self.collector_spacing) if self.collector_spacing else None
        except InputError as error:
            raise ParameterError("collector_spacing", str(error)) from None
        return (steps_m[0], steps_m[-1]) if steps_m else None


@dataclass(frozen=True)
class Collectors:
    """`in_metres` is False where the positions only count the collectors, or have no unit."""

    xs: Floats
    ys: Floats
    catches: Floats
    catch: Catch
    in_metres: bool
    is_placed: bool = True

    def grid(self, steps_m: tuple[float, float] | None) -> Grid:
        """The sprinkler is at the origin if that lies among the collectors, and otherwise at their middle."""
        grid = grid_from_positions(self.xs, self.ys, self.catches)
        if not self.in_metres:
            return centred_grid(grid.cells, *steps_m) if steps_m else Grid(grid.cells, 1, 1, 1, 1)
        if steps_m and not np.allclose(steps_m, (grid.dx_m, grid.dy_m), rtol=0.02):
            apart = f"{grid.dx_m:.4g} m by {grid.dy_m:.4g} m"
            raise ParameterError("collector_spacing", f"The file's collectors are {apart} apart. Leave it out.")
        return grid

    def grid_to_overlap(self, steps_m: tuple[float, float] | None) -> Grid:
        if not self.is_placed:
            raise InputError(
                "The file does not say where each collector stood, so they cannot be overlapped. "
                "Name its columns of positions, as in --column row=HEADER --column col=HEADER."
            )
        if not (self.in_metres or steps_m):
            raise ParameterError(
                "collector_spacing", "The file has no distances with a unit. Give it, as in --collector-spacing 2m."
            )
        grid = self.grid(steps_m)
        middle = centred_grid(grid.cells, grid.dx_m, grid.dy_m)
        return replace(
            grid,
            first_x_m=grid.first_x_m if grid.xs[0] < 0 < grid.xs[-1] else middle.first_x_m,
            first_y_m=grid.first_y_m if grid.ys[0] < 0 < grid.ys[-1] else middle.first_y_m,
        )


def is_listed_grid(inputs: Inputs) -> bool:
    return inputs.has_columns(_BY_PLACE) or inputs.has_columns(_BY_COUNT)


def read_collectors(inputs: Inputs, pick: str) -> Collectors:
    if is_listed_grid(inputs):
        collectors = _from_list(inputs, pick)
    elif _has_catches(inputs, _BY_NAME):
        collectors = _without_positions(inputs, pick, _BY_NAME)
    else:
        try:
            collectors = _from_matrix(inputs)
        except NoMatrixError:
            if not _has_catches(inputs):
                raise
            collectors = _without_positions(inputs, pick, TEST_COLUMN)
    measured_catches(collectors.catches)
    return collectors


def _has_catches(inputs: Inputs, *beside: FileColumn) -> bool:
    return any(inputs.has_columns([*beside, replace(column, required=True)]) for column in CATCH_COLUMNS)


def _from_list(inputs: Inputs, pick: str) -> Collectors:
    axes = _BY_PLACE if inputs.has_columns(_BY_PLACE) else _BY_COUNT
    table = inputs.table([*axes, *CATCH_COLUMNS, TEST_COLUMN], wide=catch_files.CATCHES)
    catches, catch = catch_files.written_catches(table)
    in_metres = axes == _BY_PLACE and all(table.file_unit(axis.name) for axis in axes)
    xs, ys = (_places(table, axis.name, catches, in_metres=in_metres) for axis in axes)
    tests = catch_files.rows_by_name(labels_filled_down(table, "test"), ~np.isnan(xs + ys))
    rows = tests[catch_files.picked(tests, pick)]
    # Row 1 is the top one.
    return Collectors(xs[rows], ys[rows] * (1 if axes == _BY_PLACE else -1), catches[rows], catch, in_metres)


def _places(table: FileTable, name: str, catches: Floats, *, in_metres: bool) -> Floats:
    """Rows and columns may go by letter, or by names such as L1 and L2."""
    names = [re.fullmatch(r"([A-Za-z])|[^\W\d]+ ?([0-9]+)", label) for label in labels_filled_down(table, name)]
    if all(names):
        return np.array([column_index(one[1].upper()) if one[1] else int(one[2]) for one in names if one], dtype=float)
    table.fill_groups(name)
    return catch_files.positions(table, name, catches, as_written=not in_metres)


def _without_positions(inputs: Inputs, pick: str, label: FileColumn) -> Collectors:
    """Collectors with no positions, as in an audit: they are set in one row, which is enough for their uniformity."""
    table = inputs.table([label, *CATCH_COLUMNS])
    catches, catch = catch_files.written_catches(table)
    tests = catch_files.rows_by_name(labels_filled_down(table, "test"), np.full(len(table), True))
    catches = catches[tests[catch_files.picked(tests, pick)]]
    return Collectors(np.arange(len(catches), dtype=float), np.zeros(len(catches)), catches, catch, False, False)


def _from_matrix(inputs: Inputs) -> Collectors:
    matrix = inputs.matrix()
    for row, column in np.argwhere(matrix.values < 0)[:1]:
        raise catch_files.negative_catch(matrix.place(row, column), matrix.values[row, column])
    catch = catch_files.catch_in(matrix.unit)
    height, width = matrix.values.shape
    xs, ys, in_metres = np.arange(width, dtype=float), -np.arange(height, dtype=float), False
    if matrix.xs is not None and matrix.ys is not None:
        to_metres = convert(1, matrix.coordinate_unit or "m", "m")
        xs, ys, in_metres = matrix.xs * to_metres, matrix.ys * to_metres, bool(matrix.coordinate_unit)
    return Collectors(np.tile(xs, height), np.repeat(ys, width), matrix.values.ravel(), catch, in_metres)
