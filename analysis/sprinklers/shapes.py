"""Profiles that have a name. Each ends at r/R = 1."""

import numpy as np

from analysis.sprinklers.radial import RING_FRACTIONS, Profile, dimensionless_profile

# The means of the two families into which Teixeira (2018) sorted 15 tests of a Komet Twin 202 gun; I is that of
# low pressures. The dissertation only plots them, so they are recomputed from its tabulated profiles.
_GUN_FAMILIES = {
    "I": (
        "0.3547 1.0637 1.1026 1.2323 1.3024 1.3056 1.1591 1.0887 0.9984 0.9136 "
        "0.9009 0.9240 0.9581 1.0270 1.0771 1.1444 1.3256 1.4026 0.8973 0.1270"
    ),
    "II": (
        "0.6219 1.7409 1.5312 1.3300 1.4169 1.3959 1.4232 1.4931 1.4351 1.3226 "
        "1.2127 1.1347 1.0974 1.0980 1.0846 1.0579 1.0209 0.8730 0.4803 0.1313"
    ),
}
SHAPES = ("uniform", "triangular", "elliptic", *_GUN_FAMILIES)
_SPELLINGS = {name.casefold(): name for name in SHAPES} | {
    "elliptical": "elliptic",
    "eliptico": "elliptic",
    "elíptico": "elliptic",
    "uniforme": "uniform",
}


def named_shape(name: str) -> Profile | None:
    """Uniform is 1, triangular 3·(1 − r/R) and elliptic 1.5·√(1 − (r/R)²): each carries exactly the flow."""
    match _SPELLINGS.get(name.strip().casefold()):
        case None:
            return None
        case "uniform":
            return Profile(np.array([0.0, 1.0]), np.array([1.0, 1.0]))
        case "triangular":
            return Profile(np.array([0.0, 1.0]), np.array([3.0, 0.0]))
        case "elliptic":
            # Equal steps of angle crowd the points at the rim, where the ellipse is steep.
            radii = np.sin(np.linspace(0, np.pi / 2, 401))
            return Profile(radii, 1.5 * np.sqrt(1 - radii**2))
        case family:
            return dimensionless_profile(RING_FRACTIONS, np.array(_GUN_FAMILIES[family].split(), dtype=float))
