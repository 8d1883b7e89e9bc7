"""Digits to numbers. `1,234` and `1.234` each have two readings; the cells around them may settle which."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.units import convert, find_unit
from bench.tables.cells import EMPTY, MISSING, Cell, is_formula, kind_of, split_number
from bench.tables.choices import DecimalMark
from bench.tables.refusals import UnsettledError
from bench.tables.sheet import Address, Addresses, Sheet

Numbers = NDArray[np.float64]
Cells = Addresses | Sequence[Address]
_Written = tuple[int, str]  # An index and its digits.
_TWO_READINGS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_MARKS = {"point": ".", "comma": ","}
_OTHER_MARK = {".": ",", ",": "."}
# Far above any measurement, and small enough for its squares and cubes to stay finite.
_LARGEST = 1e50


def decimal_mark(digits: str) -> str:
    """The decimal mark of a number that has only one reading; "" where it shows none."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0:
        return ""
    return _OTHER_MARK[digits[last]] if digits.count(digits[last]) > 1 else digits[last]


def to_float(digits: str, mark: str) -> float:
    plain = digits.replace(_OTHER_MARK[mark or "."], "").replace(" ", "").replace("'", "")
    return float(plain.replace(",", "."))


def likely_value(cell: Cell) -> float:
    """A first look at a cell, good enough to tell headings and totals from data. NaN where it is no number."""
    if not isinstance(cell, str):
        return cell
    number = split_number(cell)
    try:
        return to_float(number[0], decimal_mark(number[0])) if number else math.nan
    except ValueError:
        return math.nan


def _mark_shown(digits: str) -> str:
    return "" if _TWO_READINGS.fullmatch(digits) or "e" in digits else decimal_mark(digits)


@dataclass(frozen=True)
class Parsed:
    """`units` are those typed beside the numbers, by index. `gaps` are cells such as `n/a` or `#DIV/0!`."""

    values: Numbers
    units: dict[int, str]
    gaps: list[Address]


