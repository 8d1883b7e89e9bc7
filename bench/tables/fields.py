"""A line of text with more or fewer fields than its header may have its values under the wrong headings."""

from collections.abc import Sequence

from analysis.errors import InputError
from bench.tables.cells import EMPTY, VALUES, as_text
from bench.tables.layout import Layout
from bench.tables.text_files import SPACES
from bench.tables.vocabulary import REMARKS


def check_fields(layout: Layout, rows: Sequence[int]) -> None:
    sheet, block = layout.block.sheet, layout.block
    if not sheet.fields or block.row < 0:
        return
    expected = max(sheet.fields[max(block.row - bool(block.groups), 0) : block.row + 1])
    if sheet.delimiter == SPACES:
        _check_spaced(layout, rows, sheet.fields[block.row])
        return
    # A decimal point anywhere shows that commas are only delimiters.
    may_be_split = sheet.delimiter == "," and not any(
        mark in as_text(sheet.rows[row][column]) for row in rows for column in layout.numeric for mark in ".,"
    )
    spill = _spill_column(layout) if may_be_split else None
    for row in rows:
        extra = sheet.kinds[row][expected : expected + 1]
        if extra and (extra in VALUES or (may_be_split and extra != EMPTY)):
            problem = f"has {sheet.fields[row]} fields, but the header has {expected}"
        elif spill is not None and as_text(sheet.rows[row][spill]).isdecimal():
            problem = f"has a stray number in {sheet.address(row, spill)}"
        else:
            continue
        cure = "Give every column a header."
        if sheet.delimiter == ",":
            cure = "If its commas are decimal marks too, save it with semicolons; if not, give every number a header."
        raise InputError(f"{sheet.title}, {sheet.row_name(row)} {problem}. {cure}")


def _spill_column(layout: Layout) -> int | None:
    """The column after the numbers, if it has no header or is meant for remarks: split decimals would land there."""
    column = max(layout.numeric, default=-2) + 1
    heading = layout.block.headings.get(column)
    is_chosen = bool(layout.request.choices.columns)
    return column if heading and not is_chosen and (not heading.text or REMARKS.intersection(heading.words)) else None


def _check_spaced(layout: Layout, rows: Sequence[int], expected: int) -> None:
    sheet = layout.block.sheet
    for row in rows:
        if sheet.fields[row] != expected:
            raise InputError(
                f"{sheet.title}, {sheet.row_name(row)} has {sheet.fields[row]} values under {expected} headings, and "
                "spaces cannot show which belongs where. Write NA for a missing value, or save the file as CSV."
            )
