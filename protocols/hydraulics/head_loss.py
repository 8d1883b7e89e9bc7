"""The results of a head-loss test: the same for a run and for a lab's file."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean, median

from analysis.errors import InputError
from analysis.fits import PowerFit, spans_enough
from analysis.friction import TURBULENT_FROM, blasius, colebrook
from analysis.head_loss import (
    LossPoint,
    fit_friction,
    fit_gradient,
    fit_hazen_williams,
    fit_insertion,
    insertion_losses,
    shared_range_mps,
    shared_velocities_mps,
    turbulent,
)
from protocols.cautions import warn
from protocols.record import Results
from protocols.wording import Text, Words, prefixed

_LIKELY_EXPONENTS = (0.9, 2.2)
_LIKELY_FRICTION_RATIOS = (0.85, 3.0)


@dataclass(frozen=True)
class LossSeries:
    """The points of one pipe: bare, or with the sealed emitters so named, one to every `spacing_m`."""

    diameter_mm: float
    points: Sequence[LossPoint]
    temperatures_c: Sequence[float]
    length_m: float | None = None
    emitter: str | None = None
    spacing_m: float | None = None


def series_name(diameter_mm: float, emitter: str | None) -> Text:
    name = Text("{d:.4g} mm, {emitter}", "{d:.4g} mm, {emitter}")
    fitted: Words = Text("bare", "sem emissores") if emitter is None else emitter
    return name.format(d=diameter_mm, emitter=fitted or Text("sealed emitters", "emissores vedados"))


def head_loss_results(tested: Sequence[LossSeries], velocities_mps: Sequence[float] | None = None) -> Results:
    """`coefficient` and `exponent` are those of the only series, or of the only bare pipe where there is one bore.

    Other mixtures have no single law: each series has its own under `series`.
    """
    series = [_series(one) for one in tested]
    bare = {one.diameter_mm: one for one in tested if one.emitter is None}
    one_bore = len({one.diameter_mm for one in tested}) == 1
    main = next((one for one in series if one_bore and (len(series) == 1 or one["emitter"] is None)), {})
    results = {
        **{key: main.get(key) for key in ("coefficient", "exponent", "r2", "diameter_mm", "length_m")},
        "friction_law": _law(fit_friction, turbulent([point for one in bare.values() for point in one.points])),
        "series": series,
        "insertion": [],
        "conforms": None,
    }
    if series and not main:
        warn(results, _SEVERAL.format(count=len(series)))
    for one, summary in zip(tested, series, strict=True):
        name = series_name(one.diameter_mm, one.emitter)
        doubts = _doubts(summary)
        if one.emitter is not None and summary["exponent"] is not None:
            doubts += _add_insertion(results, bare.get(one.diameter_mm), one, velocities_mps)
        warn(results, *(prefixed(name, doubt) for doubt in doubts))
    return warn(results)


def _fitted(fit: Callable[[Sequence[LossPoint]], PowerFit], points: Sequence[LossPoint]) -> PowerFit | None:
    try:
        return fit(points) if spans_enough([point.velocity_mps for point in points]) else None
    except InputError:
        # Losses that leap by orders of magnitude between close flows follow no power law.
        return None


def _law(fit: Callable[[Sequence[LossPoint]], PowerFit], points: Sequence[LossPoint]) -> Results | None:
    return _reynolds_law(fitted) if (fitted := _fitted(fit, points)) else None


def _reynolds_law(fit: PowerFit) -> Results:
    return {"coefficient": fit.coefficient, "exponent": fit.exponent, "r2": fit.r2, "reynolds_range": [*fit.x_range]}


def _series(one: LossSeries) -> Results:
    fit = _fitted(fit_gradient, one.points)
    return {
        "emitter": one.emitter,
        "diameter_mm": one.diameter_mm,
        "length_m": one.length_m,
        "coefficient": fit and fit.coefficient,
        "exponent": fit and fit.exponent,
        "r2": fit and fit.r2,
        "velocity_range_mps": fit and [*fit.x_range],
        "friction_law": _law(fit_friction, turbulent(one.points)),
        "hazen_williams_law": _law(fit_hazen_williams, turbulent(one.points)),
        "points": [
            {
                "flow_lph": point.flow_lph,
                "head_loss_m": one.length_m and point.gradient * one.length_m,
                "gradient": point.gradient,
                "temperature_c": temperature_c,
                "velocity_mps": point.velocity_mps,
                "reynolds": point.reynolds,
                "friction_factor": point.friction_factor,
                "blasius": blasius(point.reynolds) if point.reynolds >= TURBULENT_FROM else None,
                "colebrook": colebrook(point.reynolds) if point.reynolds >= TURBULENT_FROM else None,
                "hazen_williams_c": point.hazen_williams_c,
                "residual_pct": fit and 100 * (point.gradient / fit(point.velocity_mps) - 1),
            }
            for point, temperature_c in zip(one.points, one.temperatures_c, strict=True)
        ],
    }


def _doubts(series: Results) -> list[Text]:
    doubts, points = [], series["points"]
    ratios = [point["friction_factor"] / point["colebrook"] for point in points if point["colebrook"]]
    if slow := len(points) - len(ratios):
        doubts.append(_NOT_TURBULENT.format(count=slow, total=len(points)))
    if ratios and not _LIKELY_FRICTION_RATIOS[0] <= median(ratios) <= _LIKELY_FRICTION_RATIOS[1]:
        doubts.append(_ODD_FRICTION.format(ratio=median(ratios)))
    if series["exponent"] is not None and not _LIKELY_EXPONENTS[0] <= series["exponent"] <= _LIKELY_EXPONENTS[1]:
        doubts.append(_ODD_EXPONENT.format(exponent=series["exponent"]))
    return doubts


def _add_insertion(
    results: Results, bare: LossSeries | None, sealed: LossSeries, velocities_mps: Sequence[float] | None
) -> list[Text]:
    """Add what each of this series' emitters loses, and give what the reader should know about it."""
    if bare is None or sealed.spacing_m is None or not _fitted(fit_gradient, bare.points):
        return [_NO_INSERTION]
    shared = shared_velocities_mps(bare.points, sealed.points)
    if not (velocities_mps := velocities_mps or shared):
        return [_NO_SHARED_FLOWS]
    losses = insertion_losses(bare.points, sealed.points, sealed.spacing_m, velocities_mps)
    low, high = shared_range_mps(bare.points, sealed.points)
    is_loss = all(loss.head_m > 0 for loss in losses)
    law = _reynolds_law(fit_insertion(losses)) if is_loss and len(set(velocities_mps)) > 1 else None
    results["insertion"].append(
        {
            "emitter": sealed.emitter,
            "diameter_mm": sealed.diameter_mm,
            "spacing_m": sealed.spacing_m,
            "k": fmean(loss.k for loss in losses),
            "equivalent_length_m": fmean(loss.equivalent_length_m for loss in losses),
            "law": law,
            "points": [asdict(loss) for loss in losses],
        }
    )
    doubts = []
    if min(velocities_mps) < low or max(velocities_mps) > high:
        doubts.append(_EXTRAPOLATED.format(low=low, high=high) if shared else _NO_SHARED_FLOWS)
    if unsure := sum(loss.head_m <= (loss.scatter_m or 0) for loss in losses):
        doubts.append(_LOST_IN_SCATTER.format(count=unsure, total=len(losses)))
    return doubts


