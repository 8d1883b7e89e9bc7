"""A study of many nozzles as plain data, whether it comes from one run, several, or a lab's file."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from statistics import fmean

from analysis.fits import fit_power_if_any
from analysis.grouping import grouped, pressure_steps, size_names
from analysis.nozzle_checks import FACTOR_TEMPERATURES_C, flow_factor, repeats
from analysis.nozzle_family import fit_cd_curve, modal_cd
from analysis.orifice import LOWEST_LIKELY_CD, discharge_coefficient
from analysis.variation import mean_of
from analysis.water import DEFAULT_TEMPERATURE_C, density_kgm3
from protocols.cautions import warn
from protocols.metrology.discharge import some_of
from protocols.record import Results
from protocols.wording import Text


@dataclass(frozen=True)
class Nozzle:
    """One specimen. `size` is the maker's name for its size, where there is one besides the nominal bore."""

    label: str
    bore_readings_mm: tuple[float, ...]
    maker: str = ""
    size: str = ""
    nominal_mm: float | None = None

    @cached_property
    def bore_mm(self) -> float:
        return fmean(self.bore_readings_mm)


@dataclass(frozen=True)
class Trial:
    """One flow of one nozzle. `catalogue_flow_lph` is what the maker promises at the same pressure."""

    nozzle: Nozzle
    pressure_kpa: float
    flow_lph: float
    set_pressure_kpa: float | None = None
    repetition: str = ""
    temperature_c: float | None = None
    catalogue_flow_lph: float | None = None


def family_results(trials: Sequence[Trial], reference_c: float | None = None) -> Results:
    """Each nozzle counts once in every mean, however often it was measured."""
    flowing = [trial for trial in trials if trial.flow_lph > 0]
    tested = grouped(flowing, lambda trial: trial.nozzle)
    exponents = {nozzle: _exponent(own) for nozzle, own in tested.items()}
    points = {trial: _point(trial, exponents[trial.nozzle], reference_c) for trial in flowing}
    nozzles = {
        nozzle: {**_summary([nozzle], [points[trial] for trial in own]), "x": exponents[nozzle]}
        for nozzle, own in tested.items()
    }
    cds = [summary["cd"] for summary in nozzles.values()]
    results = {
        "cd": mean_of(cds),
        "cd_mode": modal_cd(cds) if cds else None,
        "reference_temperature_c": reference_c,
        "curves": [
            _curve(maker, step, points)
            for maker, own in grouped(flowing, lambda trial: trial.nozzle.maker).items()
            for step in _steps(own)
        ],
        "sizes": [_summary(size, [nozzles[nozzle] for nozzle in size]) for size in _sizes(list(nozzles))],
        "nozzles": list(nozzles.values()),
        "points": [points[trial] for trial in flowing],
    }
    return warn(results, *_doubts(trials, results))


def _sizes(nozzles: Sequence[Nozzle]) -> list[list[Nozzle]]:
    """The specimens of each size of each maker, smallest first. Sizes with no name are told apart by their bores."""
    sizes = []
    for (_, name, nominal_mm), own in grouped(nozzles, lambda one: (one.maker, one.size, one.nominal_mm)).items():
        if name or nominal_mm:
            sizes.append(own)
        else:
            sizes += _by_bore(own)
    return sorted(sizes, key=lambda size: (size[0].maker, size[0].bore_mm))


def _by_bore(nozzles: Sequence[Nozzle]) -> list[list[Nozzle]]:
    names = size_names(one.bore_mm for one in nozzles)
    return list(grouped(nozzles, lambda one: names[one.bore_mm]).values())


def bore_summary(nozzles: Sequence[Nozzle]) -> Results:
    """The bore of one nozzle, or of one size from all the readings of its specimens."""
    first, bore = nozzles[0], repeats([reading for nozzle in nozzles for reading in nozzle.bore_readings_mm])
    return {
        "label": first.label if len(nozzles) == 1 else "",
        "maker": first.maker,
        "size": first.size,
        "nominal_mm": first.nominal_mm,
        "nozzle_count": len(nozzles),
        "reading_count": bore.count,
        "diameter_mm": bore.mean,
        "diameter_sd_mm": bore.sd,
        "diameter_cv_pct": bore.cv_pct,
        "from_nominal_pct": first.nominal_mm and 100 * (bore.mean / first.nominal_mm - 1),
    }


def _summary(nozzles: Sequence[Nozzle], rows: Sequence[Results]) -> Results:
    return {**bore_summary(nozzles), **{key: mean_of(row[key] for row in rows) for key in ("cd", "from_catalogue_pct")}}


def _exponent(trials: Sequence[Trial]) -> float | None:
    fit = fit_power_if_any([trial.pressure_kpa for trial in trials], [trial.flow_lph for trial in trials])
    return fit.exponent if fit else None


