"""A nozzle for each outlet of a centre pivot with regulated pressure, and how evenly the set waters.

The method is that of Silva (2011), Coeficiente de descarga em emissores de pivô central (ESALQ).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.uniformity import Floats, heermann_hein
from analysis.units import convert

SHORTFALL_ALLOWED = 0.05  # about half the step between neighbouring sizes
_STRIPS_A_RING = 10


@dataclass(frozen=True)
class Pivot:
    """Each outlet waters the ring that reaches halfway to its neighbours; the last ring ends at `radius_m`."""

    outlets_m: Floats
    radius_m: float
    flow_lph: float

    @property
    def edges_m(self) -> Floats:
        return np.concatenate([[0], (self.outlets_m[1:] + self.outlets_m[:-1]) / 2, [self.radius_m]])

    @property
    def area_m2(self) -> float:
        return np.pi * self.radius_m**2

    @property
    def ring_areas_m2(self) -> Floats:
        return np.pi * np.diff(self.edges_m**2)

    @property
    def required_lph(self) -> Floats:
        """q = Q·A/(π·R²): every ring gets the same depth."""
        return self.flow_lph * self.ring_areas_m2 / self.area_m2


def even_outlets_m(radius_m: float, spacing_m: float) -> Floats:
    """An outlet in the middle of each ring of this width."""
    return (np.arange(round(radius_m / spacing_m), dtype=np.float64) + 0.5) * spacing_m


def spray_diameter_m(pressure_kpa: float) -> float:
    """Silva's fixed-plate sprays wet 5, 6.5 and 12.9 m at 10, 15 and 20 psi. Beyond those, the nearest is taken."""
    return float(np.interp(convert(pressure_kpa, "kPa", "psi"), (10, 15, 20), (5, 6.5, 12.9)))


def choose_nozzles(pivot: Pivot, bores_mm: Floats, expected_lph: Floats) -> NDArray[np.intp]:
    """For each outlet, the nozzle whose bore is nearest to the one that it needs.

    `expected_lph` is each nozzle's flow with the Cd that the designer believes. As q ∝ Cd·D², the bore needed with
    a candidate's Cd is D·√(q_required/q_expected).
    """
    required, most = pivot.required_lph, expected_lph.max()
    if len(short := np.flatnonzero(required * (1 - SHORTFALL_ALLOWED) > most)):
        raise InputError(
            f"This pivot is impossible: no nozzle is large enough for {len(short)} of its {len(required)} outlets, "
            f"from {pivot.outlets_m[short[0]]:g} m on. They need up to {required.max():.0f} L/h, and the largest "
            f"nozzle gives {most:.0f} L/h. Raise the pressure, set the outlets closer, or lower the flow."
        )
    needed_mm = bores_mm * np.sqrt(required[:, None] / expected_lph)
    chosen: NDArray[np.intp] = np.abs(needed_mm - bores_mm).argmin(axis=1)
    return chosen


def depth_mm(flow_lph: float, hours: float, area_m2: float) -> float:
    return flow_lph * hours / area_m2


@dataclass(frozen=True)
class Application:
    """What a set of nozzles delivers. `over_lph` and `under_lph` add up the outlets above and below their need."""

    flow_lph: float
    over_lph: float
    under_lph: float
    cuh_pct: float


def application(pivot: Pivot, delivered_lph: Floats) -> Application:
    """With all of each outlet's water on its own ring. Uniformity is Heermann and Hein's, weighted by ring area."""
    excess, areas = delivered_lph - pivot.required_lph, pivot.ring_areas_m2
    return Application(
        flow_lph=float(delivered_lph.sum()),
        over_lph=float(excess.clip(min=0).sum()),
        under_lph=float((-excess).clip(min=0).sum()),
        cuh_pct=heermann_hein(delivered_lph / areas, areas).cuh_pct,
    )


def overlapped_lph(pivot: Pivot, delivered_lph: Floats, wetted_diameter_m: float) -> tuple[Floats, Floats]:
    """The flow that falls on each tenth of each outlet's ring, and the area of that strip: a row for each ring.

    Each spray falls evenly on a disc, and in a turn a strip receives the share of the disc that lies within it.
    What falls beyond the pivot's radius is lost.
    """
    rings = len(pivot.outlets_m)
    edges = np.interp(np.linspace(0, rings, rings * _STRIPS_A_RING + 1), range(rings + 1), pivot.edges_m)
    within_lph = np.zeros_like(edges)
    for outlet_m, flow_lph in zip(pivot.outlets_m, delivered_lph, strict=True):
        within_lph += flow_lph * _share_within(edges, outlet_m, wetted_diameter_m / 2)
    return np.diff(within_lph).clip(min=0).reshape(rings, -1), np.pi * np.diff(edges**2).reshape(rings, -1)


def _share_within(radii: Floats, centre: float, reach: float) -> Floats:
    """The share of a disc of radius `reach`, at `centre` from the pivot, that lies inside each circle: their lens."""
    share = np.where(radii >= centre + reach, 1.0, np.where(radii <= reach - centre, (radii / reach) ** 2, 0.0))
    crossing = (radii > abs(centre - reach)) & (radii < centre + reach)
    r = radii[crossing]
    at_pivot = np.arccos(np.clip((centre**2 + r**2 - reach**2) / (2 * centre * r), -1, 1))
    at_outlet = np.arccos(np.clip((centre**2 + reach**2 - r**2) / (2 * centre * reach), -1, 1))
    share[crossing] = (r**2 * at_pivot + reach**2 * at_outlet - centre * r * np.sin(at_pivot)) / (np.pi * reach**2)
    return share
