"""A table as a CSV file, unrounded, in either number style."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from analysis.errors import InputError
from analysis.units import convert
from bench.display.style import Style
from bench.export.data import with_constants
from bench.store.files import staged
from bench.tables.cells import guard_formula
from bench.tables.choices import DecimalMark
from protocols.sections import Cell, Column, Table, Value

Plain = str | float | None
_STYLE = Style()


def write_table(path: Path, table: Table, *, simulated: bool, decimal: DecimalMark = "point") -> None:
    """One table in a file of its own, CSV or XLSX by the ending."""
    table = with_constants(table, simulated=simulated)
    if path.suffix.lower() == ".csv":
        write_csv(path, headings(table), plain_rows(table), decimal)
    elif path.suffix.lower() == ".xlsx":
        from bench.export.workbook import workbook_at

        with workbook_at(path, simulated=simulated) as book:
            book.add_rows("Table", headings(table), plain_rows(table))
    else:
        raise InputError(f"{path} has no ending that a table can be saved as. Use .csv or .xlsx.")


def headings(table: Table) -> list[str]:
    return [_STYLE.heading(column) for column in table.columns]


def plain_rows(table: Table) -> Iterator[list[Plain]]:
    for row in table.rows:
        yield [_plain(cell, column) for cell, column in zip(row, table.columns, strict=False)]


def _plain(cell: Cell, column: Column) -> Plain:
    if isinstance(cell, Value):
        has_own_unit = cell.value is not None and cell.unit and column.unit
        cell = convert(cell.value or 0, cell.unit, column.unit) if has_own_unit else cell.value
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell if math.isfinite(cell) else None
    return None if cell is None else _STYLE.cell(cell)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Plain]], decimal: DecimalMark) -> None:
    """With a byte-order mark, without which Excel garbles accents."""
    delimiter = ";" if decimal == "comma" else ","
    with staged(path) as partial, partial.open("w", encoding="utf-8-sig", errors="replace", newline="\r\n") as file:
        file.write(delimiter.join(map(_quoted, header)) + "\n")
        file.writelines(delimiter.join([_field(cell, decimal) for cell in row]) + "\n" for row in rows)


def _field(cell: Plain, decimal: DecimalMark) -> str:
    if cell is None or isinstance(cell, str):
        return _quoted(cell or "")
    digits = str(cell)
    if decimal == "point":
        return digits
    # A fourth decimal keeps 1,234 from being read as a thousand.
    return digits.replace(".", ",") + ("0" if digits[-4:-3] == "." and "e" not in digits else "")


def _quoted(text: str) -> str:
    """Both delimiters are quoted, whichever is in use, since a spreadsheet splits at its own locale's."""
    text = guard_formula(text)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', text) else text
