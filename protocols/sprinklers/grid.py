"""The results of a grid of collectors: as it stands, overlapped at one spacing, or swept over many."""

import math
import re
from collections.abc import Sequence
from dataclasses import asdict

from analysis.errors import InputError
from analysis.quantities import parse_quantity, split_quantity
from analysis.sprinklers.grid import Grid, edge_wetness
from analysis.sprinklers.overlap import (
    Layout,
    Spacing,
    Trial,
    overlap,
    regular_spacing,
    spacings_between,
    sprinkler_positions,
    sweep,
    widest_meeting,
)
from analysis.uniformity import Rounding
from protocols.cautions import warn
from protocols.record import Results
from protocols.sprinklers.uniformity import Catch, left_out, listed, uniformity_results
from protocols.wording import Text

LAYOUTS = ("square", "rectangular", "triangular", "lateral")
_WET_EDGE = 0.35
_ESTIMATED = Text(
    "{count} collector(s) have no reading. For the overlap, they are estimated from their neighbours.",
    "{count} coletor(es) sem leitura. Para a sobreposição, foram estimados a partir dos vizinhos.",
)
_CUT_SHORT = Text(
    "The outermost collectors are still wet, so the grid may not hold the whole pattern. An overlap needs all the "
    "water of one sprinkler, or of one lateral.",
    "Os coletores da borda ainda estão molhados; a malha pode não conter todo o padrão. A sobreposição requer toda a "
    "água de um aspersor, ou de uma linha lateral.",
)
_NONE_MEETS = Text(
    "No spacing that was tried reaches a CUC of {target:g} %.", "Nenhum espaçamento testado atinge CUC de {target:g} %."
)


def parse_lengths_m(typed: str) -> list[float]:
    """One length, or two joined by x. `18x12m` gives both the same unit."""
    parts = re.split(r"\s*[xX×*]\s*", typed.strip())
    if len(parts) > 2 or not all(parts):
        raise InputError(f"'{typed}' is not a spacing. Write it like 18mx12m, or 18m.")
    lengths = [parse_quantity(part, "m", assume=split_quantity(parts[-1])[1]) for part in parts]
    if not all(1e-3 <= length <= 1e4 for length in lengths):
        raise InputError(f"'{typed}' cannot be a spacing: each length must lie between 1 mm and 10 km.")
    return lengths


def parse_spacing(typed: str, layout: Layout | None) -> Spacing:
    """Between laterals by between sprinklers. One length alone is a square, unless the layout says otherwise."""
    first, *rest = parse_lengths_m(typed)
    if not rest or layout == "lateral":
        return regular_spacing(layout or "square", first)
    if layout == "square" and rest[0] != first:
        raise InputError(f"'{typed}' is no square. Give equal sides, or the layout rectangular.")
    return Spacing(layout or ("square" if rest[0] == first else "rectangular"), first, rest[0])


def field_spacing(typed: str, layout: Layout | None) -> Spacing | None:
    """The spacing of a test, which is None where it was left empty or given as "none"."""
    return None if typed.lower() in ("", "none") else parse_spacing(typed, layout)


def plane_of(grid: Grid, marks: Sequence[tuple[float, float]] = ()) -> Results:
    cells = [listed(row) for row in grid.cells]
    return {"xs": listed(grid.xs), "ys": listed(grid.ys), "cells": cells, "marks": [list(mark) for mark in marks]}


def grid_results(grid: Grid, catch: Catch, spacing: Spacing | None, rounding: Rounding) -> Results:
    """With no spacing, the grid is taken as already overlapped."""
    results = {"missing": grid.missing, "measured": plane_of(grid), "spacing": None, "overlapped": None}
    if spacing is None:
        return warn(uniformity_results(grid.cells, catch, rounding) | results, *left_out(grid.missing))
    field = overlap(grid, spacing)
    results |= {"spacing": asdict(spacing), "overlapped": plane_of(field, sprinkler_positions(spacing))}
    return warn(uniformity_results(field.cells, catch, rounding) | results, *_overlap_doubts(grid, spacing))


def _overlap_doubts(grid: Grid, spacing: Spacing) -> list[Text]:
    """A wet edge is no fault where the grid spans exactly one spacing, or along a lateral."""
    spans_m = grid.cells.shape[1] * grid.dx_m, grid.cells.shape[0] * grid.dy_m
    is_cut_short = any(
        wetness > _WET_EDGE and distance_m and not math.isclose(distance_m, span_m)
        for wetness, span_m, distance_m in zip(
            edge_wetness(grid), spans_m, (spacing.laterals_m, spacing.sprinklers_m), strict=True
        )
    )
    return [_ESTIMATED.format(count=grid.missing)] * bool(grid.missing) + [_CUT_SHORT] * is_cut_short


def sweep_results(
    grid: Grid, layout: Layout, distances_m: Sequence[float], target_cuc_pct: float, rounding: Rounding
) -> Results:
    """`widest` holds the spacings that meet the target with none wider both ways, the largest area first."""
    trials = sweep(grid, spacings_between(layout, distances_m), rounding)
    widest = widest_meeting(trials, target_cuc_pct)
    results = {
        "layout": layout,
        "target_cuc_pct": target_cuc_pct,
        "widest": [_trial(trial) for trial in widest if not _is_mirror(trial, widest)],
        "spacings": [_trial(trial) for trial in trials],
    }
    return warn(results, *([] if widest else [_NONE_MEETS.format(target=target_cuc_pct)]))


def _is_mirror(trial: Trial, others: Sequence[Trial]) -> bool:
    """A round pattern gives the same at 12 m × 18 m as at 18 m × 12 m; the one with fewer laterals is enough."""
    laterals_m, sprinklers_m = trial.spacing.laterals_m, trial.spacing.sprinklers_m or 0
    return laterals_m < sprinklers_m and any(
        (other.spacing.laterals_m, other.spacing.sprinklers_m) == (sprinklers_m, laterals_m)
        and math.isclose(other.uniformity.cuc_pct, trial.uniformity.cuc_pct)
        for other in others
    )


def _trial(trial: Trial) -> Results:
    spacing, found = trial.spacing, trial.uniformity
    return {
        "laterals_m": spacing.laterals_m,
        "sprinklers_m": spacing.sprinklers_m,
        "area_m2": spacing.area_m2 if spacing.sprinklers_m else None,
        "mean": found.mean,
        "cuc_pct": found.cuc_pct,
        "du_pct": found.du_pct,
        "cv_pct": found.cv_pct,
    }
