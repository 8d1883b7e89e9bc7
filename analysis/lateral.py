"""Pressure and flow along a lateral, marched emitter by emitter from its closed end.

One spacing of pipe lies before each emitter, the first included. Heads are in metres of water, and flows in L/h.
The velocity head is neglected, as in EPANET.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from analysis.errors import InputError
from analysis.friction import LAMINAR_BELOW, ReynoldsLaw, power_law, reynolds_number
from analysis.orifice import velocity_mps
from analysis.units import STANDARD_GRAVITY_MPS2

MOST_EMITTERS = 100_000
NO_HEAD_M = 0.01  # an emitter with less is as good as dry
BURSTING_HEAD_M = 1000.0
_LONGEST_STRIDE = 4


class ImpossibleLateral(InputError):
    """No pressure that a pipe can hold makes this line work."""


@dataclass(frozen=True)
class Lateral:
    """Emitters q = k·H^x on a pipe. `slope` is the ground's rise from the inlet, in m/m: downhill is negative.

    `friction` gives the Darcy factor, and `insertion` the K of one emitter, from the Reynolds number.
    """

    k: float
    x: float
    diameter_mm: float
    spacing_m: float
    friction: ReynoldsLaw
    viscosity_m2ps: float
    insertion: ReynoldsLaw | None = None
    slope: float = 0.0
    gravity_mps2: float = STANDARD_GRAVITY_MPS2


# An emitter's head and flow; then, of the pipe that feeds it: Re, the two losses, and the head at its upstream end.
Step = tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class Profile:
    """A solved line. Each sequence has an item for every emitter, and runs from the inlet to the closed end."""

    head_m: tuple[float, ...]
    emitter_flow_lph: tuple[float, ...]
    reynolds: tuple[float, ...]
    friction_m: tuple[float, ...]
    insertion_m: tuple[float, ...]
    inlet_head_m: float

    @property
    def flow_lph(self) -> float:
        return sum(self.emitter_flow_lph)

    @property
    def loss_m(self) -> float:
        return sum(self.friction_m) + sum(self.insertion_m)

    @property
    def reduction_factor(self) -> float:
        """Christiansen's F: the line's loss over the friction loss of the whole flow in the whole length."""
        return self.loss_m / (len(self.head_m) * self.friction_m[0])

    @property
    def flow_variation_pct(self) -> float:
        """100·(q_max − q_min)/q_min. Dividing by the smallest flow is the stricter of the two conventions."""
        return 100 * (max(self.emitter_flow_lph) / min(self.emitter_flow_lph) - 1)


def march(line: Lateral, end_head_m: float) -> Iterator[Step]:
    """Steps upstream from the last emitter, until the head would burst any pipe."""
    # Everything constant is taken out of the loop, which a search over long lines runs millions of times.
    k, x, friction, insertion = line.k, line.x, line.friction, line.insertion
    unit_velocity = velocity_mps(1.0, line.diameter_mm)
    unit_reynolds = reynolds_number(unit_velocity, line.diameter_mm, line.viscosity_m2ps)
    unit_velocity_head = unit_velocity**2 / (2 * line.gravity_mps2)
    diameters, rise_m = 1000 * line.spacing_m / line.diameter_mm, line.slope * line.spacing_m
    head_m, flow_lph = end_head_m, 0.0
    while head_m < BURSTING_HEAD_M:
        emitted_lph = k * (head_m if head_m > NO_HEAD_M else NO_HEAD_M) ** x
        flow_lph += emitted_lph
        reynolds, velocity_head_m = unit_reynolds * flow_lph, unit_velocity_head * flow_lph * flow_lph
        friction_m = friction(reynolds) * diameters * velocity_head_m
        insertion_m = insertion(reynolds) * velocity_head_m if insertion else 0.0
        upstream_m = head_m + friction_m + insertion_m + rise_m
        yield head_m, emitted_lph, reynolds, friction_m, insertion_m, upstream_m
        head_m = upstream_m


def solve_from_end(line: Lateral, emitters: int, end_head_m: float) -> Profile:
    return _profile(list(islice(march(line, end_head_m), emitters)), emitters)


def solve_from_inlet(line: Lateral, emitters: int, inlet_head_m: float) -> Profile:
    """Find, by Brent's method, the end pressure whose march arrives at this inlet pressure."""
    from scipy.optimize import brentq

    @cache
    def steps(end_head_m: float) -> list[Step]:
        return list(islice(march(line, end_head_m), emitters))

    def excess_m(end_head_m: float) -> float:
        marched = steps(end_head_m)
        return (min(marched[-1][-1], BURSTING_HEAD_M) if marched else BURSTING_HEAD_M) - inlet_head_m

    # With no loss the end would have `high`. The loss of that line is more than the true one, so it gives `low`.
    high = max(inlet_head_m - line.slope * line.spacing_m * emitters, NO_HEAD_M)
    low = max(high - excess_m(high), high / 4, NO_HEAD_M)
    while excess_m(low) > 0:
        if low <= NO_HEAD_M:
            raise ImpossibleLateral(
                "This lateral is impossible: the pressure falls to zero before the last emitter. "
                "Raise the inlet pressure, or use a larger pipe or fewer emitters."
            )
        low, high = max(low / 4, NO_HEAD_M), low
    end_head_m = brentq(excess_m, low, high, rtol=1e-8) if excess_m(high) > 0 else high
    return _profile(steps(end_head_m), emitters)


