"""Uniformity across a traveller's strip, at a lane spacing."""

from dataclasses import replace

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.transect import is_half_line, measured_transect
from analysis.uniformity import Floats
from bench.tables import FileTable
from bench.tables.vocabulary import fold
from bench.tools import Tool, catch_files
from bench.tools.catch_files import CATCH_COLUMNS, LINE_COLUMN, TEST_COLUMN, UniformityOptions
from bench.tools.columns import labels_filled_down
from bench.tools.inputs import Inputs
from protocols.layouts.sprinklers.travellers import transect_sections
from protocols.layouts.sprinklers.words import LANE_SPACING
from protocols.parameters import FileColumn, quantity
from protocols.record import Results
from protocols.sprinklers.transect import CrossLines, transect_results
from protocols.sprinklers.uniformity import Catch

_PLACE = (FileColumn("offset", "m"), LINE_COLUMN, TEST_COLUMN)
_SIDE = FileColumn("side", None, required=False, aliases=("lado",))
_LEFT = ("left", "esquerda", "esquerdo", "esq", "izquierda", "izquierdo", "izq", "l")
_RIGHT = ("right", "direita", "direito", "dir", "derecha", "derecho", "der", "r")
_SIGNS = dict.fromkeys((*_LEFT, "e", "i"), -1) | dict.fromkeys((*_RIGHT, "d"), 1)
_BY_SIDE = (FileColumn("left", "", aliases=_LEFT), FileColumn("right", "", aliases=_RIGHT))


class Options(UniformityOptions):
    lane_spacing_m: float | None = quantity(
        "m", "", LANE_SPACING, above=0, help="None for a line that is already overlapped."
    )


def compute(inputs: Inputs, options: Options) -> Results:
    # The cells of a `side` column could pass for the headers left and right, so that column is looked for first.
    is_wide = not inputs.has_columns([replace(_SIDE, required=True)]) and inputs.has_columns(_BY_SIDE)
    lines = (_side_by_side if is_wide else _one_below_another)(inputs, options.pick)
    if options.lane_spacing_m and is_half_line(measured_transect(lines.offsets_m, lines.catches)):
        raise InputError(
            "The line starts in the thick of the water, so it covers only one side of the strip. "
            "Give both sides, with the offsets on the left negative or with a column 'side'."
        )
    return transect_results(lines, options.lane_spacing_m, options.low_quarter)


def _one_below_another(inputs: Inputs, pick: str) -> CrossLines:
    table = inputs.table([*_PLACE, _SIDE, *CATCH_COLUMNS], wide=catch_files.CATCHES)
    catches, catch = catch_files.written_catches(table)
    offsets_m = catch_files.positions(table, "offset", catches)
    if "side" in table and not (offsets_m < 0).any():
        offsets_m = offsets_m * _signs(table, offsets_m)
    return _picked_lines(table, offsets_m, catches, catch, pick)


def _signs(table: FileTable, offsets_m: Floats) -> Floats:
    sides = labels_filled_down(table, "side")
    signs = np.array([_SIGNS.get(fold(side).rstrip("."), 0) for side in sides], dtype=float)
    for index in np.flatnonzero((signs == 0) & (offsets_m > 0))[:1]:
        raise InputError(f"{table.place('side', int(index))}: '{sides[index]}' is no side. Write left or right.")
    return signs


def _side_by_side(inputs: Inputs, pick: str) -> CrossLines:
    """Each row has a distance from the travel line, and the catch on either side."""
    table = inputs.table([*_PLACE, *_BY_SIDE])
    if (unit := table.file_unit("left")) != table.file_unit("right"):
        raise InputError(f"{table.place('right', 0)}: the two sides are in different units. Give them in one.")
    sides = []
    for name, sign in (("left", -1), ("right", 1)):
        catches = catch_files.unsigned(table, name)
        offsets_m = sign * np.abs(catch_files.positions(table, "offset", catches))
        sides.append(_picked_lines(table, offsets_m, catches, catch_files.catch_in(unit), pick))
    left, right = sides
    return CrossLines(
        np.append(left.offsets_m, right.offsets_m),
        np.append(left.catches, right.catches),
        [*left.lines, *right.lines],
        left.catch,
    )


def _picked_lines(table: FileTable, offsets_m: Floats, catches: Floats, catch: Catch, pick: str) -> CrossLines:
    tests = catch_files.rows_by_name(labels_filled_down(table, "test"), ~np.isnan(offsets_m))
    rows = tests[catch_files.picked(tests, pick)]
    return CrossLines(offsets_m[rows], catches[rows], catch_files.line_names(table, offsets_m, rows), catch)


TOOL = Tool(__doc__, Options, compute, transect_sections, "required")