_SEVERAL = Text(
    "There are {count} series, of different bores or emitters. Each has its own law, and none stands for all.",
    "Há {count} séries, de diâmetros ou emissores diferentes. Cada uma tem sua equação, e nenhuma vale para todas.",
)
_NOT_TURBULENT = Text(
    "the flow is not fully turbulent (Re below 4,000) at {count} of {total} points. They count in J(V), "
    "but not in f(Re) or C(Re).",
    "o escoamento não é plenamente turbulento (Re abaixo de 4000) em {count} de {total} pontos. Eles entram em J(V), "
    "mas não em f(Re) nem em C(Re).",
)
_ODD_FRICTION = Text(
    "the friction factor is {ratio:.3g} times that of a smooth pipe. Check the bore, the length and the units.",
    "o fator de atrito é {ratio:.3g} vezes o de um tubo liso. Verifique o diâmetro, o comprimento e as unidades.",
)
_ODD_EXPONENT = Text(
    "the exponent {exponent:.2f} is outside what pipes have (1 to 2). Check the columns and the gauge's zero.",
    "o expoente {exponent:.2f} está fora da faixa dos tubos (1 a 2). Verifique as colunas e o zero do manômetro.",
)
_NO_INSERTION = Text(
    "the insertion loss needs a curve of the same pipe bare, the length and the number of emitters.",
    "a perda localizada exige a curva do mesmo tubo sem emissores, o comprimento e o número de emissores.",
)
_NO_SHARED_FLOWS = Text(
    "the bare and the sealed test share no range of flow, so they give no measured insertion loss.",
    "os ensaios com e sem emissores não têm faixa de vazão em comum, e não fornecem perda localizada medida.",
)
_EXTRAPOLATED = Text(
    "the fitted laws are used outside their measured range, {low:.2f} to {high:.2f} m/s.",
    "as equações ajustadas são usadas fora da faixa medida, de {low:.2f} a {high:.2f} m/s.",
)
_LOST_IN_SCATTER = Text(
    "at {count} of {total} velocities the insertion loss is no larger than the scatter of the two curves. "
    "Fit more emitters, or measure more points.",
    "em {count} de {total} velocidades a perda localizada não supera a dispersão das duas curvas. "
    "Instale mais emissores ou meça mais pontos.",
)
