"""The results of `traveller`: across the strip from the collectors, and along it from the markers and the log."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from analysis.sprinklers.budgets import cuc_budget, mean_variances
from analysis.sprinklers.timing import time_weighted_mean
from analysis.sprinklers.transect import fold, measured_transect, strip_depth_mm, variation_pct
from analysis.uniformity import Floats
from protocols.cautions import caution_notes, warn
from protocols.exported import Exported
from protocols.layouts.sprinklers import travellers as layout
from protocols.layouts.sprinklers.lengthwise import VARIATION, lengthwise_facts, lengthwise_sections
from protocols.layouts.sprinklers.runs import exported_catches, run_facts, run_sections
from protocols.layouts.sprinklers.uniformity import conventions
from protocols.metrology.conformity import Requirement
from protocols.record import Results, RunRecord
from protocols.sections import Column, Facts, Section
from protocols.sprinklers.collection import Collection
from protocols.sprinklers.conditions import judged, logged_intervals, run_results
from protocols.sprinklers.transect import CrossLines, transect_results, unfinished_transect
from protocols.sprinklers.uniformity import DEPTH, with_budget
from protocols.standards.iso_8224_1 import Iso8224Part1
from protocols.wording import Text

_WINDY = Text(
    "The mean wind of {wind:.2g} m/s is above {limit:g} m/s, and affects the uniformity.",
    "O vento médio de {wind:.2g} m/s está acima de {limit:g} m/s e afeta a uniformidade.",
)
_VOID = Text(
    "The mean wind of {wind:.2g} m/s is above {limit:g} m/s, which voids the test. Repeat it in calmer air.",
    "O vento médio de {wind:.2g} m/s está acima de {limit:g} m/s, o que invalida o ensaio. Repita-o com menos vento.",
)


def results(record: RunRecord) -> Results:
    found = run_results(record, partial(_unfinished, record), _finished)
    limit_pct = record.limits_of(Iso8224Part1).lengthwise_variation_pct
    along = [Requirement(VARIATION, test["lengthwise_pct"], None, "%", at_most=limit_pct) for test in found["tests"]]
    found = judged(record, found, along if limit_pct else [])
    if any(test["void"] for test in found["tests"]):
        return found | {"conforms": None, "conformity": None}
    return found


def _lines(collection: Collection) -> CrossLines:
    names = [point.labels["label"][0] for point in collection.catches]
    return CrossLines(collection.labelled("x_m"), collection.depths_mm, names, DEPTH)


def _unfinished(record: RunRecord, collection: Collection | None) -> Results:
    lines = _lines(collection) if collection else CrossLines(np.empty(0), np.empty(0), [], DEPTH)
    found = unfinished_transect(lines, record.parameters["lane_spacing"]) | {"cuc_pct_uncertainty": None}
    return _with_run(found, collection) if collection else found | _lengthwise([]) | {"void": False}


def _finished(collection: Collection) -> Results:
    given, lines = collection.record.parameters, _lines(collection)
    found = transect_results(lines, given["lane_spacing"], given["low_quarter"])
    mean_line = measured_transect(lines.offsets_m, lines.catches)
    _, means, variances = mean_variances(lines.offsets_m, lines.catches, collection.variances_mm2)

    def summed(values: Floats) -> Floats:
        return fold(replace(mean_line, catches=values), given["lane_spacing"]).catches

    by_line_pct = [line["cuc_pct"] for line in found["lines"] if line["cuc_pct"] is not None]
    return _with_run(found | with_budget("cuc_pct", cuc_budget(means, variances, summed, by_line_pct)), collection)


def _with_run(found: Results, collection: Collection) -> Results:
    limits, wind_mps = collection.record.limits_of(Iso8224Part1), collection.point.value("wind") or 0
    found |= _lengthwise(_stretches(collection)) | {"void": wind_mps > limits.wind_mps}
    if found["void"]:
        warn(found, _VOID.format(wind=wind_mps, limit=limits.wind_mps))
    elif wind_mps > limits.notable_wind_mps:
        warn(found, _WINDY.format(wind=wind_mps, limit=limits.notable_wind_mps))
    return found


def _stretches(collection: Collection) -> list[Results]:
    """The speed between each two markers, with the pressure and flow that were logged meanwhile."""
    given, log = collection.record.parameters, logged_intervals(collection)
    stretches, start_s = [], 0.0
    for point in (one for one in collection.others if "end_m" in one.labels):
        length_m, timed_s = point.labels["end_m"] - point.labels["start_m"], point.value("travel")
        # A stretch that was not timed still has to be stepped over, to find the later ones in the log.
        end_s = start_s + (timed_s or 3600 * length_m / given["speed"])
        if timed_s:
            speed_mh = 3600 * length_m / timed_s
            flow_lph = _mean_between(log, "flow_lph", start_s, end_s) if log else collection.point.value("flow")
            flow_lph = flow_lph if flow_lph and flow_lph > 0 else None
            stretches.append(
                {
                    "start_m": point.labels["start_m"],
                    "end_m": point.labels["end_m"],
                    "time_s": timed_s,
                    "speed_mh": speed_mh,
                    "pressure_kpa": _mean_between(log, "pressure_kpa", start_s, end_s),
                    "flow_lph": flow_lph,
                    "depth_mm": flow_lph and strip_depth_mm(flow_lph, speed_mh, given["lane_spacing"]),
                }
            )
        start_s = end_s
    return stretches


def _mean_between(log: Sequence[Results], key: str, start_s: float, end_s: float) -> float | None:
    shares = [
        (entry[key], shared_s)
        for entry in log
        if (shared_s := min(end_s, entry["until_s"]) - max(start_s, entry["until_s"] - entry["duration_s"])) > 0
        and entry[key] is not None
    ]
    return time_weighted_mean([value for value, _ in shares], [seconds for _, seconds in shares]) if shares else None


def _lengthwise(stretches: Sequence[Results]) -> Results:
    """Where a flow is lacking, the flow is taken as steady, and the depth varies as the time per metre."""
    speeds, depths = [one["speed_mh"] for one in stretches], [one["depth_mm"] for one in stretches]
    return {
        "stretches": list(stretches),
        "speed_mh": time_weighted_mean(speeds, [one["time_s"] for one in stretches]) if stretches else None,
        "speed_variation_pct": variation_pct(speeds),
        "lengthwise_pct": variation_pct(depths if all(depths) else [1 / speed for speed in speeds]),
    }


def sections(results: Results) -> list[Section]:
    facts = Facts([*run_facts(results), *layout.transect_facts(results), *lengthwise_facts(results)])
    return [
        Section(layout.TITLE, [facts, layout.transect_plot(results), *caution_notes(results)]),
        *layout.line_sections(results),
        *lengthwise_sections(results),
        *run_sections(results),
        *conventions(results, layout.fold_convention(results)),
    ]


def exported(record: RunRecord, results: Results) -> Exported:
    tests = [
        test | {"catches": [one | {"line": one["label"][0]} for one in test["catches"]]} for test in results["tests"]
    ]
    columns = {"line": Column("Line"), "x_m": Column("Offset", "m"), "depth_mm": Column("Depth", "mm")}
    given = record.parameters
    options = {
        "lane_spacing": f"{given['lane_spacing']} m",
        "low_quarter": given["low_quarter"],
        "pick": results["test"] or "",
    }
    return Exported("transect", exported_catches({"tests": tests}, columns), options)
