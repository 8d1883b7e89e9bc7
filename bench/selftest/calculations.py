"""Each kind of reference case, worked by the same functions that work a lab's own results."""

from collections.abc import Callable, Mapping

from analysis.discharge import Observation, analyse_discharge
from analysis.friction import pipe_law, power_law
from analysis.head_loss import LossPoint, fit_gradient
from analysis.lateral import Lateral, as_published, most_emitters_from_end, solve_from_end
from analysis.sprinklers.shapes import named_shape
from analysis.sprinklers.traveller import Pass
from analysis.uniformity import uniformity
from analysis.units import convert

Figures = Mapping[str, float | None]
_WATER_M2PS = 1.0e-6


def _discharge(pressures_mca: list[float], flows_lph: list[float], cvs_pct: list[float]) -> Figures:
    rows = zip(pressures_mca, flows_lph, cvs_pct, strict=True)
    (lot,) = analyse_discharge([Observation(convert(head, "mca", "kPa"), flow, cv_pct=cv) for head, flow, cv in rows])
    if lot.curve is None:
        return {}
    fit = lot.curve.in_units("mca", "L/h")
    return {"K (L/h, mca)": fit.coefficient, "x": fit.exponent, "r²": fit.r2, "CVf (%)": lot.cvf_pct}


def _uniformity(depths_mm: list[float]) -> Figures:
    found = uniformity(depths_mm)
    return {"CUC (%)": found.cuc_pct, "CEU (%)": found.ceu_pct, "DU (%)": found.du_pct}


def _traveller(shape: str, sector_deg: float, lane_pct: float) -> Figures:
    return {"CUC (%)": Pass(named_shape(shape)).cuc_map([sector_deg], [lane_pct]).item()}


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
    "uniformity": _uniformity,
    "traveller": _traveller,
    "head-loss": _head_loss,
    "lateral": _lateral,
}
