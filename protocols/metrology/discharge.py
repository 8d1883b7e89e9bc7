"""The results of a discharge test as plain data: the same for a nozzle run, an emitter run and a lab's file."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from analysis.discharge import Curve, Lot, Observation, Step
from analysis.orifice import LOWEST_LIKELY_CD
from analysis.units import KPA_PER_MCA
from analysis.variation import cvf_class, design_uniformity_pct, emission_uniformity_class, mean_of
from protocols.cautions import warn
from protocols.record import Results
from protocols.wording import Text

_LIKELY_EXPONENTS = (-0.25, 1.1)
_LARGEST_LIKELY_CVF_PCT = 30
_MOST_NAMES = 5


@dataclass(frozen=True)
class Options:
    """The units are those of K. The nominal flow is the maker's, at the nominal pressure."""

    pressure_unit: str = "kPa"
    flow_unit: str = "L/h"
    nominal_flow_lph: float | None = None
    nominal_pressure_kpa: float | None = None
    emitters_per_plant: int = 1


def discharge_results(observations: Sequence[Observation], lots: Sequence[Lot], options: Options) -> Results:
    """`lots` is `analyse_discharge(observations)`. Several sizes share no curve: each has its own under `sizes`."""
    specimens = [_specimen(lot, name, options) for lot in lots for name in lot.specimens]
    curves = {one: lot.curve for lot in lots for step in lot.steps for one in step.observations}
    sizes = {one: lot.size for lot in lots for step in lot.steps for one in step.observations}
    results = {
        **_curve(lots[0].curve if len(lots) == 1 else None, options),
        "k_units": {"flow": options.flow_unit, "pressure": options.pressure_unit},
        "cd": mean_of(specimen["cd"] for specimen in specimens),
        **_variation(lots, options),
        "nominal": _nominal(lots, options),
        "sizes": [_size(lot, options) for lot in lots],
        "specimens": specimens,
        "points": [_point(one, sizes[one], curves[one]) for one in observations],
        "conforms": None,
    }
    is_guessed = any(one.diameter_mm and not one.size for one in observations)
    return warn(results, *_doubts(results), *(sizes_guessed(results) if is_guessed else []))


def sizes_guessed(results: Results) -> list[Text]:
    """For sizes that were told from their bores. It matters only where a size holds unequal ones."""
    bores = {(row["size"], row["diameter_mm"]) for row in results["points"]}
    return [_SIZES_GUESSED] if 1 < len(results["sizes"]) < len(bores) else []


def left_out(count: int) -> list[Text]:
    return [_LEFT_OUT.format(count=count)] if count else []


def some_of(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:_MOST_NAMES]) + ("…" if len(distinct) > _MOST_NAMES else "")


def _curve(curve: Curve | None, options: Options) -> Results:
    if curve is None:
        return dict.fromkeys(("k", "x", "r2", "k_interval", "x_interval", "k_lph_kpa", "k_lph_mca"))
    stated = curve.in_units(options.pressure_unit, options.flow_unit)
    return {
        "k": stated.coefficient,
        "x": stated.exponent,
        "r2": stated.r2,
        "k_interval": stated.coefficient_interval and list(stated.coefficient_interval),
        "x_interval": stated.exponent_interval and list(stated.exponent_interval),
        "k_lph_kpa": curve(1.0),
        "k_lph_mca": curve(KPA_PER_MCA),
    }


def _variation(lots: Sequence[Lot], options: Options) -> Results:
    steps = [step for lot in lots for step in lot.steps]
    cvf = mean_of(lot.cvf_pct for lot in lots)
    uniformity = mean_of(step.emission_uniformity_pct for step in steps)
    loops = [step.hysteresis_pct for step in steps if step.hysteresis_pct is not None]
    return {
        "cvf_pct": cvf,
        "cvf_class": None if cvf is None else cvf_class(cvf),
        "eu_pct": uniformity,
        "eu_class": None if uniformity is None else emission_uniformity_class(uniformity),
        "design_eu_pct": None if cvf is None else design_uniformity_pct(cvf, options.emitters_per_plant),
        "emitters_per_plant": options.emitters_per_plant,
        "hysteresis_pct": max(loops, key=abs, default=None),
    }


def _nominal(lots: Sequence[Lot], options: Options) -> Results | None:
    if options.nominal_flow_lph is None or options.nominal_pressure_kpa is None:
        return None
    measured = lots[0].flow_at(options.nominal_pressure_kpa) if len(lots) == 1 else None
    return {
        "pressure_kpa": options.nominal_pressure_kpa,
        "flow_lph": options.nominal_flow_lph,
        "measured_flow_lph": measured,
        "deviation_pct": None if measured is None else 100 * (measured / options.nominal_flow_lph - 1),
    }


def _size(lot: Lot, options: Options) -> Results:
    return {
        "size": lot.size,
        "specimen_count": len(lot.specimens),
        "diameter_mm": mean_of(repeats[0].diameter_mm for repeats in lot.specimens.values()),
        **_curve(lot.curve, options),
        "cd": mean_of(mean_of(one.cd for one in repeats) for repeats in lot.specimens.values()),
        **_variation([lot], options),
        "steps": [_step(step, lot.curve) for step in lot.steps],
    }


