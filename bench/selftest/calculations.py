"""Each kind of reference case, worked by the same functions that work a lab's own results."""

from collections.abc import Callable, Mapping

from analysis.discharge import Observation, analyse_discharge
from analysis.friction import pipe_law, power_law
from analysis.gauges import GaugeStep, dead_weight_kpa
from analysis.head_loss import LossPoint, fit_gradient
from analysis.lateral import Lateral, as_published, most_emitters_from_end, solve_from_end
from analysis.sprinklers.shapes import named_shape
from analysis.sprinklers.traveller import Pass
from analysis.uniformity import uniformity
from analysis.units import STANDARD_GRAVITY_MPS2, convert

Figures = Mapping[str, float | None]
_WATER_M2PS = 1.0e-6


def _discharge(pressures_mca: list[float], flows_lph: list[float], cvs_pct: list[float]) -> Figures:
    rows = zip(pressures_mca, flows_lph, cvs_pct, strict=True)
    (lot,) = analyse_discharge([Observation(convert(head, "mca", "kPa"), flow, cv_pct=cv) for head, flow, cv in rows])
    if lot.curve is None:
        return {}
    fit = lot.curve.in_units("mca", "L/h")
    return {"K (L/h, mca)": fit.coefficient, "x": fit.exponent, "r²": fit.r2, "CVf (%)": lot.cvf_pct}


def _gauge(loads_kgfcm2: list[float], readings_kgfcm2: list[float]) -> Figures:
    """The source gives each error unsigned, as a share of the larger of the two pressures."""
    figures = {}
    for load, reading in zip(loads_kgfcm2, readings_kgfcm2, strict=True):
        marked_kpa, read_kpa = (convert(pressure, "kgf/cm²", "kPa") for pressure in (load, reading))
        reference_kpa = dead_weight_kpa(marked_kpa, STANDARD_GRAVITY_MPS2, STANDARD_GRAVITY_MPS2)
        error_kpa = GaugeStep({1: read_kpa - reference_kpa}).error
        figures[f"Error at {load:g} kgf/cm² (%)"] = 100 * abs(error_kpa) / max(read_kpa, reference_kpa)
    return figures


def _uniformity(depths_mm: list[float]) -> Figures:
    found = uniformity(depths_mm)
    return {"CUC (%)": found.cuc_pct, "CEU (%)": found.ceu_pct, "DU (%)": found.du_pct}


def _traveller(shape: str, sector_deg: float, lane_pct: float) -> Figures:
    profile = named_shape(shape)
    return {"CUC (%)": Pass(profile).cuc_map([sector_deg], [lane_pct]).item()} if profile else {}


def _head_loss(diameter_mm: float, flows_mlps: list[float], gradients: list[float]) -> Figures:
    rows = zip(flows_mlps, gradients, strict=True)
    fit = fit_gradient([LossPoint(convert(flow, "mL/s", "L/h"), j, diameter_mm, _WATER_M2PS) for flow, j in rows])
    return {"Coefficient of J(V)": fit.coefficient, "Exponent of J(V)": fit.exponent}


def _lateral(
    k: float, x: float, diameter_mm: float, spacing_m: float, insertion: list[float], end_head_mca: float, emitters: int
) -> Figures:
    line = Lateral(k, x, diameter_mm, spacing_m, pipe_law(diameter_mm), _WATER_M2PS, power_law(*insertion))
    with_insertion, without = as_published(line)
    return {
        "F1": solve_from_end(with_insertion, emitters, end_head_mca).reduction_factor,
        "F2": solve_from_end(without, emitters, end_head_mca).reduction_factor,
        "Most emitters at 10 %": most_emitters_from_end(with_insertion, end_head_mca, 10),
        "Most emitters at 20 %": most_emitters_from_end(with_insertion, end_head_mca, 20),
    }


CALCULATIONS: Mapping[str, Callable[..., Figures]] = {
    "discharge": _discharge,
    "gauge": _gauge,
    "uniformity": _uniformity,
    "traveller": _traveller,
    "head-loss": _head_loss,
    "lateral": _lateral,
}
