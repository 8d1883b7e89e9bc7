"""Reading a table by the columns that are wanted from it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from analysis.errors import InputError
from bench.tables.blocks import Block
from bench.tables.cells import NUMBER, TEXT, VALUES
from bench.tables.choices import NO_CHOICES, Choices
from bench.tables.files import open_sheets
from bench.tables.matching import Request
from bench.tables.refusals import without_options
from bench.tables.search import blocks_of, find_layout
from bench.tables.sheet import Sheet
from bench.tables.table import FileTable
from protocols.parameters import FileColumn, Row


def read_table(
    path: Path | str, columns: Sequence[FileColumn], choices: Choices = NO_CHOICES, *, wide: Sequence[str] = ()
) -> FileTable:
    """`wide` names the columns that the file may spread over one for each specimen or repetition."""
    return table_in(open_sheets(Path(path), choices), columns, choices, wide)


def table_in(
    sheets: Sequence[Sheet], columns: Sequence[FileColumn], choices: Choices, wide: Sequence[str] = ()
) -> FileTable:
    names = {column.name for column in columns}
    own = replace(choices, columns={name: header for name, header in choices.columns.items() if name in names})
    return FileTable(find_layout(sheets, Request(columns, own, [name for name in wide if name in names])))


def read_rows(path: Path | str, columns: Sequence[FileColumn]) -> list[Row]:
    """A list such as one of specimens, as plain data. A required column may have no blanks."""
    with without_options():
        table = read_table(Path(path).expanduser(), columns)
        values = {column.name: _plain_values(table, column) for column in columns}
    return [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]


def numeric_headers(sheets: Sequence[Sheet]) -> list[str]:
    """The headers over numbers, in the largest table."""
    sheets = [*sheets, *(sheet.under_its_header() for sheet in sheets if sheet.above)]
    blocks = [block for sheet in sheets for block in blocks_of(sheet) if block.first_rows]
    best = max(blocks, key=lambda block: len(_headed_numbers(block)) * _rows_like_first(block), default=None)
    if best is None or not _headed_numbers(best):
        raise InputError(f"{sheets[0].title} has no columns of numbers under a header. Add a row of headers.")
    return [best.headings[column].text for column in _headed_numbers(best)]


def _headed_numbers(block: Block) -> list[int]:
    kinds = block.sheet.kinds
    if not any(kind in VALUES for kind in kinds[block.first_rows[0]]) or NUMBER in kinds[block.row]:
        return []
    return [
        column for column in block.columns if kinds[block.row][column] == TEXT and block.share_of_numbers(column) > 0.5
    ]


def _rows_like_first(block: Block) -> int:
    kinds = block.sheet.kinds
    return sum(kinds[row] == kinds[block.first_rows[0]] for row in block.first_rows)


def _plain_values(table: FileTable, column: FileColumn) -> list[float | str | None]:
    if column.name not in table:
        return [None] * len(table)
    values: list[float | str | None]
    if column.unit is None:
        values = [text or None for text in table.texts(column.name)]
    else:
        values = [None if math.isnan(value) else float(f"{value:.13g}") for value in table.numbers(column.name)]
    if column.required and None in values:
        raise InputError(f"{table.place(column.name, values.index(None))}: the {column.name} is missing. Fill it in.")
    return values
