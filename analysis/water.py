"""Properties of pure water at atmospheric pressure."""

from analysis.errors import InputError

DEFAULT_TEMPERATURE_C = 20.0
TEMPERATURE_RANGE_C = (0.0, 60.0)
AIR_DENSITY_KGM3 = 1.2
_BALANCE_WEIGHTS_KGM3 = 8000.0


def _check(temperature_c: float) -> None:
    if not TEMPERATURE_RANGE_C[0] <= temperature_c <= TEMPERATURE_RANGE_C[1]:
        raise InputError(f"A water temperature of {temperature_c:g} °C is outside 0 to 60 °C. Check it and its unit.")


def density_kgm3(temperature_c: float) -> float:
    """Tanaka et al. (2001), Metrologia 38, 301. Within 0.01 % of IAPWS-95 up to 60 °C."""
    _check(temperature_c)
    t = temperature_c
    return 999.97495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def kinematic_viscosity_m2ps(temperature_c: float) -> float:
    """Kestin, Sokolov and Wakeham (1978), from 1.0016 mPa·s at 20 °C. Within 0.3 % of IAPWS 2008 up to 60 °C."""
    _check(temperature_c)
    below = 20 - temperature_c
    exponent = below / (temperature_c + 96) * (1.2364 - 1.37e-3 * below + 5.7e-6 * below**2)
    return float(1.0016e-3 * 10**exponent) / density_kgm3(temperature_c)


def weighed_volume_ml(mass_g: float, temperature_c: float, air_density_kgm3: float = AIR_DENSITY_KGM3) -> float:
    """V = m·(1 − ρ_air/8000)/(ρ_water − ρ_air): a balance's indication, corrected for the air's buoyancy."""
    lift = 1 - air_density_kgm3 / _BALANCE_WEIGHTS_KGM3
    return 1000 * mass_g * lift / (density_kgm3(temperature_c) - air_density_kgm3)
