"""A pivot's nozzle package as plain data: chosen once with Cd(D) and once with the mean Cd, to compare."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from analysis.errors import InputError
from analysis.nozzle_family import CdCurve
from analysis.orifice import LOWEST_LIKELY_CD, discharge_coefficient
from analysis.pivot_package import Pivot, application, choose_nozzles, depth_mm, overlapped_lph
from analysis.uniformity import Floats, heermann_hein
from analysis.water import DEFAULT_TEMPERATURE_C, density_kgm3
from protocols.cautions import warn
from protocols.record import Results
from protocols.wording import Text

_OVERWATERED = 1.25
_FLOW_TOLERANCE_PCT = 5


@dataclass(frozen=True)
class Catalogue:
    """The nozzles to choose from, and their Cd at the design pressure. `measured_mm` is where the curve was fitted."""

    labels: Sequence[str]
    bores_mm: Floats
    curve: CdCurve
    mean_cd: float | None = None
    measured_mm: tuple[float, float] | None = None


def pivot_results(
    pivot: Pivot, catalogue: Catalogue, pressure_kpa: float, turn_h: float, wetted_diameter_m: float
) -> Results:
    """Whichever Cd chose them, the nozzles deliver what Cd(D) says."""
    bores_mm, density = catalogue.bores_mm, density_kgm3(DEFAULT_TEMPERATURE_C)
    cds = np.array([catalogue.curve(bore) for bore in bores_mm])
    if not LOWEST_LIKELY_CD <= cds.min() <= cds.max() <= 1:
        raise InputError(
            f"Cd(D) runs from {cds.min():.3g} to {cds.max():.3g} over these bores, but a nozzle's lies between "
            f"{LOWEST_LIKELY_CD} and 1. Check the curve, or leave out the bores that it was not fitted to."
        )
    ideal_lph = np.array([1 / discharge_coefficient(1.0, pressure_kpa, bore, density) for bore in bores_mm])
    mean_cd, true_lph = catalogue.mean_cd or float(cds.mean()), cds * ideal_lph
    packages = {}
    for name, expected_lph in (("by_curve", true_lph), ("by_mean", mean_cd * ideal_lph)):
        chosen = choose_nozzles(pivot, bores_mm, expected_lph)
        packages[name] = {
            **_package(pivot, true_lph[chosen], turn_h, wetted_diameter_m),
            "outlets": _outlets(pivot, catalogue, chosen.tolist(), true_lph[chosen]),
        }
    pairs = zip(*(package["outlets"] for package in packages.values()), strict=True)
    results = {
        "radius_m": pivot.radius_m,
        "required_flow_lph": pivot.flow_lph,
        "required_depth_mm": depth_mm(pivot.flow_lph, turn_h, pivot.area_m2),
        "pressure_kpa": pressure_kpa,
        "wetted_diameter_m": wetted_diameter_m,
        "mean_cd": mean_cd,
        "curve": asdict(catalogue.curve),
        "outlets_differing": sum(first["diameter_mm"] != second["diameter_mm"] for first, second in pairs),
        **packages,
    }
    return warn(results, *_doubts(packages["by_curve"], catalogue))


def _package(pivot: Pivot, delivered_lph: Floats, turn_h: float, wetted_diameter_m: float) -> Results:
    applied = application(pivot, delivered_lph)
    strips_lph, strips_m2 = overlapped_lph(pivot, delivered_lph, wetted_diameter_m)
    depths_mm = turn_h * strips_lph.sum(axis=1) / pivot.ring_areas_m2
    return {
        **asdict(applied),
        "flow_error_pct": 100 * (applied.flow_lph / pivot.flow_lph - 1),
        "depth_error_mm": depth_mm(applied.over_lph + applied.under_lph, turn_h, pivot.area_m2),
        "overlapped_cuh_pct": heermann_hein(depths_mm, pivot.ring_areas_m2).cuh_pct,
        "striped_cuh_pct": heermann_hein((strips_lph / strips_m2).ravel(), strips_m2.ravel()).cuh_pct,
        "depths_mm": depths_mm.tolist(),
    }


def _outlets(pivot: Pivot, catalogue: Catalogue, chosen: Sequence[int], delivered_lph: Floats) -> list[Results]:
    along = zip(chosen, pivot.outlets_m.tolist(), pivot.required_lph.tolist(), delivered_lph.tolist(), strict=True)
    return [
        {
            "outlet": number,
            "radius_m": radius_m,
            "nozzle": catalogue.labels[index],
            "diameter_mm": float(catalogue.bores_mm[index]),
            "required_flow_lph": required_lph,
            "flow_lph": flow_lph,
            "error_pct": 100 * (flow_lph / required_lph - 1),
        }
        for number, (index, radius_m, required_lph, flow_lph) in enumerate(along, start=1)
    ]


def _doubts(package: Results, catalogue: Catalogue) -> list[Text]:
    doubts, outlets = [], package["outlets"]
    smallest = [outlet for outlet in outlets if outlet["diameter_mm"] == catalogue.bores_mm.min()]
    if count := sum(outlet["flow_lph"] > _OVERWATERED * outlet["required_flow_lph"] for outlet in smallest):
        doubts.append(_NONE_SMALL_ENOUGH.format(count=count, excess=100 * (_OVERWATERED - 1)))
    if abs(package["flow_error_pct"]) > _FLOW_TOLERANCE_PCT:
        doubts.append(_OFF_THE_FLOW.format(error=package["flow_error_pct"]))
    if catalogue.measured_mm:
        low, high = catalogue.measured_mm
        if count := sum(not low <= outlet["diameter_mm"] <= high for outlet in outlets):
            doubts.append(_EXTRAPOLATED.format(low=low, high=high, count=count))
    return doubts


_NONE_SMALL_ENOUGH = Text(
    "At {count} of the outlets even the smallest nozzle gives over {excess:.0f} % too much. "
    "Near the pivot, plug some outlets and space the rest wider.",
    "Em {count} das saídas até o menor bocal fornece mais de {excess:.0f} % em excesso. "
    "Perto do pivô, tampone algumas saídas e aumente o espaçamento das demais.",
)
_OFF_THE_FLOW = Text(
    "The package's flow is {error:+.0f} % off the design flow: these nozzles do not suit this pivot.",
    "A vazão do conjunto difere {error:+.0f} % da vazão de projeto: estes bocais não servem a este pivô.",
)
_EXTRAPOLATED = Text(
    "Cd(D) is used outside its measured range, {low:.2f} to {high:.2f} mm, at {count} of the outlets.",
    "Cd(D) é usado fora da faixa medida, de {low:.2f} a {high:.2f} mm, em {count} das saídas.",
)
