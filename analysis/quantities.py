"""Numbers, quantities and lists as people type them: `1,5 bar`, `100kPa,150kPa`, `6psi:30psi:2psi`."""

import math
import re

from analysis.errors import InputError
from analysis.units import conversion, convert

MOST_LIST_ITEMS = 10_000
_QUANTITY = re.compile(r"([-+]?[0-9.,]*[0-9][.,]?(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.DOTALL)
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
# A comma parts items unless it stands between digits; a digit that ends a unit (kgf/cm2, mH2O) is no number's.
_ITEM_BREAK = re.compile(r";|(?<![0-9]),|,(?![0-9])|(?<=[a-df-zA-DF-Z][23]),")


def parse_number(text: str) -> float:
    """A number with a decimal point or comma. `1,234` could be either of two numbers, and is refused."""
    text = text.strip().replace("−", "-")
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        raise InputError(f"'{text}' is ambiguous. Write {text.replace(',', '.')} or {text.replace(',', '')}.")
    try:
        value = float(text.replace(",", ".")) if "_" not in text else math.nan
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"'{text}' is not a number. Write it like 12.5 or 12,5.")
    return value


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit's spelling, which may be empty."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        raise InputError(f"'{text.strip()}' does not start with a number.")
    return parse_number(match[1]), match[2]


def parse_quantity(text: str, unit: str, *, assume: str | None = None) -> float:
    """The value in `unit`. A bare number is refused unless `assume` names the unit that the user was shown."""
    value, spelling = split_quantity(text)
    if not unit:
        if spelling:
            raise InputError(f"'{text.strip()}' should be a plain number, with no unit.")
        return value
    spelling = spelling or assume or ("°" if unit == "°" else "")
    if not spelling:
        raise InputError(f"'{text.strip()}' has no unit. Write it like {text.strip()}{unit}.")
    return _tidy(convert(value, spelling, unit))


def parse_quantities(text: str, unit: str) -> list[float]:
    """A list, parted by commas or semicolons, whose items are quantities or ranges `start:stop:step`."""
    values: list[float] = []
    for item in filter(None, map(str.strip, _ITEM_BREAK.split(text))):
        if unit and (re.match(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", item) or re.match(r"[0-9.]+,[0-9]+[.,]", item)):
            raise InputError(
                f"'{item}' is ambiguous. Give every item its unit (100{unit},150{unit}), or use a decimal point."
            )
        values += _parse_range(item, unit) if ":" in item else [parse_quantity(item, unit)]
        if len(values) > MOST_LIST_ITEMS:
            raise InputError(f"The list has more than {MOST_LIST_ITEMS} items. Shorten it.")
    if not values:
        raise InputError("The list is empty. Give at least one value.")
    return values


def _parse_range(text: str, unit: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"'{text}' is not a range. Write start:stop:step, like 10{unit}:50{unit}:10{unit}.")
    start, stop, step = (parse_quantity(part, unit) for part in parts)
    if unit:
        step -= conversion(split_quantity(parts[2])[1] or unit, unit)[1]
    if step == 0:
        raise InputError(f"The step of '{text}' is zero. Give a step above zero.")
    steps = abs((stop - start) / step)
    if steps > MOST_LIST_ITEMS:
        raise InputError(f"'{text}' has more than {MOST_LIST_ITEMS} steps. Use a larger step.")
    step = math.copysign(step, stop - start)
    return [_tidy(start + index * step) for index in range(math.floor(steps + 1e-6) + 1)]


def _tidy(value: float) -> float:
    """Drop the last bits that a conversion adds, so that 1.1 bar is 110 kPa."""
    if not math.isfinite(value):
        raise InputError("The number is too large.")
    return float(f"{value:.13g}")
