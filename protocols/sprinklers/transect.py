"""The results of lines of collectors across a traveller's strip."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.transect import Transect, fold, measured_transect, variation_pct
from analysis.uniformity import Floats, Rounding, christiansen_pct
from protocols.cautions import warn
from protocols.record import Results
from protocols.sprinklers.uniformity import Catch, left_out, listed, uniformity_results
from protocols.wording import Text

_WET_END = 0.35
_CUT_SHORT = Text(
    "An outermost collector is still well wetted, so the line may not span the strip. Water beyond it is not counted.",
    "Um coletor da ponta ainda está bem molhado; a linha pode não cobrir a faixa. A água além dele não é contada.",
)
_ONE_SIDED = Text(
    "The offsets all have one sign, so the travel line is taken at their middle, {middle:.4g} m.",
    "Todas as distâncias têm o mesmo sinal; o carreador foi tomado no meio delas, a {middle:.4g} m.",
)


@dataclass(frozen=True)
class CrossLines:
    """Every collector of one run of a traveller, with the name of the line that it stands in."""

    offsets_m: Floats
    catches: Floats
    lines: Sequence[str]
    catch: Catch

    def by_line(self) -> dict[str, tuple[Floats, Floats]]:
        names = np.array(self.lines)
        return {
            name: (self.offsets_m[names == name], self.catches[names == name]) for name in dict.fromkeys(self.lines)
        }


def unfinished_transect(lines: CrossLines, lane_spacing_m: float | None) -> Results:
    """The collectors, with None for every figure."""
    each = [
        {"line": name, "offsets_m": listed(offsets), "catches": listed(catches), "cuc_pct": None}
        for name, (offsets, catches) in lines.by_line().items()
    ]
    empty = dict.fromkeys(("folded", "applied_mean", "line_variation_pct", "lane_spacings"))
    return warn(
        uniformity_results(None, lines.catch, "ceil") | empty | {"lane_spacing_m": lane_spacing_m, "lines": each}
    )


def transect_results(lines: CrossLines, lane_spacing_m: float | None, rounding: Rounding) -> Results:
    """The coefficients are those of the mean line. With no lane spacing, it is taken as already overlapped."""
    mean_line = measured_transect(lines.offsets_m, lines.catches)
    results = warn(unfinished_transect(lines, lane_spacing_m), *left_out(int(np.isnan(lines.catches).sum())))
    lane = fold(mean_line, lane_spacing_m) if lane_spacing_m else mean_line
    results |= uniformity_results(lane.catches, lines.catch, rounding)
    waters = []
    for entry, collectors in zip(results["lines"], lines.by_line().values(), strict=True):
        # A line that was lost, or stayed dry, has no figures of its own.
        with suppress(InputError):
            line = measured_transect(*collectors)
            own = fold(line, lane_spacing_m) if lane_spacing_m else line
            entry |= uniformity_results(own.catches, lines.catch, rounding)
            waters.append(line.water)
    results["line_variation_pct"] = variation_pct(waters)
    if not lane_spacing_m:
        return results
    results |= {
        "folded": {"offsets_m": listed(lane.offsets_m), "catches": listed(lane.catches)},
        "applied_mean": mean_line.water / lane_spacing_m,
        "lane_spacings": _other_lanes(mean_line),
    }
    if mean_line.middle_m:
        warn(results, _ONE_SIDED.format(middle=mean_line.middle_m))
    is_cut_short = mean_line.catches[[0, -1]].max() > _WET_END * mean_line.catches.max()
    return warn(results, _CUT_SHORT) if is_cut_short else results


def _other_lanes(line: Transect) -> list[Results]:
    """CUC at lanes from a third of the line's length to all of it, in whole collector spacings."""
    collectors = round(float(np.ptp(line.offsets_m)) / line.step_m)
    counts = range(max(3, collectors // 3), collectors + 1, 1 + collectors // 60)
    lanes = {count * line.step_m: fold(line, count * line.step_m).catches for count in counts}
    return [
        {"lane_spacing_m": lane_m, "cuc_pct": christiansen_pct(catches)}
        for lane_m, catches in lanes.items()
        if catches.any()
    ]
