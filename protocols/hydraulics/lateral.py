"""A lateral's design as plain data."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

from analysis.errors import InputError
from analysis.friction import TURBULENT_FROM
from analysis.lateral import (
    ImpossibleLateral,
    Lateral,
    Profile,
    as_published,
    christiansen_factor,
    most_emitters_from_end,
    most_emitters_from_inlet,
    solve_from_end,
    solve_from_inlet,
)
from analysis.orifice import velocity_mps
from analysis.units import KPA_PER_MCA
from analysis.variation import design_uniformity_pct, emission_uniformity_class
from protocols.cautions import warn
from protocols.record import Results
from protocols.wording import Text

VARIATION_LIMITS_PCT = (10, 20)
_FASTEST_MPS = 3.0
_REGULATED_BELOW = 0.2
# A gauge reads a little to either side of its set-point, which should not put that set-point out of range.
_RANGE_MARGIN = 1.02

Range = tuple[float, float]


@dataclass(frozen=True)
class LateralDesign:
    """`pressure_kpa` is at the inlet, or else at the last emitter. With no count, the line is the longest within
    10 % of flow variation. The ranges are those over which each law was measured, where that is known."""

    line: Lateral
    pressure_kpa: float
    from_inlet: bool
    emitters: int | None = None
    cvf_pct: float | None = None
    emitters_per_plant: int = 1
    emitter_range_kpa: Range | None = None
    friction_range: Range | None = None
    insertion_range: Range | None = None


def lateral_results(design: LateralDesign) -> Results:
    line, head_m = design.line, design.pressure_kpa / KPA_PER_MCA
    solve = solve_from_inlet if design.from_inlet else solve_from_end
    most = _most_emitters(most_emitters_from_inlet if design.from_inlet else most_emitters_from_end, line, head_m)
    if (emitters := design.emitters or most[10]) is None:
        raise InputError("Flow variation never limits this line, so it has no longest length. Give --emitters.")
    profile = solve(line, max(emitters, 1), head_m)
    flows = profile.emitter_flow_lph
    lowest_share = min(flows) / fmean(flows)
    uniformity = design_uniformity_pct(design.cvf_pct or 0, design.emitters_per_plant, lowest_share)
    published = dict(zip(("f1", "f2"), (_published(one, profile) for one in as_published(line)), strict=True))
    results = {
        "inlet_pressure_kpa": profile.inlet_head_m * KPA_PER_MCA,
        "end_pressure_kpa": profile.head_m[-1] * KPA_PER_MCA,
        "flow_lph": profile.flow_lph,
        "f": profile.reduction_factor,
        "f1": published["f1"]["f"],
        "f2": published["f2"]["f"],
        "f_christiansen": christiansen_factor(len(flows)),
        "emitters": len(flows),
        "length_m": len(flows) * line.spacing_m,
        "k": line.k,
        "x": line.x,
        "diameter_mm": line.diameter_mm,
        "inlet_velocity_mps": velocity_mps(profile.flow_lph, line.diameter_mm),
        "head_loss_m": profile.loss_m,
        "insertion_loss_m": sum(profile.insertion_m),
        "flow_variation_pct": profile.flow_variation_pct,
        "cvf_pct": design.cvf_pct,
        "eu_pct": uniformity,
        "eu_class": emission_uniformity_class(uniformity),
        **{f"max_emitters_{limit}pct": count for limit, count in most.items()},
        "published": published,
        "points": _points(line, profile),
    }
    warn(results, *_design_doubts(results), *_extrapolations(design, profile))
    longest = max(count or 0 for count in most.values())
    if design.emitter_range_kpa and longest > emitters and not _outside_pressures(design, profile):
        with suppress(ImpossibleLateral):
            if _outside_pressures(design, solve(line, longest, head_m)):
                warn(results, _LIMIT_EXTRAPOLATED.format(count=longest))
    return results


def _most_emitters(
    search: Callable[[Lateral, float, float], int | None], line: Lateral, head_m: float
) -> dict[int, int | None]:
    """By limit of variation. A line that never reaches the stricter one is spared the search for the looser."""
    strict, loose = VARIATION_LIMITS_PCT
    count = search(line, head_m, strict)
    return {strict: count, loose: None if count is None else search(line, head_m, loose)}


def _published(line: Lateral, profile: Profile) -> Results:
    """The same emitters and end pressure, under one of the published conventions."""
    end_head_m, factor = profile.head_m[-1], None
    with suppress(ImpossibleLateral):
        factor = solve_from_end(line, len(profile.head_m), end_head_m).reduction_factor
    most = _most_emitters(most_emitters_from_end, line, end_head_m)
    return {"f": factor, **{f"max_emitters_{limit}pct": count for limit, count in most.items()}}


def _points(line: Lateral, profile: Profile) -> list[Results]:
    carried_lph = reversed(list(accumulate(reversed(profile.emitter_flow_lph))))
    return [
        {
            "emitter": number,
            "distance_m": number * line.spacing_m,
            "pressure_kpa": head_m * KPA_PER_MCA,
            "flow_lph": flow_lph,
            "pipe_flow_lph": pipe_flow_lph,
            "reynolds": reynolds,
        }
        for number, (head_m, flow_lph, pipe_flow_lph, reynolds) in enumerate(
            zip(profile.head_m, profile.emitter_flow_lph, carried_lph, profile.reynolds, strict=True), start=1
        )
    ]


def _design_doubts(results: Results) -> list[Text]:
    doubts = []
    if results["flow_variation_pct"] > VARIATION_LIMITS_PCT[-1]:
        doubts.append(_UNEVEN.format(variation=results["flow_variation_pct"], limit=VARIATION_LIMITS_PCT[-1]))
    if results["x"] < _REGULATED_BELOW:
        doubts.append(_REGULATED)
    if results["inlet_velocity_mps"] > _FASTEST_MPS:
        doubts.append(_TOO_FAST.format(velocity=results["inlet_velocity_mps"]))
    return doubts


def _is_within(value: float, span: Range) -> bool:
    return span[0] / _RANGE_MARGIN <= value <= span[1] * _RANGE_MARGIN


def _outside_pressures(design: LateralDesign, profile: Profile) -> int:
    span = design.emitter_range_kpa
    return sum(not _is_within(head_m * KPA_PER_MCA, span) for head_m in profile.head_m) if span else 0


def _extrapolations(design: LateralDesign, profile: Profile) -> list[Text]:
    doubts = []
    if design.emitter_range_kpa and (count := _outside_pressures(design, profile)):
        low, high = design.emitter_range_kpa
        doubts.append(_EMITTER_EXTRAPOLATED.format(low=low, high=high, count=count))
    # Below Re 4,000 the laminar tail takes over from the measured friction law.
    for law, span, losses, used_from in (
        (Text("friction", "atrito"), design.friction_range, profile.friction_m, TURBULENT_FROM),
        (Text("insertion-loss", "perda localizada"), design.insertion_range, profile.insertion_m, 0),
    ):
        along = zip(profile.reynolds, losses, strict=True)
        if span and (outside_m := sum(loss for re, loss in along if re >= used_from and not _is_within(re, span))):
            share = 100 * outside_m / profile.loss_m
            doubts.append(_PIPE_EXTRAPOLATED.format(law=law, low=span[0], high=span[1], share=share))
    return doubts


_UNEVEN = Text(
    "The emitters' flows vary by {variation:.0f} %, beyond the usual {limit} %. Shorten the line or widen the pipe.",
    "A vazão dos emissores varia {variation:.0f} %, além dos {limit} % usuais. Encurte a linha ou aumente o diâmetro.",
)
_REGULATED = Text(
    "The emitter is taken to regulate at any pressure. Its working range, not flow variation, limits the line: "
    "check the inlet and end pressures against it.",
    "Presume-se que o emissor compense em qualquer pressão. É sua faixa de trabalho, e não a variação de vazão, que "
    "limita a linha: compare-a com as pressões na entrada e no final.",
)
_TOO_FAST = Text(
    "The water enters at {velocity:.1f} m/s, which is fast for a lateral. Check the bore and the emitter's law.",
    "A água entra a {velocity:.1f} m/s, o que é rápido para uma lateral. Verifique o diâmetro e a equação do emissor.",
)
_EMITTER_EXTRAPOLATED = Text(
    "The emitter's law is used outside its measured range, {low:.0f} to {high:.0f} kPa, at {count} of the emitters.",
    "A equação do emissor é usada fora da faixa medida, de {low:.0f} a {high:.0f} kPa, em {count} dos emissores.",
)
_LIMIT_EXTRAPOLATED = Text(
    "The limit of {count} emitters takes the emitter's law outside its measured range.",
    "O limite de {count} emissores leva a equação do emissor para fora da faixa medida.",
)
_PIPE_EXTRAPOLATED = Text(
    "The {law} law is used outside its measured range, Re {low:.0f} to {high:.0f}, for {share:.1f} % of the loss.",
    "A equação de {law} é usada fora da faixa medida, Re de {low:.0f} a {high:.0f}, em {share:.1f} % da perda.",
)
