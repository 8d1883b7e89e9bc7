"""Fitting a table to the page: its type size and column widths, and where it must be split or can be folded."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from bench.display.style import Style, numeric_columns, printable
from protocols.sections import Column, Table

PAGE_WIDTH_PT = 481.0
_SIZES_PT = (9.5, 8.5, 7.5)
_PADDING_EM = 0.45
_PANEL_GAP_PT = 14.0
_MOST_PANELS, _FEWEST_PANEL_ROWS, _MOST_PANEL_ROWS = 4, 10, 24
_MOST_LINES_KEPT_TOGETHER = 25
_MOST_COLUMNS_WITH_ONE_LINE = 4
_LONGEST_WORD = 22
_ZERO_WIDTH_SPACE, _NO_BREAK_SPACE = "\u200b", "\u00a0"


def breakable(text: str, longest: int) -> str:
    """The text with unseen breaks in any word that would otherwise run off its line."""
    return re.sub(rf"\S{{{longest + 1},}}", lambda word: _ZERO_WIDTH_SPACE.join(word[0]), text)


def _width_em(text: str) -> float:
    """A slight overestimate for Libertinus Serif, whose digits are 0.465 em wide."""
    return sum(_letter_em(letter) for letter in text)


def _letter_em(letter: str) -> float:
    if letter.isdigit():
        return 0.475
    if letter in " \u00a0.,:;()/ijlftr":
        return 0.33
    if letter in "MWm%—" or letter > "\u2e7f":
        return 0.0 if letter == _ZERO_WIDTH_SPACE else 1.0
    return 0.72 if letter.isupper() else 0.55


@dataclass(frozen=True)
class _Column:
    heading: str
    cells: Sequence[str]
    numeric: bool
    least_em: float
    ample_em: float


def _column(heading: str, cells: Sequence[str], numeric: bool) -> _Column:
    if numeric:
        cells = [cell.replace(" ", _NO_BREAK_SPACE) if len(cell) < 30 and "±" in cell else cell for cell in cells]
    words = {word for text in (heading, *cells) for word in re.split(r"[ \n]", text)}
    least = max(_width_em(word[:_LONGEST_WORD] if "±" not in word else word) for word in words)
    whole = min(max(map(_width_em, set(cells)), default=0.0), 40.0)
    # Running text needs more than its longest word, and a heading reads well on two lines.
    least = max(least, min(whole, 7.0 if whole < 25 else 13.0))
    title = max(map(_width_em, heading.split("\n")))
    ample = max(least, whole, min(title, 14.0))
    cells = [cell if numeric and "±" in cell else breakable(cell, _LONGEST_WORD) for cell in cells]
    edges = 2 * _PADDING_EM + 0.1
    return _Column(breakable(heading, _LONGEST_WORD), cells, numeric, least + edges, ample + edges)


def _heading(column: Column, style: Style, *, stacked: bool) -> str:
    unit = printable(style.unit(column))
    return f"{style.words(column.title)}\n({unit})" if stacked and unit else style.heading(column)


def fitted(table: Table, style: Style) -> Iterator[dict[str, Any]]:
    """The table as one or more pieces, each of which fits the page's width."""
    columns = [
        _column(
            _heading(column, style, stacked=len(table.columns) > _MOST_COLUMNS_WITH_ONE_LINE),
            [style.cell(row[index] if index < len(row) else None, column) for row in table.rows],
            numeric,
        )
        for index, (column, numeric) in enumerate(zip(table.columns, numeric_columns(table), strict=True))
    ]
    for part in _split(columns):
        yield from _pieces(part)


def _split(columns: list[_Column]) -> list[list[_Column]]:
    """Too many columns for the smallest type go into parts, and each part repeats the first column."""
    if sum(column.least_em for column in columns) * _SIZES_PT[-1] <= PAGE_WIDTH_PT:
        return [columns] if columns else []
    room_em = PAGE_WIDTH_PT / _SIZES_PT[1] - columns[0].least_em
    needed_em = sum(column.least_em for column in columns[1:])
    share_em = needed_em / math.ceil(needed_em / room_em)
    parts, used_em = [[columns[0]]], 0.0
    for column in columns[1:]:
        if used_em and (used_em >= share_em or used_em + column.least_em > room_em):
            parts.append([columns[0]])
            used_em = 0.0
        parts[-1].append(column)
        used_em += column.least_em
    return parts


def _pieces(columns: list[_Column]) -> Iterator[dict[str, Any]]:
    rows = [list(row) for row in zip(*(column.cells for column in columns), strict=True)]
    least_em = sum(column.least_em for column in columns)
    across = int((PAGE_WIDTH_PT + _PANEL_GAP_PT) / (least_em * _SIZES_PT[1] + _PANEL_GAP_PT))
    across = min(across, _MOST_PANELS, len(rows) // _FEWEST_PANEL_ROWS)
    one_line_rows = all(
        _width_em(cell) < column.least_em and "\n" not in cell for column in columns for cell in set(column.cells)
    )
    if across < 2 or not one_line_rows:
        size_pt = next((size for size in _SIZES_PT if least_em * size <= PAGE_WIDTH_PT), _SIZES_PT[-1])
        lines = sum(max(1 + cell.count("\n") + len(cell) // 30 for cell in row) for row in rows)
        yield _piece(columns, size_pt, PAGE_WIDTH_PT, [rows]) | {"breakable": lines > _MOST_LINES_KEPT_TOGETHER}
        return
    # A long, narrow table is folded into panels side by side, two such pieces to a page.
    width_pt = PAGE_WIDTH_PT / across - _PANEL_GAP_PT
    step = across * _MOST_PANEL_ROWS
    for start in range(0, len(rows), step):
        folded = rows[start : start + step]
        height = math.ceil(len(folded) / across)
        panels = [folded[top : top + height] for top in range(0, len(folded), height)]
        yield _piece(columns, _SIZES_PT[1], width_pt, panels) | {"breakable": False}


def _spread(columns: list[_Column], spare_em: float) -> list[float]:
    """Most of the spare room goes to the widest column of text, so that tables of one kind line up."""
    widest = max((column for column in columns if not column.numeric), key=lambda one: one.ample_em, default=None)
    each_em = spare_em / len(columns)
    if widest is not None and widest.ample_em > 12:
        each_em = min(each_em, 2.5)
    return [column.ample_em + each_em + (spare_em - each_em * len(columns)) * (column is widest) for column in columns]


def _piece(columns: list[_Column], size_pt: float, room_pt: float, panels: list[list[list[str]]]) -> dict[str, Any]:
    least_em, ample_em = sum(column.least_em for column in columns), sum(column.ample_em for column in columns)
    room_em = room_pt / size_pt
    if ample_em > room_em:
        eased = (room_em - least_em) / (ample_em - least_em) if ample_em > least_em else 0.0
        widths_em = [column.least_em + eased * (column.ample_em - column.least_em) for column in columns]
    else:
        widths_em = _spread(columns, room_em - ample_em)
    # Text that follows a column of numbers would otherwise touch them.
    indents_em = [
        _PADDING_EM + (min(1.5, max(0.0, width - column.least_em)) if before.numeric and not column.numeric else 0.0)
        for before, column, width in zip([columns[0], *columns], columns, widths_em, strict=False)
    ]
    return {
        "kind": "table",
        "headings": [column.heading for column in columns],
        "numeric": [column.numeric for column in columns],
        "widths": [width * size_pt for width in widths_em],
        "indents": [indent * size_pt for indent in indents_em],
        "size": size_pt,
        "padding": _PADDING_EM * size_pt,
        "panels": panels,
    }
