"""Friction in a full round pipe: the Darcy factor f against the Reynolds number, and Hazen-Williams."""

import math
from collections.abc import Callable

from analysis.units import STANDARD_GRAVITY_MPS2

LAMINAR_BELOW = 2000.0
TURBULENT_FROM = 4000.0
SMOOTH_PIPE_ROUGHNESS_MM = 0.0015  # drawn plastic tube

ReynoldsLaw = Callable[[float], float]


def reynolds_number(velocity_mps: float, diameter_mm: float, viscosity_m2ps: float) -> float:
    return velocity_mps * diameter_mm / 1000 / viscosity_m2ps


def darcy_factor(
    gradient: float, velocity_mps: float, diameter_mm: float, gravity_mps2: float = STANDARD_GRAVITY_MPS2
) -> float:
    """f = 2·g·D·J/V², with the gradient J in m/m (Darcy-Weisbach)."""
    return 2 * gravity_mps2 * diameter_mm / 1000 * gradient / velocity_mps**2


def smooth_pipe_gradient(velocity_mps: float, diameter_mm: float, viscosity_m2ps: float) -> float:
    """J = f·V²/(2·g·D) in m/m, with the f of drawn plastic tube."""
    factor = pipe_law(diameter_mm)(reynolds_number(velocity_mps, diameter_mm, viscosity_m2ps))
    return factor / darcy_factor(1.0, velocity_mps, diameter_mm)


def hazen_williams_c(gradient: float, velocity_mps: float, diameter_mm: float) -> float:
    """C = V/(0.355·D^0.63·J^0.54), in SI units."""
    return float(velocity_mps / (0.355 * (diameter_mm / 1000) ** 0.63 * gradient**0.54))


def hazen_williams_law(c: float, diameter_mm: float, viscosity_m2ps: float) -> ReynoldsLaw:
    """The f(Re) that gives the same loss as a constant C does in this pipe."""

    def factor(reynolds: float) -> float:
        velocity_mps = reynolds * viscosity_m2ps / (diameter_mm / 1000)
        gradient = (hazen_williams_c(1.0, velocity_mps, diameter_mm) / c) ** (1 / 0.54)
        return darcy_factor(gradient, velocity_mps, diameter_mm)

    return factor


def power_law(coefficient: float, exponent: float) -> ReynoldsLaw:
    return lambda reynolds: coefficient * reynolds**exponent


def blasius(reynolds: float) -> float:
    """f = 0.3164·Re^−0.25, for smooth pipes from Re 4,000 to 100,000 (Blasius, 1913)."""
    return float(0.3164 * reynolds**-0.25)


def colebrook(reynolds: float, relative_roughness: float = 0.0) -> float:
    """1/√f = −2·log10(ε/3.7D + 2.51/(Re·√f)) (Colebrook, 1939).

    Three substitutions and Aitken's extrapolation (Serghides, 1984) solve it to 0.004 %, with no loop.
    """
    wall, viscous = relative_roughness / 3.7, 2.51 / reynolds
    first = -2 * math.log10(wall + 12 / reynolds)
    second = -2 * math.log10(wall + viscous * first)
    third = -2 * math.log10(wall + viscous * second)
    bend = third - 2 * second + first
    root = first - (second - first) ** 2 / bend if bend else third
    return 1 / (root * root)


def with_laminar_tail(turbulent: ReynoldsLaw) -> ReynoldsLaw:
    """64/Re below Re 2,000, the given law from 4,000, and between them the cubic that meets both in value and
    slope (Dunlop, 1991, as in EPANET). With no jump in f, every inlet pressure has one solution."""
    span = TURBULENT_FROM - LAMINAR_BELOW
    start, end = 64 / LAMINAR_BELOW, turbulent(TURBULENT_FROM)
    start_slope, end_slope = -start / LAMINAR_BELOW * span, (turbulent(TURBULENT_FROM + 1) - end) * span
    square = 3 * (end - start) - 2 * start_slope - end_slope
    cube = 2 * (start - end) + start_slope + end_slope

    def factor(reynolds: float) -> float:
        if reynolds >= TURBULENT_FROM:
            return turbulent(reynolds)
        if reynolds <= LAMINAR_BELOW:
            return 64 / reynolds
        across = (reynolds - LAMINAR_BELOW) / span
        return start + across * (start_slope + across * (square + across * cube))

    return factor


def pipe_law(diameter_mm: float, roughness_mm: float = SMOOTH_PIPE_ROUGHNESS_MM) -> ReynoldsLaw:
    """Colebrook's law with a laminar tail."""
    relative_roughness = roughness_mm / diameter_mm
    return with_laminar_tail(lambda reynolds: colebrook(reynolds, relative_roughness))
