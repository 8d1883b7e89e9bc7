"""Heermann-Hein uniformity of a centre pivot."""

from statistics import fmean

import numpy as np

from analysis.errors import InputError
from analysis.uniformity import Floats, cuc_class, heermann_hein, ring_weights
from bench.tools import Tool, catch_files
from bench.tools.catch_files import CATCH_COLUMNS, LINE_COLUMN
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.layouts.sprinklers.pivot_line import pivot_line_sections
from protocols.parameters import FileColumn, Parameters, choice, quantity
from protocols.record import Results
from protocols.sprinklers.uniformity import left_out, listed
from protocols.wording import Text

_COLUMNS = (FileColumn("radius", "m"), *CATCH_COLUMNS, LINE_COLUMN)
_UNEVEN = Text(
    "The collectors are not evenly spaced, and weighting by distance favours the closer ones. See --weights area.",
    "Os coletores não estão igualmente espaçados, e a ponderação pela distância favorece os mais juntos. "
    "Veja --weights area.",
)


class Options(Parameters):
    inner_m: float | None = quantity(
        "m", "", Text("Exclude collectors nearer than", "Excluir coletores aquém de"), at_least=0
    )
    outer_m: float | None = quantity("m", "", Text("Exclude collectors beyond", "Excluir coletores além de"), above=0)
    weights: str = choice(
        ("distance", "area"),
        "distance",
        Text("Weight of a collector", "Peso de cada coletor"),
        help="The two agree where the collectors are evenly spaced.",
    )


def compute(inputs: Inputs, options: Options) -> Results:
    table = inputs.table(_COLUMNS, wide=catch_files.CATCHES)
    catches, catch = catch_files.written_catches(table)
    # The coefficients ignore the unit of the distances, so it is asked for only to exclude some.
    in_metres = bool(table.file_unit("radius") or options.inner_m or options.outer_m)
    radii = catch_files.positions(table, "radius", catches, as_written=not in_metres)
    for index in np.flatnonzero(radii < 0)[:1]:
        raise InputError(f"{table.place('radius', int(index))}: a distance from the pivot cannot be negative.")
    placed = ~np.isnan(radii)
    names, radii, catches = catch_files.line_names(table, radii, placed), radii[placed], catches[placed]
    counted = (radii >= (options.inner_m or 0)) & (radii <= (options.outer_m or np.inf))
    if placed.any() and not counted.any():
        raise InputError("--inner and --outer exclude every collector. Widen them.")
    lines = [
        _line(name, radii[rows], catches[rows], options)
        for name, rows in catch_files.rows_by_name(names, counted).items()
    ]
    results: Results = {key: fmean(line[key] for line in lines) for key in ("cuh_pct", "du_pct", "mean")}
    results |= {
        "cuh_class": cuc_class(results["cuh_pct"]),
        "count": sum(line["count"] for line in lines),
        "catch": vars(catch),
        "radius_unit": "m" if in_metres else "",
        "weights": options.weights,
        "lines": lines,
        "excluded": [
            {"line": names[index], "radius_m": float(radii[index]), "catch": catch}
            for index, catch in enumerate(listed(catches))
            if not counted[index]
        ],
    }
    is_uneven = options.weights == "distance" and any(_is_uneven(np.array(line["radii_m"])) for line in lines)
    return warn(results, *left_out(int(np.isnan(catches[counted]).sum())), *[_UNEVEN] * is_uneven)


def _line(name: str, radii: Floats, catches: Floats, options: Options) -> Results:
    order = np.argsort(radii)
    radii, catches = radii[order], catches[order]
    found = heermann_hein(catches, ring_weights(radii) if options.weights == "area" else radii)
    return {"line": name, **vars(found), "radii_m": listed(radii), "catches": listed(catches)}


def _is_uneven(radii: Floats) -> bool:
    """A wider gap here and there, as at a wheel track, does not count."""
    narrow, wide = np.quantile(np.diff(radii), [0.15, 0.85])
    return bool(wide > 1.3 * narrow)


TOOL = Tool(__doc__, Options, compute, pivot_line_sections, "required")
