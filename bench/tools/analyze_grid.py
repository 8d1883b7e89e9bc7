"""Uniformity of a grid of collectors, as it stands or overlapped."""

from contextlib import suppress

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.grid import Grid, along_lateral, edge_wetness, lateral_axis
from analysis.sprinklers.overlap import Layout
from bench.tools import Tool
from bench.tools.grid_files import Collectors, GridOptions, read_collectors
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.layouts.sprinklers.grid import grid_sections
from protocols.parameters import ParameterError, choice, text
from protocols.record import Results
from protocols.sprinklers.grid import LAYOUTS, grid_results, parse_lengths_m, parse_spacing, plane_of
from protocols.sprinklers.parameters import LAYOUT, SPACING
from protocols.sprinklers.uniformity import left_out, uniformity_results
from protocols.wording import Text

_TAKEN_AS_LATERAL = Text(
    "The water does not die away along {axis}, so the grid is taken as one whole lateral. See --layout.",
    "A água não diminui ao longo de {axis}; a malha foi tomada como uma linha lateral inteira. Veja --layout.",
)
_DRY_EDGE = 0.25
_NOT_OVERLAPPED = Text(
    "The water dies away towards the edges, as under one sprinkler or lateral, yet these figures take the grid as "
    "already overlapped. For the uniformity in a field, give --spacing.",
    "A água diminui em direção às bordas, como sob um só aspersor ou linha lateral, mas estes valores tomam a malha "
    "como já sobreposta. Para a uniformidade em campo, informe --spacing.",
)
_REPEATED = Text(
    "Some positions appear more than once. Every reading counts as a collector of its own.",
    "Algumas posições aparecem mais de uma vez. Cada leitura conta como um coletor.",
)


class Options(GridOptions):
    spacing: str = text(
        "", SPACING, help="Between laterals by between sprinklers, as in 18mx12m. None for a grid already overlapped."
    )
    layout: Layout | None = choice(LAYOUTS, "", LAYOUT, help="Lateral is for the catches of one whole lateral.")

    def check(self) -> None:
        self.collector_steps_m()
        if self.layout and not self.spacing:
            raise ParameterError("layout", "It needs --spacing too. A grid that is already overlapped needs neither.")
        try:
            if self.spacing:
                parse_spacing(self.spacing, self.layout)
        except InputError as error:
            raise ParameterError("spacing", str(error)) from None


def compute(inputs: Inputs, options: Options) -> Results:
    collectors = read_collectors(inputs, options.pick)
    if not options.spacing:
        return _as_it_stands(collectors, options)
    grid, layout, doubts = collectors.grid_to_overlap(options.collector_steps_m()), options.layout, []
    if layout is None and len(parse_lengths_m(options.spacing)) == 1 and (axis := lateral_axis(grid)):
        layout, doubts = "lateral", [_TAKEN_AS_LATERAL.format(axis=axis)]
    grid = along_lateral(grid) if layout == "lateral" else grid
    found = grid_results(grid, collectors.catch, parse_spacing(options.spacing, layout), options.low_quarter)
    return warn(found | {"to_scale": True}, *doubts)


def _as_it_stands(collectors: Collectors, options: Options) -> Results:
    steps_m, missing = options.collector_steps_m(), int(np.isnan(collectors.catches).sum())
    results = uniformity_results(collectors.catches, collectors.catch, options.low_quarter)
    results |= {"missing": missing, "spacing": None, "overlapped": None, "measured": None}
    results["to_scale"] = collectors.in_metres or steps_m is not None
    # The cans of an audit may stand anywhere. They still have a uniformity, but no map.
    with suppress(InputError):
        grid = collectors.grid(None if collectors.in_metres else steps_m)
        results["measured"] = plane_of(grid)
        warn(results, *[_NOT_OVERLAPPED] * _dies_away(grid))
    is_repeated = len(set(zip(collectors.xs, collectors.ys, strict=True))) < len(collectors.xs)
    return warn(results, *left_out(missing), *[_REPEATED] * is_repeated)


def _dies_away(grid: Grid) -> bool:
    return min(grid.cells.shape) > 2 and min(edge_wetness(grid)) < _DRY_EDGE


TOOL = Tool(__doc__, Options, compute, grid_sections, "required")
