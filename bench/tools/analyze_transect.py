"""`analyze transect`: a line of collectors across a traveller's strip, folded in at a lane spacing."""

import numpy as np

from bench.tools import Tool, catch_files
from bench.tools.catch_files import CATCH_COLUMNS, LINE_COLUMN, TEST_COLUMN, UniformityOptions
from bench.tools.inputs import Inputs
from protocols.layouts.sprinklers.travellers import transect_sections
from protocols.layouts.sprinklers.words import LANE_SPACING
from protocols.parameters import FileColumn, quantity
from protocols.record import Results
from protocols.sprinklers.transect import CrossLines, transect_results

_COLUMNS = (FileColumn("offset", "m"), *CATCH_COLUMNS, LINE_COLUMN, TEST_COLUMN)


class Options(UniformityOptions):
    lane_spacing_m: float | None = quantity(
        "m", "", LANE_SPACING, above=0, help="None for a line that is already overlapped."
    )


def compute(inputs: Inputs, options: Options) -> Results:
    table = inputs.table(_COLUMNS, wide=catch_files.CATCHES)
    catches, catch = catch_files.written_catches(table)
    offsets_m = catch_files.positions(table, "offset", catches)
    tests = catch_files.rows_by_name(catch_files.labels(table, "test"), ~np.isnan(offsets_m))
    rows = tests[catch_files.picked(tests, options.pick)]
    names = catch_files.line_names(table, offsets_m, rows)
    lines = CrossLines(offsets_m[rows], catches[rows], names, catch)
    return transect_results(lines, options.lane_spacing_m, options.low_quarter)


TOOL = Tool(
    "Uniformity across a traveller's strip, at a lane spacing.", Options, compute, transect_sections, "required"
)
