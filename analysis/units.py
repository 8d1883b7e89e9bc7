"""Units as labs spell them, and conversion between them.

The table is closed on purpose: a general unit parser takes a misspelling for some other, valid unit.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from analysis.errors import InputError

STANDARD_GRAVITY_MPS2 = 9.80665
KPA_PER_MCA = 9.80665
_KPA_PER_PSI = 6.894757293168361
_US_GALLON_L = 3.785411784


@dataclass(frozen=True)
class Unit:
    """`value * factor + offset` gives the first unit listed for the dimension."""

    symbol: str
    dimension: str
    factor: float
    offset: float = 0.0


# Each row: the symbol that is printed, its size, and other spellings.
_TABLE: dict[str, list[tuple[str, float, str]]] = {
    "pressure": [
        ("kPa", 1, "kpag kn/m2 kilopascal kilopascals"),
        ("Pa", 1e-3, ""),
        ("hPa", 0.1, ""),
        ("MPa", 1e3, ""),
        ("bar", 100, "bars barg"),
        ("mbar", 0.1, ""),
        ("psi", _KPA_PER_PSI, "psig lbf/in2 lb/in2 lb/pol2 lbf/pol2"),
        ("kgf/cm²", 98.0665, "kg/cm2 kgcm2 kgfcm2 kp/cm2"),
        ("atm", 101.325, ""),
        ("mca", KPA_PER_MCA, "mh2o mwc mwg mcda mh20 mcol.h2o mc.h2o"),
        ("cmH2O", KPA_PER_MCA / 100, "cmca"),
        ("mmH2O", KPA_PER_MCA / 1000, "mmca"),
        ("ftH2O", KPA_PER_MCA * 0.3048, "ftwc"),
        ("inH2O", KPA_PER_MCA * 0.0254, "inwc"),
        ("mmHg", 0.133322387415, ""),
        ("cmHg", 1.33322387415, ""),
        ("inHg", 3.386388640341, ""),
    ],
    "flow": [
        ("L/h", 1, "lph lh dm3/h"),
        ("L/min", 60, "lpm lmin dm3/min"),
        ("L/s", 3600, "lps ls dm3/s"),
        ("mL/s", 3.6, "mlps mls cm3/s"),
        ("mL/min", 0.06, "mlmin cm3/min"),
        ("mL/h", 1e-3, "mlh"),
        ("m³/h", 1e3, "m3h m3ph cmh"),
        ("m³/min", 6e4, "m3min"),
        ("m³/s", 3.6e6, "m3s m3ps"),
        ("gpm", _US_GALLON_L * 60, "gal/min usgpm"),
        ("gph", _US_GALLON_L, "gal/h usgph"),
    ],
    "length": [
        ("m", 1, "metre metres meter meters metro metros"),
        ("cm", 0.01, ""),
        ("mm", 1e-3, "l/m2 millimetres millimeters milimetros"),
        ("µm", 1e-6, "um"),
        ("km", 1e3, ""),
        ("in", 0.0254, 'inch inches pol polegadas pulg pulgadas "'),
        ("ft", 0.3048, "feet foot pes pies"),
    ],
    "area": [("m²", 1, ""), ("cm²", 1e-4, ""), ("mm²", 1e-6, ""), ("in²", 0.0254**2, ""), ("ha", 1e4, "")],
    "volume": [
        ("L", 1, "dm3"),
        ("mL", 1e-3, "cm3 cc millilitres milliliters mililitros"),
        ("m³", 1e3, ""),
        ("gal", _US_GALLON_L, ""),
    ],
    "speed": [
        ("m/s", 1, "mps"),
        ("m/min", 1 / 60, ""),
        ("m/h", 1 / 3600, ""),
        ("km/h", 1 / 3.6, "kph kmh"),
        ("mph", 0.44704, "mi/h"),
        ("kn", 1852 / 3600, "knot knots kt"),
        ("ft/s", 0.3048, "fps"),
        ("ft/min", 0.3048 / 60, "fpm"),
        ("ft/h", 0.3048 / 3600, ""),
        ("mm/h", 1e-3 / 3600, "mmh mmph l/m2/h l/m2h"),
        ("cm/h", 1e-2 / 3600, "cmph"),
        ("in/h", 0.0254 / 3600, "iph inh"),
        ("mm/day", 1e-3 / 86400, "mm/d mm/dia"),
    ],
    "time": [
        ("s", 1, "sec seg second seconds"),
        ("ms", 1e-3, ""),
        ("min", 60, "mins minute minutes minutos"),
        ("h", 3600, "hr hour hours hora horas"),
        ("day", 86400, "d days dia dias"),
    ],
    "mass": [("g", 1, ""), ("mg", 1e-3, ""), ("kg", 1e3, ""), ("lb", 453.59237, ""), ("oz", 28.349523125, "")],
    "temperature": [("°C", 1, "c degc celsius oc")],
    "angle": [("°", 1, "deg degree degrees graus grados")],
    "ratio": [("%", 1, "pct percent %rh"), ("fraction", 100, "fracao fraccion")],
    "frequency": [("Hz", 1, ""), ("rpm", 1 / 60, "")],
    "current": [("mA", 1, ""), ("µA", 1e-3, "ua"), ("A", 1e3, "")],
    "voltage": [("V", 1, ""), ("mV", 1e-3, "")],
    "density": [("kg/m³", 1, "kgm3"), ("g/cm³", 1e3, "g/ml kg/l")],
    "acceleration": [("m/s²", 1, "mps2")],
    "viscosity": [("m²/s", 1, "m2ps"), ("mm²/s", 1e-6, "cst")],
    "gradient": [
        ("m/m", 1, "mca/m ft/ft"),
        ("m/100m", 0.01, "mca/100m ft/100ft"),
        ("m/km", 1e-3, ""),
        ("kPa/m", 1 / KPA_PER_MCA, ""),
        ("psi/100ft", _KPA_PER_PSI / KPA_PER_MCA / 30.48, ""),
    ],
}
# A head of water is a pressure, where a pressure is what was asked for.
_HEADS = {"m": "mca", "ft": "ftH2O"}
_SPELT_OUT = [
    (re.compile(words), symbol)
    for words, symbol in (
        (r"^(?:litres?|liters?|litros?|lit|lts?\.?)(?=/|$)", "l"),
        (r"^(?:gallons?|galoes|galones)(?=/|$)", "gal"),
        (r"/(?:hr?s?|horas?|hours?)\.?$", "/h"),
        (r"/(?:minutes?|minutos?)$", "/min"),
        (r"/(?:sec|seg|seconds?|segundos?)\.?$", "/s"),
        (r"^(?:m|metros?|metres?|meters?) (?:de |of )?(?:colum?na (?:de |d')?)?(?:agua|water(?: column)?)$", "mca"),
        (r"^(?:ft|feet) (?:of )?water$", "fth2o"),
    )
]


def _plain(spelling: str) -> str:
    text = unicodedata.normalize("NFKD", spelling.replace("º", "°").replace("–", "-")).casefold()
    text = "".join(letter for letter in text if not unicodedata.combining(letter)).replace("\u2212", "-")
    text = re.sub(r"[\s._·*]*(h|s|min|d|dia|day)\^?-1$", r"/\1", text)
    text = re.sub(r"[\s._·*]+(cm|m)\^?-([123])(?=/h$|$)", r"/\1\2", text).replace("/m1", "/m")
    text = re.sub(r"[\s_]p[eo]r[\s_]|_(?=(?:h|s|min|cm2|m3)$)|\s*/\s*", "/", text)
    for words, symbol in _SPELT_OUT:
        text = words.sub(symbol, text)
    return re.sub(r"[\s._^]", "", text)


_UNITS = {
    _plain(spelling): Unit(symbol, dimension, factor)
    for dimension, rows in _TABLE.items()
    for symbol, factor, others in rows
    for spelling in (symbol, *others.split())
}
_UNITS |= dict.fromkeys(("°f", "f", "degf"), Unit("°F", "temperature", 5 / 9, -160 / 9))
_UNITS["k"] = Unit("K", "temperature", 1, -273.15)


@lru_cache(maxsize=1024)
def find_unit(spelling: str, like: str | None = None) -> Unit | None:
    """The unit so spelt, or None. With `like`, only a unit that converts to that one."""
    unit = _UNITS.get(_plain(spelling))
    if unit is None or like is None:
        return unit
    dimension = _UNITS[_plain(like)].dimension
    if dimension == "pressure" and unit.symbol in _HEADS:
        return _UNITS[_plain(_HEADS[unit.symbol])]
    return unit if unit.dimension == dimension else None


def symbols_like(unit: str) -> list[str]:
    """Every unit that converts to this one."""
    dimension = _UNITS[_plain(unit)].dimension
    return list(dict.fromkeys(other.symbol for other in _UNITS.values() if other.dimension == dimension))


@lru_cache(maxsize=1024)
def conversion(source: str, target: str) -> tuple[float, float]:
    """The factor and offset that take a value from one unit to another."""
    if source == target:
        return 1.0, 0.0
    wanted = find_unit(target)
    if wanted is None:
        raise InputError(f"'{target}' is not a unit that irribench knows.")
    given = find_unit(source, like=target)
    if given is None:
        raise InputError(
            f"'{source}' is not a unit of {wanted.dimension}. Use one of: {', '.join(symbols_like(target))}."
        )
    return given.factor / wanted.factor, (given.offset - wanted.offset) / wanted.factor


def convert(value: float, source: str, target: str) -> float:
    factor, offset = conversion(source, target)
    return value * factor + offset