class NumberReader:
    """Reads the cells of one table. `neighbours` gives all its numeric cells, as evidence of the decimal mark."""

    def __init__(
        self, sheet: Sheet, chosen: DecimalMark | None, neighbours: Callable[[], Iterable[Cell]], notes: list[str]
    ) -> None:
        self._sheet, self._chosen, self._neighbours, self._notes = sheet, chosen, neighbours, notes

    def parse(self, addresses: Cells) -> Parsed:
        parsed = Parsed(np.full(len(addresses), np.nan), {}, [])
        doubtful: list[_Written] = []
        shown: set[str] = set()
        for index, (row, column) in enumerate(addresses):
            cell = self._sheet.rows[row][column]
            if not isinstance(cell, str):
                parsed.values[index] = cell
            elif number := split_number(cell):
                digits, unit = number
                if unit:
                    parsed.units[index] = unit
                if _TWO_READINGS.fullmatch(digits):
                    doubtful.append((index, digits))
                else:
                    parsed.values[index] = self._certain(digits, (row, column))
                    shown.add(_mark_shown(digits))
            elif kind_of(cell) == MISSING:
                parsed.gaps.append((row, column))
            elif kind_of(cell) != EMPTY:
                raise self._not_a_number((row, column))
        if doubtful:
            mark = self._settle(doubtful, shown - {""}, parsed.values, addresses)
            for index, digits in doubtful:
                parsed.values[index] = to_float(digits, mark)
        for index in np.flatnonzero(np.abs(parsed.values) > _LARGEST).tolist()[:1]:
            raise InputError(f"{self._sheet.place(*addresses[index])}: the number is too large. Correct it.")
        return parsed

    def in_one_unit(self, parsed: Parsed, unit: str, addresses: Cells) -> Numbers:
        """The values, with those that carry a unit of their own converted to `unit`."""
        values = parsed.values.copy()
        for index, spelling in parsed.units.items():
            if find_unit(spelling, like=unit) is None:
                place = self._sheet.place(*addresses[index])
                raise InputError(f"{place}: '{spelling}' does not convert to {unit}. Correct the cell.")
            values[index] = convert(values[index], spelling, unit)
        return values

    def _certain(self, digits: str, address: Address) -> float:
        mark = decimal_mark(digits)
        grouping = _OTHER_MARK.get(mark, "")
        if (
            grouping
            and grouping in digits
            and not re.match(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(\{mark}|$)", digits)
        ):
            raise self._not_a_number(address)
        return to_float(digits, mark)

    @cached_property
    def _marks_in_table(self) -> set[str]:
        numbers = (split_number(cell) for cell in self._neighbours() if isinstance(cell, str))
        return {_mark_shown(number[0]) for number in numbers if number} - {""}

    def _settle(self, doubtful: list[_Written], shown: set[str], others: Numbers, addresses: Cells) -> str:
        if self._chosen:
            return _MARKS[self._chosen]
        sure = np.abs(others[np.isfinite(others) & (others != 0)])
        marks = shown or self._marks_in_table or self._usual_marks(digits for _, digits in doubtful)
        index, digits = doubtful[0]
        if len(marks) == 1:
            (mark,) = marks
            misfits = _misfits(doubtful, mark, sure, by_column=bool(shown), delimiter=self._sheet.delimiter)
            if not misfits:
                if mark not in digits:
                    self._notes.append(
                        f"{digits} in {self._sheet.address(*addresses[index])} is read as {to_float(digits, mark):g}."
                    )
                return mark
            index, digits = misfits[0]
        raise UnsettledError(
            f"{self._sheet.place(*addresses[index])}: '{digits}' could be {to_float(digits, '.'):g} or "
            f"{to_float(digits, ','):g}.",
            "Say which with --decimal point or --decimal comma.",
            f"Write it as {digits}0 or as {digits[:-4]}{digits[-3:]}, or save the file as XLSX.",
        )

    def _usual_marks(self, doubtful: Iterable[str]) -> set[str]:
        """With no other evidence a point is a decimal point, except where semicolons suggest a decimal-comma locale."""
        return set() if self._sheet.delimiter == ";" or any("," in digits for digits in doubtful) else {"."}

    def _not_a_number(self, address: Address) -> InputError:
        cell, place = str(self._sheet.rows[address[0]][address[1]]), self._sheet.place(*address)
        if is_formula(cell):
            return InputError(
                f"{place} is a formula with no stored value. Open the file in a spreadsheet, recalculate and save it."
            )
        if re.fullmatch(r"\d{4}-\d\d-\d\d.*|\d\d?/\d\d?/\d{2,4}", cell):
            return InputError(
                f"{place} holds the date {cell}, not a number. Format the cell as a number and type it again."
            )
        return UnsettledError(
            f"{place}: '{cell[:60]}' is not a number.",
            "Correct or clear it, or leave it out with --cells.",
            "Correct or clear it.",
        )


def _misfits(doubtful: list[_Written], mark: str, sure: Numbers, *, by_column: bool, delimiter: str) -> list[_Written]:
    """Cells that `mark` would put far from the rest of their column, where the other reading would fit in."""
    if delimiter == ";" and mark == "." and not by_column:
        return [(index, digits) for index, digits in doubtful if "," in digits]
    if not len(sure):
        return []
    low, high = float(sure.min()), float(sure.max())

    def distance(digits: str, mark: str) -> float:
        value = abs(to_float(digits, mark))
        return max(low / value, value / high, 1)

    def is_misfit(digits: str) -> bool:
        # A decimal reading that the column's own cells bear out is trusted, however small.
        trusted = mark in digits and (by_column or (delimiter == "," and mark == "."))
        return not trusted and distance(digits, mark) > 10 * distance(digits, _OTHER_MARK[mark])

    if len({digits[-4] for _, digits in doubtful}) == 1:
        doubtful = [min(doubtful, key=lambda written: distance(written[1], mark))]
    return [(index, digits) for index, digits in doubtful if is_misfit(digits)]