def _profile(steps: list[Step], emitters: int) -> Profile:
    if len(steps) < emitters or steps[-1][-1] >= BURSTING_HEAD_M:
        raise ImpossibleLateral(
            f"This lateral is impossible: it would need more than {BURSTING_HEAD_M:g} mca. "
            "Use a larger pipe or fewer emitters."
        )
    head_m, flow_lph, reynolds, friction_m, insertion_m, upstream_m = zip(*reversed(steps), strict=True)
    if (lowest := min(upstream_m[0], *head_m)) < NO_HEAD_M:
        place = f"emitter {head_m.index(lowest) + 1} from the inlet" if lowest in head_m else "the inlet"
        raise ImpossibleLateral(
            f"This lateral is impossible: the pressure falls to zero along the line, and is lowest at {place}. "
            "Raise the pressure, or shorten the line."
        )
    return Profile(head_m, flow_lph, reynolds, friction_m, insertion_m, upstream_m[0])


def most_emitters_from_end(line: Lateral, end_head_m: float, variation_pct: float) -> int | None:
    """The longest line whose flows vary by no more than this. None where the variation never limits it."""
    smallest, largest = math.inf, 0.0
    for count, (_, flow_lph, *_, upstream_m) in enumerate(islice(march(line, end_head_m), MOST_EMITTERS)):
        smallest, largest = min(smallest, flow_lph), max(largest, flow_lph)
        if largest > smallest * (1 + variation_pct / 100) or upstream_m < NO_HEAD_M:
            return count
    return None


def most_emitters_from_inlet(line: Lateral, inlet_head_m: float, variation_pct: float) -> int | None:
    """As `most_emitters_from_end`, with the inlet pressure held instead."""

    def used_share(emitters: int) -> float:
        try:
            return solve_from_inlet(line, emitters, inlet_head_m).flow_variation_pct / variation_pct
        except ImpossibleLateral:
            return math.inf

    good, bad = 0, 1
    while (share := used_share(bad)) <= 1:
        if bad == MOST_EMITTERS:
            return None
        # Downhill, a line can leave the limit and come back within it, so creep up on the first breach before
        # halving. What the slope adds grows no faster than the length, so far from the limit a stride is safe.
        stride = max(1 / max(share, 1 / _LONGEST_STRIDE), 1.2 if line.slope < 0 else 2)
        good, bad = bad, min(math.ceil(bad * stride), MOST_EMITTERS)
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if used_share(middle) <= 1 else (good, middle)
    return good


def christiansen_factor(emitters: int, flow_exponent: float = 1.75) -> float:
    """F = 1/(m+1) + 1/(2N) + √(m−1)/(6N²): N equal flows, and a loss that goes as Q^m (Christiansen, 1942)."""
    return 1 / (flow_exponent + 1) + 1 / (2 * emitters) + math.sqrt(flow_exponent - 1) / (6 * emitters**2)


def as_published(line: Lateral) -> tuple[Lateral, Lateral]:
    """The line under the two conventions of the ESALQ thesis on microsprinklers, whose factors are F1 and F2.

    Both are level, with f = 0.332·Re^−0.254, ν = 1.01e-6 m²/s and g = 9.8 m/s². F1 counts the insertion loss, and
    below Re 2,000 drops it and takes f = 64/Re. F2 is turbulent throughout and has no insertion loss.
    """
    polyethylene, insertion = power_law(0.332, -0.254), line.insertion
    f2 = replace(line, friction=polyethylene, insertion=None, viscosity_m2ps=1.01e-6, slope=0.0, gravity_mps2=9.8)
    f1 = replace(
        f2,
        friction=lambda reynolds: 64 / reynolds if reynolds < LAMINAR_BELOW else polyethylene(reynolds),
        insertion=lambda reynolds: insertion(reynolds) if insertion and reynolds >= LAMINAR_BELOW else 0.0,
    )
    return f1, f2
