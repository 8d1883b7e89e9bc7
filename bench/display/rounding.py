"""Numbers as plain text, rounded to their uncertainty (JCGM 100:2008, 7.2.6) or to a stated precision."""

from decimal import ROUND_HALF_EVEN, Context, Decimal

UNCERTAINTY_DIGITS = 2
# Outside these powers of ten a number is easier to read with an exponent.
_PLAIN_POWERS = range(-4, 9)
_EXACT = Context(prec=700, rounding=ROUND_HALF_EVEN)


def _power(value: float, digits: int) -> int:
    """The power of ten of the first digit once rounded: 9.99 to two digits is 10, so it is 1."""
    return int(f"{value:.{digits - 1}e}".partition("e")[2])


def to_decimals(value: float, decimals: int, power: int = 0) -> str:
    """`value / 10**power` to so many places; negative places round to tens and hundreds."""
    rounded = _EXACT.quantize(Decimal(repr(value)).scaleb(-power), Decimal(1).scaleb(-decimals))
    return f"{abs(rounded) if rounded == 0 else rounded:f}"


def to_digits(value: float, digits: int) -> tuple[str, int]:
    """The figures and their power of ten, which is 0 for ordinary sizes. Whole digits are never rounded away."""
    if value == 0:
        return "0", 0
    power = _power(value, digits)
    if power in _PLAIN_POWERS:
        return to_decimals(value, max(0, digits - 1 - power)), 0
    return to_decimals(value, digits - 1, power), power


def to_uncertainty(value: float, uncertainty: float) -> tuple[str, str, int]:
    """The value and its uncertainty, both ending at the uncertainty's second digit, and their power of ten."""
    last_place = _power(uncertainty, UNCERTAINTY_DIGITS) - (UNCERTAINTY_DIGITS - 1)
    size = _power(max(abs(value), uncertainty), 15)
    power = 0 if size in _PLAIN_POWERS else size
    return to_decimals(value, power - last_place, power), to_decimals(uncertainty, power - last_place, power), power


def clock_time(seconds: float, *, with_hours: bool = False) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if with_hours or minutes >= 60 else f"{minutes}:{rest:02}"
