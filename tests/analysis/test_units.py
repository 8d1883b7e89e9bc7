import pint
import pytest

from analysis import InputError
from analysis.units import convert, find_unit, symbols_like

REGISTRY = pint.UnitRegistry()
DIMENSIONS = ["kPa", "L/h", "m", "m²", "L", "m/s", "s", "g", "°C", "°", "Hz", "mA", "V", "kg/m³", "m/s²", "m²/s", "m/m"]
PINT_NAMES = {
    "mca": "mH2O",
    "gpm": "gallon/minute",
    "gph": "gallon/hour",
    "°": "degree",
    "rpm": "1/minute",
    "m/100m": "m/hectometer",
    "kn": "knot",
    "kPa/m": "kPa/mH2O",
    "psi/100ft": "psi/hectofoot*m/mH2O",
}


def in_pint(symbol):
    return PINT_NAMES.get(symbol, symbol)


@pytest.mark.parametrize(("symbol", "base"), [(symbol, base) for base in DIMENSIONS for symbol in symbols_like(base)])
def test_every_unit_converts_as_pint_says(symbol, base):
    expected = REGISTRY.Quantity(37.5, in_pint(symbol)).to(in_pint(base)).magnitude
    assert convert(37.5, symbol, base) == pytest.approx(expected, rel=1e-9)
    assert convert(expected, base, symbol) == pytest.approx(37.5, rel=1e-9)


SPELLINGS = {
    "mca": ["m.c.a.", "M.C.A", "m c.a.", "mH2O", "m H₂O", "metros de coluna de água", "m of water"],
    "kgf/cm²": ["kgf/cm2", "kg/cm²", "kgf cm-2", "Kgf.cm⁻²", "kgf_cm2"],
    "L/h": [
        "l/h",
        "LPH",
        "L h-1",
        "L·h⁻¹",
        "L h–1",
        "lit/hr",
        "l.h^-1",
        "l / hr",
        "litros por hora",
        "lts/h",
        "liters per hour",
    ],
    "m³/h": ["m3/h", "m^3/h", "m3 h-1", "m3h"],
    "mL/s": ["ml/s", "cm³/s", "ml/seg", "mlps"],
    "gpm": ["GPM", "gal/min", "gallons per minute"],
    "in": ["inches", "pol.", '"'],
    "kPa": ["kPag", "kN/m²"],
    "mm/h": ["L/m²/h", "L m-2 h-1"],
    "mm": ["L/m²", "milímetros"],
    "°C": ["ºC", "degC", "℃"],
}


@pytest.mark.parametrize(("spelling", "symbol"), [(one, symbol) for symbol, some in SPELLINGS.items() for one in some])
def test_units_as_labs_spell_them(spelling, symbol):
    assert find_unit(spelling).symbol == symbol


def test_a_length_is_a_head_of_water_only_where_a_pressure_is_wanted():
    assert convert(10, "m", "kPa") == pytest.approx(98.0665)
    assert find_unit("m").dimension == "length" and find_unit("mm", like="kPa") is None


@pytest.mark.parametrize("spelling", ["kpas", "L/h", ""])
def test_a_wrong_unit_lists_the_right_ones(spelling):
    with pytest.raises(InputError, match="Use one of: kPa"):
        convert(1, spelling, "kPa")