def _point(trial: Trial, exponent: float | None, reference_c: float | None) -> Results:
    temperature_c = DEFAULT_TEMPERATURE_C if trial.temperature_c is None else trial.temperature_c
    flow_lph, nozzle = trial.flow_lph, trial.nozzle
    if reference_c is not None:
        flow_lph *= flow_factor(reference_c, exponent or 0.5) / flow_factor(temperature_c, exponent or 0.5)
    return {
        "label": nozzle.label,
        "maker": nozzle.maker,
        "pressure_kpa": trial.pressure_kpa,
        "measured_flow_lph": trial.flow_lph,
        "flow_lph": flow_lph,
        "temperature_c": trial.temperature_c,
        "cd": discharge_coefficient(flow_lph, trial.pressure_kpa, nozzle.bore_mm, density_kgm3(temperature_c)),
        "from_catalogue_pct": trial.catalogue_flow_lph and 100 * (flow_lph / trial.catalogue_flow_lph - 1),
    }


def _steps(trials: Sequence[Trial]) -> list[list[Trial]]:
    if all(trial.set_pressure_kpa for trial in trials):
        steps = grouped(trials, lambda trial: round(trial.set_pressure_kpa or 0, 1))
        return [steps[pressure] for pressure in sorted(steps)]
    visits = [(trial.nozzle, trial.repetition) for trial in trials]
    return [[trials[index] for index in step] for step in pressure_steps([t.pressure_kpa for t in trials], visits)]


def _curve(maker: str, step: Sequence[Trial], points: dict[Trial, Results]) -> Results:
    nozzles = grouped(step, lambda trial: trial.nozzle)
    bores_mm = [nozzle.bore_mm for nozzle in nozzles]
    cds = [fmean(points[trial]["cd"] for trial in own) for own in nozzles.values()]
    fit = fit_cd_curve(bores_mm, cds)
    return {
        "maker": maker,
        "pressure_kpa": fmean(trial.set_pressure_kpa or trial.pressure_kpa for trial in step),
        "nozzle_count": len(nozzles),
        "cd": fmean(cds),
        "cd_mode": modal_cd(cds),
        **(asdict(fit[0]) if fit else dict.fromkeys("abc")),
        "r2": fit and fit[1],
        "diameters_mm": bores_mm,
        "cds": cds,
    }


def _doubts(trials: Sequence[Trial], results: Results) -> list[Text]:
    doubts = []
    if dry := [trial.nozzle.label for trial in trials if trial.flow_lph <= 0]:
        doubts.append(_NO_FLOW.format(names=some_of(dry)))
    if odd := [point["label"] for point in results["points"] if not LOWEST_LIKELY_CD <= point["cd"] <= 1]:
        doubts.append(_ODD_CD.format(names=some_of(odd), lowest=LOWEST_LIKELY_CD))
    if unfitted := sum(curve["a"] is None for curve in results["curves"]):
        doubts.append(_TOO_FEW_SIZES.format(count=unfitted, total=len(results["curves"])))
    if results["reference_temperature_c"] is not None:
        temperatures = [results["reference_temperature_c"], *(trial.temperature_c for trial in trials)]
        low, *_, high = FACTOR_TEMPERATURES_C
        if None in temperatures:
            doubts.append(_NO_TEMPERATURE)
        if any(not low <= temperature <= high for temperature in temperatures if temperature is not None):
            doubts.append(_BEYOND_THE_FACTORS.format(low=low, high=high))
    return doubts


_NO_FLOW = Text(
    "Points with no flow are left out ({names}). Look for a blockage.",
    "Os pontos sem vazão foram desconsiderados ({names}). Procure uma obstrução.",
)
_ODD_CD = Text(
    "Cd is impossible (above 1) or unlikely (below {lowest}) for {names}. Check the bores, the units and the meter.",
    "O Cd é impossível (acima de 1) ou improvável (abaixo de {lowest}) em {names}. "
    "Verifique os diâmetros, as unidades e o medidor.",
)
_TOO_FEW_SIZES = Text(
    "Cd(D) needs three sizes of one maker at one pressure: {count} of the {total} groups have fewer.",
    "Cd(D) exige três tamanhos de um fabricante em uma pressão: {count} dos {total} grupos têm menos.",
)
_NO_TEMPERATURE = Text(
    "Flows with no water temperature are corrected as if measured at 20 °C.",
    "As vazões sem temperatura da água são corrigidas como se medidas a 20 °C.",
)
_BEYOND_THE_FACTORS = Text(
    "The temperature factors are used outside their range, {low} to {high} °C, and are held at its edge.",
    "Os fatores de temperatura são usados fora de sua faixa, de {low} a {high} °C, e mantidos no valor do limite.",
)
