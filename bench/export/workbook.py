"""A formatted XLSX workbook. Numbers keep all their digits and are only shown rounded; text is never a formula."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from bench.display.style import Style
from bench.export.data import SIMULATED
from bench.export.table import Plain
from bench.store.files import staged
from bench.tables.workbooks import DATA_SHEET_PROPERTY
from protocols.sections import Cell, Column, Facts, Note, Section, Table, Value

ROWS_IN_A_SHEET = 1_048_576
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {"align": "left"},
    "label": {"text_wrap": True, "valign": "top"},
    "title": {"bold": True, "font_size": 14},
    "section": {"bold": True, "font_size": 12, "font_color": "#1F4E79"},
    "caption": {"italic": True},
    "heading": {"bold": True, "bg_color": "#DDEBF7", "bottom": 1, "text_wrap": True, "valign": "top"},
    "warning": {"bold": True, "font_color": "#C00000"},
}
_WIDTH, _LINE_HEIGHT, _ROWS_TO_MEASURE = 16, 15, 200
_UNCERTAINTY = "± U"


@contextmanager
def workbook_at(path: Path, *, simulated: bool) -> Iterator["Book"]:
    # Rows go to disk as they are written, so that a day of readings takes no more memory than a minute's.
    with staged(path) as partial, TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            with Workbook(str(partial), {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}) as workbook:
                yield Book(workbook, simulated=simulated)
        except FileCreateError as error:
            raise error.args[0] from None


class Book:
    def __init__(self, workbook: Any, *, simulated: bool) -> None:
        self._workbook, self._simulated = workbook, simulated
        self._looks = {name: workbook.add_format(look) for name, look in _LOOKS.items()}

    def mark_data_sheet(self, name: str) -> None:
        """The sheet that `analyze` reads unless it is told otherwise."""
        self._workbook.set_custom_property(DATA_SHEET_PROPERTY, name)

    def add_rows(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Plain]]) -> None:
        """A plain table. Rows that one sheet cannot hold go on in `NAME 2`, `NAME 3`…"""
        rest = iter(rows)
        first = list(islice(rest, _ROWS_TO_MEASURE))
        rest = chain(first, rest)
        for number in count(1):
            sheet = self._sheet(name if number == 1 else f"{name} {number}")
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            for column, heading in enumerate(header):
                texts = [
                    heading,
                    *(cell for row in first for cell in row[column : column + 1] if isinstance(cell, str)),
                ]
                sheet.set_column(column, column, max(_WIDTH, min(max(map(len, texts)) + 4, 44)))
                self._text(sheet, 0, column, heading, "heading")
            last = 0
            for last, cells in enumerate(islice(rest, ROWS_IN_A_SHEET - 1), 1):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        self._text(sheet, last, column, cell)
                    elif cell is not None:
                        sheet.write_number(last, column, cell, self._looks["plain"])
            sheet.autofilter(0, 0, last, max(len(header) - 1, 0))
            following = next(rest, None)
            if following is None:
                return
            rest = chain([following], rest)

    def add_sections(self, name: str, title: str, sections: Sequence[Section], style: Style) -> None:
        sheet = self._sheet(name)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 44)
        sheet.set_column(1, 40, _WIDTH)
        rows = count()
        self._text(sheet, next(rows), 0, title, "title")
        if self._simulated:
            self._text(sheet, next(rows), 0, f"{SIMULATED}: no real item was measured.", "warning")
        for section in sections:
            blocks = [block for block in section.blocks if isinstance(block, Facts | Table | Note)]
            if blocks:
                next(rows)
                self._text(sheet, next(rows), 0, style.words(section.title), "section")
            for block in blocks:
                if isinstance(block, Note):
                    self._text(sheet, next(rows), 0, style.words(block.text), "warning" if block.warning else "caption")
                elif isinstance(block, Facts):
                    self._facts(sheet, rows, block, style)
                elif block.rows:
                    self._table(sheet, rows, block, style)

    def _sheet(self, name: str) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        if self._simulated:
            sheet.set_header(f"&C{SIMULATED}")
        return sheet

    def _facts(self, sheet: Any, rows: Iterator[int], facts: Facts, style: Style) -> None:
        for (label, cell), row in zip(facts.items, rows, strict=False):
            self._text(sheet, row, 0, style.words(label), "label")
            self._cell(sheet, row, 1, cell, None, style)
            if isinstance(cell, Value):
                self._text(sheet, row, 3 if cell.uncertainty else 2, style.unit(cell))

    def _table(self, sheet: Any, rows: Iterator[int], table: Table, style: Style) -> None:
        next(rows)
        if table.caption:
            self._text(sheet, next(rows), 0, style.words(table.caption), "caption")
        uncertain = {
            index
            for cells in table.rows
            for index, cell in enumerate(cells)
            if isinstance(cell, Value) and cell.uncertainty
        }
        places = [index + sum(other < index for other in uncertain) for index in range(len(table.columns))]
        row = next(rows)
        # LibreOffice does not make a row taller for its wrapped text.
        lines = max((len(wrap(style.heading(column), _WIDTH - 1)) for column in table.columns[1:]), default=1)
        sheet.set_row(row, _LINE_HEIGHT * max(lines, 1))
        for index, column in enumerate(table.columns):
            self._text(sheet, row, places[index], style.heading(column), "heading")
            if index in uncertain:
                self._text(sheet, row, places[index] + 1, _UNCERTAINTY, "heading")
        for cells, row in zip(table.rows, rows, strict=False):
            for cell, column, place in zip(cells, table.columns, places, strict=False):
                if isinstance(cell, Value) and cell.unit not in ("", column.unit):
                    cell = style.cell(cell, column)  # The heading does not say this cell's unit.
                self._cell(sheet, row, place, cell, column, style)

    def _cell(self, sheet: Any, row: int, place: int, cell: Cell, column: Column | None, style: Style) -> None:
        """An uncertainty goes in the next cell to the right."""
        if isinstance(cell, bool) or not isinstance(cell, Value | int | float):
            self._text(sheet, row, place, "" if cell is None else style.cell(cell))
            return
        value = cell if isinstance(cell, Value) else Value(cell)
        measure = column or value
        if value.value is None or not math.isfinite(value.value):
            return
        pattern = _number_pattern(style.cell(cell, column))
        sheet.write_number(row, place, style.converted(value.value, measure), self._number_look(pattern))
        if value.uncertainty and math.isfinite(value.uncertainty):
            spread = style.converted(value.uncertainty, measure, difference=True)
            sheet.write_number(row, place + 1, spread, self._number_look(f'"± "{pattern}'))

    def _number_look(self, pattern: str) -> Any:
        if pattern not in self._looks:
            self._looks[pattern] = self._workbook.add_format({"num_format": pattern, "align": "left"})
        return self._looks[pattern]

    def _text(self, sheet: Any, row: int, column: int, text: str, look: str = "plain") -> None:
        if text:
            # XlsxWriter takes text between these tags for ready-made XML.
            sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, self._looks[look])


def _number_pattern(shown: str) -> str:
    """The spreadsheet format that shows a number as the report does."""
    decimals = re.match(r"\(?-?\d+(?:[.,](\d+))?", shown)
    places = len(decimals[1] or "") if decimals else 0
    return ("0." + "0" * places).rstrip(".") + ("E+00" if re.search(r"[\d)]e-?\d", shown) else "")