def _step(step: Step, curve: Curve | None) -> Results:
    return {
        "set_pressure_kpa": step.observations[0].set_pressure_kpa,
        "pressure_kpa": step.pressure_kpa,
        "flow_lph": step.flow_lph,
        "specimen_count": len(step.specimens),
        "cv_pct": step.cv_pct,
        "eu_pct": step.emission_uniformity_pct,
        "hysteresis_pct": step.hysteresis_pct,
        "cd": mean_of(mean_of(one.cd for one in repeats) for repeats in step.specimens.values()),
        "residual_pct": _residual_pct(step.pressure_kpa, step.flow_lph, curve),
    }


def _specimen(lot: Lot, name: str, options: Options) -> Results:
    observations = lot.specimens[name]
    ratios = [
        step.flows_lph[name] / step.flow_lph
        for step in lot.steps
        if name in step.specimens and step.flow_lph and len(step.specimens) > 1
    ]
    return {
        "specimen": name,
        "size": lot.size,
        "diameter_mm": mean_of(one.diameter_mm for one in observations),
        **_curve(lot.specimen_curve(name), options),
        "cd": mean_of(one.cd for one in observations),
        "from_mean_pct": 100 * (fmean(ratios) - 1) if ratios else None,
    }


def _point(one: Observation, size: str, curve: Curve | None) -> Results:
    return {
        "specimen": one.specimen,
        "size": size,
        "repetition": one.repetition,
        "series": one.series or None,
        "set_pressure_kpa": one.set_pressure_kpa,
        "pressure_kpa": one.pressure_kpa,
        "flow_lph": one.flow_lph,
        "diameter_mm": one.diameter_mm,
        "temperature_c": one.temperature_c,
        "cd": one.cd,
        "residual_pct": _residual_pct(one.pressure_kpa, one.flow_lph, curve),
    }


def _residual_pct(pressure_kpa: float, flow_lph: float, curve: Curve | None) -> float | None:
    return 100 * (flow_lph / curve(pressure_kpa) - 1) if curve else None


def _doubts(results: Results) -> list[Text]:
    doubts = []
    coefficients = [point["cd"] for point in results["points"] if point["cd"] is not None]
    if coefficients and max(coefficients) > 1:
        doubts.append(_CD_ABOVE_ONE.format(cd=max(coefficients)))
    if coefficients and min(coefficients) < LOWEST_LIKELY_CD:
        doubts.append(_CD_TOO_LOW.format(cd=min(coefficients)))
    dry = [point for point in results["points"] if not point["flow_lph"]]
    if dry and len(dry) == len(results["points"]):
        doubts.append(_NOTHING_FLOWED)
    elif dry:
        doubts.append(_NO_FLOW.format(names=some_of([p["specimen"] or f"{p['pressure_kpa']:.4g} kPa" for p in dry])))
    low, high = _LIKELY_EXPONENTS
    if odd := [size["x"] for size in results["sizes"] if size["x"] is not None and not low <= size["x"] <= high]:
        doubts.append(_ODD_EXPONENT.format(x=odd[0]))
    if (results["cvf_pct"] or 0) > _LARGEST_LIKELY_CVF_PCT and not dry:
        doubts.append(_MIXED_MODELS.format(cvf=results["cvf_pct"]))
    return doubts


_SIZES_GUESSED = Text(
    "Nozzles with close bores were taken to be of one size. State their nominal sizes if that is wrong.",
    "Bocais de diâmetros próximos foram tomados como do mesmo tamanho. Se não forem, informe os tamanhos nominais.",
)
_LEFT_OUT = Text(
    "{count} point(s) with a missing or negative value were left out; they do not count as zero.",
    "{count} ponto(s) com valor ausente ou negativo foram desconsiderados; não contam como zero.",
)
_CD_ABOVE_ONE = Text(
    "Cd reaches {cd:.3f}, and above 1 is physically impossible. Check the bore, the units, the gauge and the meter.",
    "O Cd chega a {cd:.3f}, e acima de 1 é fisicamente impossível. "
    "Verifique o diâmetro, as unidades, o manômetro e o medidor.",
)
_CD_TOO_LOW = Text(
    "Cd falls to {cd:.3f}, less than any open nozzle gives. Check the bore and the units, and look for a blockage.",
    "O Cd cai a {cd:.3f}, menos que o de qualquer bocal desobstruído. "
    "Verifique o diâmetro e as unidades, e procure uma obstrução.",
)
_NO_FLOW = Text(
    "Zero flow ({names}) counts in the mean and in CVf, but gives no Cd and no point of a curve of its own.",
    "A vazão nula ({names}) entra na média e no CVf, mas não fornece Cd nem ponto de curva própria.",
)
_NOTHING_FLOWED = Text(
    "The flow is zero at every point, so there is no curve and no Cd. Look for a closed valve or a blocked outlet, "
    "and check that the water goes where its flow is measured.",
    "A vazão é nula em todos os pontos; por isso, não há curva nem Cd. Procure um registro fechado ou uma saída "
    "obstruída, e verifique se a água passa por onde a vazão é medida.",
)
_ODD_EXPONENT = Text(
    "The exponent {x:.2f} is outside what emitters have (0 to 1). Check that pressure and flow are not swapped.",
    "O expoente {x:.2f} está fora da faixa dos emissores (0 a 1). Verifique se pressão e vazão não estão trocadas.",
)
_MIXED_MODELS = Text(
    "A CVf of {cvf:.0f} % suggests specimens of different models. CVf has a meaning only within one nominal size.",
    "Um CVf de {cvf:.0f} % sugere espécimes de modelos diferentes. O CVf só tem sentido dentro de um tamanho nominal.",
)
