"""The results of `sprinkler-radial`."""

from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache, partial

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers import budgets
from analysis.sprinklers.overlap import Layout, Spacing, regular_spacing
from analysis.sprinklers.radial import Profile, measured_profile, radial_distances_m, radius_of_throw, swept_pattern
from analysis.uniformity import Floats, Rounding
from protocols.cautions import caution_notes
from protocols.exported import Exported
from protocols.layouts.sprinklers import grid as grid_layout
from protocols.layouts.sprinklers import radial as layout
from protocols.layouts.sprinklers.runs import exported_catches, of_shown_test, run_sections
from protocols.layouts.sprinklers.uniformity import conventions
from protocols.record import Results, RunRecord
from protocols.sections import Block, Column, Facts, Section
from protocols.sprinklers.collection import Collection
from protocols.sprinklers.conditions import judged, measured_flow_lph, run_results
from protocols.sprinklers.grid import field_spacing, grid_results, sweep_results
from protocols.sprinklers.radial import RadialLines, radial_results, series_laws, unfinished_radial
from protocols.sprinklers.uniformity import RATE, uniformity_results, with_budget
from protocols.standards.iso_15886_3 import Iso15886Part3


def results(record: RunRecord) -> Results:
    found = run_results(record, partial(_unfinished, record), _finished)
    found |= {"laws": series_laws(found["tests"]), "overlapped": None, "sweep": None}
    if found["cuc_pct"] is not None:
        given, profile = record.parameters, found["profile"]
        shape = tuple(profile["radii_m"]), tuple(profile["catches"]), given["sector"]
        field = _field(*shape, Spacing(**found["spacing"]), given["low_quarter"])
        swept = "triangular" if given["layout"] == "triangular" else "rectangular"
        found |= {
            "overlapped": field["overlapped"],
            "sweep": _sweep(*shape, swept, given["target_cuc"], given["low_quarter"]),
        }
    return judged(record, found)


def _lines(collection: Collection) -> RadialLines:
    radii_m = np.hypot(collection.labelled("x_m"), collection.labelled("y_m")).round(9)
    rates = collection.depths_mm / collection.hours
    return RadialLines(radii_m, rates, RATE, collection.record.parameters["sector"], measured_flow_lph(collection))


def _unfinished(record: RunRecord, collection: Collection | None) -> Results:
    lines = (
        _lines(collection) if collection else RadialLines(np.empty(0), np.empty(0), RATE, record.parameters["sector"])
    )
    empty = dict.fromkeys(("spacing", "radius_m_uncertainty", "cuc_pct_uncertainty"))
    return uniformity_results(None, RATE, "ceil") | empty | unfinished_radial(lines)


def _finished(collection: Collection) -> Results:
    record, lines = collection.record, _lines(collection)
    found = _unfinished(record, collection) | radial_results(lines, record.limits_of(Iso15886Part3))
    profile = measured_profile(lines.radii_m, lines.catches)
    throw = radius_of_throw(profile, found["threshold_mmh"])
    if throw is None or not throw.reached:
        return found
    of_rates = {source: variance / collection.hours**2 for source, variance in collection.variances_mm2.items()}
    radii_m, rates, variances = budgets.mean_variances(lines.radii_m, lines.catches, of_rates)
    singles = _single_lines(lines, collection.labelled("row"))
    throws = [radius_of_throw(single, found["threshold_mmh"]) for single in singles]
    by_line_m = [one.radius_m for one in throws if one and one.reached]
    found |= with_budget("radius_m", budgets.radius_budget(throw, radii_m, variances, by_line_m))

    given = record.parameters
    # With no spacing given, the usual rule of thumb: sprinklers one radius apart, so that each reaches the next.
    spacing = field_spacing(given["spacing"], given["layout"]) or regular_spacing(
        given["layout"] or "square", float(f"{throw.radius_m:.2g}")
    )
    field = _field(tuple(profile.radii), tuple(profile.rates), given["sector"], spacing, given["low_quarter"])
    found |= {key: field[key] for key in uniformity_results(None, RATE, "ceil")} | {"spacing": asdict(spacing)}
    by_line_pct = [budgets.profile_cuc_pct(single.radii, single.rates, spacing) for single in singles]
    budget = budgets.profile_cuc_budget(radii_m, rates, variances, spacing, by_line_pct)
    return found | with_budget("cuc_pct", budget)


def _single_lines(lines: RadialLines, rows: Floats) -> list[Profile]:
    profiles = []
    for row in np.unique(rows):
        with suppress(InputError):
            profiles.append(measured_profile(lines.radii_m[rows == row], lines.catches[rows == row]))
    return profiles


def _full_circle(radii_m: tuple[float, ...], rates: tuple[float, ...], sector_deg: float) -> Profile:
    return Profile(np.array(radii_m), np.array(rates) * sector_deg / 360)


# These two are cached since a test that is finished stays the same while the collectors of the next are read.
@lru_cache(maxsize=64)
def _field(
    radii_m: tuple[float, ...], rates: tuple[float, ...], sector_deg: float, spacing: Spacing, rounding: Rounding
) -> Results:
    return grid_results(swept_pattern(_full_circle(radii_m, rates, sector_deg)), RATE, spacing, rounding) | {
        "measured": None
    }


@lru_cache(maxsize=4)
def _sweep(
    radii_m: tuple[float, ...],
    rates: tuple[float, ...],
    sector_deg: float,
    layout: Layout,
    target_pct: float,
    rounding: Rounding,
) -> Results:
    pattern = swept_pattern(_full_circle(radii_m, rates, sector_deg))
    return sweep_results(pattern, layout, radial_distances_m(pattern), target_pct, rounding)


def sections(results: Results) -> list[Section]:
    head = Section(
        layout.TITLE, [Facts(layout.radial_facts(results)), layout.profile_plot(results), *caution_notes(results)]
    )
    field, notes = [], layout.radial_conventions(results)
    if results["sweep"]:
        blocks: list[Block] = [Facts(grid_layout.grid_facts(results)), *grid_layout.water_maps(results)]
        field = [Section(grid_layout.TITLE, blocks), grid_layout.sweep_section(results["sweep"], results)]
        field = [of_shown_test(section, results) for section in field]
        notes += [layout.STILL_AIR, *grid_layout.overlap_conventions(results["spacing"])]
    return [
        head,
        *field,
        *layout.series_sections(results),
        *run_sections(results, with_tests=False),
        *conventions(results, *notes),
    ]


def exported(record: RunRecord, results: Results) -> Exported:
    tests = [
        test
        | {
            "catches": [
                catch | {"radius_m": radius_m, "rate_mmh": rate}
                for catch, radius_m, rate in zip(test["catches"], *test["collectors"].values(), strict=True)
            ]
        }
        for test in results["tests"]
    ]
    columns = {
        "diameter_mm": Column("Diameter", "mm"),
        "set_pressure_kpa": Column("Pressure", "kPa"),
        "measured_flow_lph": Column("Flow", "L/h"),
        "radius_m": Column("Radius", "m"),
        "rate_mmh": Column("Rate", "mm/h"),
    }
    options = {"sector": f"{record.parameters['sector']}°", "pick": results["test"] or ""}
    if results["threshold_mmh"]:
        options["threshold"] = f"{results['threshold_mmh']} mm/h"
    return Exported("radial", exported_catches({"tests": tests}, columns), options)
