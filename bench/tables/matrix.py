"""A grid of catches laid out as it stood in the field, with or without coordinates along its top and side."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from analysis.units import find_unit
from bench.tables.cells import QUANTITY, TEXT, as_text
from bench.tables.choices import NO_CHOICES, Choices
from bench.tables.files import open_sheets
from bench.tables.headings import units_mentioned
from bench.tables.limits import MOST_MATRIX_CELLS
from bench.tables.matrix_frame import Frame, find_frame
from bench.tables.numbers import Cells, NumberReader, Numbers
from bench.tables.refusals import UnsettledError
from bench.tables.sheet import Addresses, Sheet

_CATCH_UNITS = ("mm", "in", "mL", "L", "mm/h", "in/h", "cm/h")
_COORDINATE_UNITS = ("m", "ft")
_CATCH_NAMES = ("catch", "depth", "volume", "rate")
MATRIX_NAMES = (*_CATCH_NAMES, "x", "y")
_SPRINKLER = re.compile(r"[x×•●○⊗]|asp\.?|aspersor|sprinkler", re.IGNORECASE)
_ABOUT_THE_CANS = re.compile("diam|diâm|diám|bocal|boquilla|nozzle|height|altura", re.IGNORECASE)


@dataclass(frozen=True)
class Matrix:
    """`values` are as written, with NaN for a blank; the first row is the top one. `xs` and `ys` are the coordinates
    along the top and the side, where the file has them."""

    values: Numbers
    unit: str | None
    xs: Numbers | None
    ys: Numbers | None
    coordinate_unit: str | None
    frame: Frame = field(repr=False)
    notes: list[str]
    warnings: list[str]

    def place(self, row: int, col: int) -> str:
        return self.frame.sheet.place(self.frame.rows[row], self.frame.columns[col])

    def taken(self) -> dict[str, object]:
        """Which cells and units were used, as plain data."""
        sheet, (height, width) = self.frame.sheet, self.values.shape
        return {
            "file": sheet.file,
            "sheet": sheet.name or None,
            "cells": sheet.span(self.frame.rows, self.frame.columns),
            "columns": {"catch": {"header": f"a matrix of {height} rows by {width} columns", "unit": self.unit}},
            "unread": [],
            "notes": self.notes,
        }


def read_matrix(path: Path | str, choices: Choices = NO_CHOICES) -> Matrix:
    return matrix_in(open_sheets(Path(path), choices), choices)


def matrix_in(sheets: Sequence[Sheet], choices: Choices) -> Matrix:
    frame = find_frame(sheets, cropped=choices.cells is not None)
    sheet, notes, warnings = frame.sheet, [*frame.sheet.notes, *frame.notes], list(frame.warnings)
    if len(frame.rows) * len(frame.columns) > MOST_MATRIX_CELLS:
        raise InputError(f"{sheet.title} has more than {MOST_MATRIX_CELLS} collectors, the limit. Give fewer.")
    sheet = _without_sprinklers(frame, notes)
    addresses = Addresses(frame.rows, frame.columns)
    reader = NumberReader(sheet, choices.decimal, lambda: (sheet.rows[row][column] for row, column in addresses), notes)
    mentioned = _units_around(frame)
    values, unit = _read(reader, addresses, _given_unit(choices, _CATCH_NAMES) or _only(mentioned, _CATCH_UNITS))
    values = values.reshape(len(frame.rows), len(frame.columns))
    _refuse_long_form(sheet, values)
    along_top = [(frame.top, column) for column in frame.columns] if frame.top is not None else []
    along_side = [(row, frame.side) for row in frame.rows] if frame.side is not None else []
    stated = _given_unit(choices, ("x", "y")) or _only(mentioned, _COORDINATE_UNITS)
    both, coordinate_unit = _read(reader, along_top + along_side, stated)
    is_measured = bool(_given_unit(choices, ("x", "y"))) or any(
        sheet.kinds[row][column] == QUANTITY for row, column in along_top + along_side
    )
    xs, ys = (_coordinates(axis, is_measured) for axis in (both[: len(along_top)], both[len(along_top) :]))
    return Matrix(values, unit, xs, ys, coordinate_unit, frame, notes, warnings)


def _without_sprinklers(frame: Frame, notes: list[str]) -> Sheet:
    """The sheet with a blank for each mark, such as X, that shows where a sprinkler stood."""
    sheet = frame.sheet
    marks = [
        (row, column)
        for row, column in Addresses([row for row in frame.rows if TEXT in sheet.kinds[row]], frame.columns)
        if _SPRINKLER.fullmatch(as_text(sheet.rows[row][column]))
    ]
    if not marks:
        return sheet
    notes.append(f"Taken as sprinklers, with no collector: {', '.join(sheet.address(*at) for at in marks[:6])}.")
    rows = [list(row) for row in sheet.rows]
    for row, column in marks:
        rows[row][column] = ""
    return replace(sheet, rows=rows)


def _read(reader: NumberReader, addresses: Cells, unit: str | None) -> tuple[Numbers, str | None]:
    parsed = reader.parse(addresses)
    own = find_unit(next(iter(parsed.units.values()), ""))
    unit = own.symbol if own and not unit else unit
    return (reader.in_one_unit(parsed, unit, addresses) if unit else parsed.values), unit


def _coordinates(headings: Numbers, is_measured: bool) -> Numbers | None:
    """Headings that only count the cans are no coordinates."""
    if not len(headings) or np.isnan(headings).any():
        return None
    counts = np.sort(headings)
    return None if not is_measured and counts[0] in (0, 1) and (np.diff(counts) == 1).all() else headings


def _units_around(frame: Frame) -> list[str]:
    sheet = frame.sheet
    rows = sheet.rows[max(frame.rows[0] - 8, 0) : frame.rows[0]]
    texts = [as_text(cell) for row in rows for cell in row[: frame.columns[-1] + 1]]
    units = (
        unit
        for text, _ in groupby(texts)
        if text and not _ABOUT_THE_CANS.search(text)
        for unit in units_mentioned(text)
    )
    return [unit.symbol for unit in map(find_unit, units) if unit]


def _only(mentioned: Sequence[str], among: Sequence[str]) -> str | None:
    found = set(mentioned) & set(among)
    return found.pop() if len(found) == 1 else None


def _given_unit(choices: Choices, names: Sequence[str]) -> str | None:
    for name in names:
        if spelling := choices.units.get(name):
            if unit := find_unit(spelling):
                return unit.symbol
            raise InputError(f"--unit {name}={spelling}: that unit is not known. Write it like mm, mL, mm/h or m.")
    return None


def _refuse_long_form(sheet: Sheet, values: Numbers) -> None:
    if values.shape[1] != 3 or len(values) < 4 or not np.isfinite(values[:, :2]).all():
        return
    first, second = (len(np.unique(values[:, axis])) for axis in (0, 1))
    if min(first, second) > 1 and len(np.unique(values[:, :2], axis=0)) == len(values) == first * second:
        raise UnsettledError(
            f"{sheet.title} looks like a list of positions and catches, not a matrix.",
            "Head its columns row, col (or x, y) and depth, or name them, as in --column row=A --column col=B "
            "--column depth=C.",
            "Lay the catches out as the collectors stand.",
        )
