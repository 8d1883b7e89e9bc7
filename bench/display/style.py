"""A language and a lab's own units: what turns a cell, a heading or an axis into text."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from analysis.units import conversion
from bench.display.rounding import to_decimals, to_digits, to_uncertainty
from protocols.sections import Axis, Cell, Column, Table, Value
from protocols.wording import Language, Text, Words, power_of_ten, say

MISSING = "–"
YES, NO = Text("yes", "sim"), Text("no", "não")
_BOUND = re.compile("[<>≤≥∞]")
# Control codes would steer a terminal, and direction overrides would reorder the text around them.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with a space in place of each code that is an instruction rather than a letter."""
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))


@dataclass(frozen=True)
class Style:
    """`units` maps an inside unit to the lab's own, as in {"kPa": "psi"}. `typeset` gives true minus signs and
    raised exponents, which not every console can show."""

    language: Language = "en"
    units: Mapping[str, str] = field(default_factory=dict)
    typeset: bool = False

    def words(self, words: Words) -> str:
        return printable(say(words, self.language))

    def unit(self, of: Value | Column | Axis) -> str:
        """The unit in which this is shown."""
        return of.unit if of.fixed else self.units.get(of.unit, of.unit)

    def converted(self, value: float, of: Value | Column | Axis, *, difference: bool = False) -> float:
        """The value in the unit shown. A `difference`, such as an uncertainty, takes no offset."""
        factor, offset = conversion(of.unit, self.unit(of))
        return float(value) * factor + (0.0 if difference else offset)

    def along(self, axis: Axis, values: Sequence[float | None], *, difference: bool = False) -> list[float]:
        """Values as an axis shows them, with NaN for the missing."""
        return [math.nan if value is None else self.converted(value, axis, difference=difference) for value in values]

    def heading(self, of: Column | Axis) -> str:
        unit = printable(self.unit(of))
        return f"{self.words(of.title)} ({unit})" if unit else self.words(of.title)

    def cell(self, cell: Cell, column: Column | None = None) -> str:
        """A cell's text. Under a column, the heading carries the unit."""
        if cell is None:
            return MISSING
        if isinstance(cell, bool):
            return self.words(YES if cell else NO)
        if isinstance(cell, str | Text):
            return self.words(cell)
        value = _under(cell, column)
        if value.value is None or not math.isfinite(value.value):
            return MISSING
        unit = "" if column and column.unit == value.unit else printable(self.unit(value))
        figures, power = self._figures(value.value, value)
        if "±" in figures and (power or unit):
            figures = f"({figures})"
        if power:
            figures += f" × {power_of_ten(power)}" if self.typeset else f"e{power}"
        return figures + unit if unit in ("", "°") else f"{figures} {unit}"

    def exact(self, number: float, unit: str) -> str:
        """A number that was chosen or typed, not computed: it is neither rounded nor converted."""
        return self.figures(f"{number:.10g}") + (unit if unit in ("", "°") else f" {unit}")

    def figures(self, plain: str) -> str:
        """Digits written with a point and a hyphen, in this language's signs."""
        if self.typeset:
            plain = plain.replace("-", "−")
        return plain.replace(".", ",") if self.language == "pt-BR" else plain

    def _figures(self, number: float, value: Value) -> tuple[str, int]:
        shown, factor = self.converted(number, value), self.converted(1.0, value, difference=True)
        power = 0
        if value.uncertainty and math.isfinite(value.uncertainty):
            middle, spread, power = to_uncertainty(shown, abs(value.uncertainty) * factor)
            plain = f"{middle} ± {spread}"
        elif value.decimals is not None:
            # One place in kPa is three in bar.
            plain = to_decimals(shown, max(0, value.decimals + math.ceil(-math.log10(factor) - 1e-9)))
        elif isinstance(number, int) and shown == number:
            plain = str(number)
        else:
            plain, power = to_digits(shown, value.digits)
        return self.figures(plain), power


def _under(cell: Value | float, column: Column | None) -> Value:
    """A number with the unit and rounding of its column, where it has none of its own."""
    if not isinstance(cell, Value):
        if column is None:
            return Value(cell)
        return Value(cell, column.unit, decimals=column.decimals, digits=column.digits, fixed=column.fixed)
    if column is None or cell.unit not in ("", column.unit):
        return cell
    if cell.decimals is None and cell.digits == Value.digits:
        cell = replace(cell, decimals=column.decimals, digits=column.digits)
    return replace(cell, unit=column.unit, fixed=column.fixed)


def numeric_columns(table: Table) -> list[bool]:
    """For each column, whether it holds mostly numbers, and so is set to the right."""
    balance = [0] * len(table.columns)
    for row in table.rows:
        for index, cell in enumerate(row):
            if isinstance(cell, str | Text | bool):
                balance[index] += 1 if _BOUND.match(str(cell)) else -(cell != "")
            elif cell is not None:
                balance[index] += 1
    return [count > 0 for count in balance]
