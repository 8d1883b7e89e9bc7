"""The results of `sprinkler-grid`."""

from dataclasses import asdict
from functools import partial

import numpy as np

from analysis.sprinklers.budgets import cuc_budget
from analysis.sprinklers.grid import Grid, centred_grid
from analysis.sprinklers.overlap import Layout, overlap, usual_distances_m
from analysis.uniformity import Floats
from protocols.cautions import caution_notes, warn
from protocols.exported import Exported
from protocols.layouts.sprinklers import grid as layout
from protocols.layouts.sprinklers.runs import exported_catches, of_shown_test, run_facts, run_sections
from protocols.layouts.sprinklers.uniformity import conventions
from protocols.record import Results, RunRecord
from protocols.sections import Column, Facts, Section
from protocols.sprinklers.collection import Collection
from protocols.sprinklers.conditions import judged, measured_flow_lph, run_results
from protocols.sprinklers.grid import field_spacing, grid_results, plane_of, sweep_results
from protocols.sprinklers.uniformity import DEPTH, uniformity_results, with_budget


def results(record: RunRecord) -> Results:
    return judged(record, run_results(record, partial(_unfinished, record), _finished))


def _grid(collection: Collection, values: Floats) -> Grid:
    given = collection.record.parameters
    cells = np.full((given["rows"], given["columns"]), np.nan)
    cells[collection.labelled("row").astype(int), collection.labelled("column").astype(int)] = values
    return centred_grid(cells[::-1], given["collector_spacing"], given["collector_spacing"])


def _unfinished(record: RunRecord, collection: Collection | None) -> Results:
    spacing = field_spacing(record.parameters["spacing"], record.parameters["layout"])
    measured = plane_of(_grid(collection, collection.depths_mm)) if collection else None
    empty = dict.fromkeys(("overlapped", "sweep", "caught_pct", "cuc_pct_uncertainty"))
    return warn(
        uniformity_results(None, DEPTH, "ceil") | empty | {"spacing": spacing and asdict(spacing), "measured": measured}
    )


def _finished(collection: Collection) -> Results:
    given = collection.record.parameters
    grid, spacing = _grid(collection, collection.depths_mm), field_spacing(given["spacing"], given["layout"])
    found = grid_results(grid, DEPTH, spacing, given["low_quarter"])
    found |= {"sweep": None, "caught_pct": None}

    def summed(values: Floats) -> Floats:
        placed = _grid(collection, values)
        return overlap(placed, spacing).cells if spacing else placed.cells

    found |= with_budget("cuc_pct", cuc_budget(collection.depths_mm, collection.variances_mm2, summed))
    if spacing:
        swept: Layout = "triangular" if spacing.layout == "triangular" else "rectangular"
        found["sweep"] = sweep_results(grid, swept, usual_distances_m(grid), given["target_cuc"], given["low_quarter"])
        if flow_lph := measured_flow_lph(collection):
            found["caught_pct"] = 100 * found["mean"] * spacing.area_m2 / (flow_lph * collection.hours)
    return found


def sections(results: Results) -> list[Section]:
    facts = Facts([*run_facts(results), *layout.grid_facts(results)])
    return [
        Section(layout.TITLE, [facts, *layout.water_maps(results), *caution_notes(results)]),
        *([of_shown_test(layout.sweep_section(results["sweep"], results), results)] if results["sweep"] else []),
        *run_sections(results),
        *conventions(results, *layout.overlap_conventions(results["spacing"])),
    ]


def exported(record: RunRecord, results: Results) -> Exported:
    columns = {"x_m": Column("x", "m"), "y_m": Column("y", "m"), "depth_mm": Column("Depth", "mm")}
    given, spacing = record.parameters, results["spacing"]
    options = {"low_quarter": given["low_quarter"], "pick": results["test"] or ""}
    if spacing:
        options |= {"spacing": given["spacing"], "layout": spacing["layout"]}
    return Exported("grid", exported_catches(results, columns), options)
