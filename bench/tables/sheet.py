"""A grid of cells that knows their addresses, whatever kind of file it came from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from sys import intern

from analysis.errors import InputError
from bench.tables.cells import EMPTY, NUMBER, Cell, kind_of

Address = tuple[int, int]
_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,7})?:([A-Z]{1,3})([1-9][0-9]{0,7})?")


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


@dataclass(frozen=True)
class Addresses:
    """Each of `columns` in each of `rows`, row by row. A list of them all would outweigh the cells."""

    rows: Sequence[int]
    columns: Sequence[int]

    def __len__(self) -> int:
        return len(self.rows) * len(self.columns)

    def __iter__(self) -> Iterator[Address]:
        return product(self.rows, self.columns)

    def __getitem__(self, index: int) -> Address:
        row, column = divmod(index, len(self.columns))
        return self.rows[row], self.columns[column]


@dataclass(frozen=True)
class Sheet:
    """`rows` are all of one width, and start at the file's row `top` and column `left`, counted from 0.

    A text file has its `delimiter`, and the number of `fields` that each line really had. A sheet that was
    cropped keeps the rows `above` it.
    """

    file: str
    name: str
    rows: Sequence[Sequence[Cell]]
    top: int = 0
    left: int = 0
    delimiter: str = ""
    fields: Sequence[int] = ()
    above: Sequence[Sequence[Cell]] = ()
    turned: bool = False
    hides_percent: bool = False
    notes: tuple[str, ...] = ()

    @cached_property
    def kinds(self) -> list[str]:
        return [intern("".join(map(kind_of, row))) for row in self.rows]

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @property
    def title(self) -> str:
        return f"{self.file}, sheet '{self.name}'" if self.name else self.file

    def address(self, row: int, column: int) -> str:
        if self.turned:
            row, column = column, row
        return f"{column_letters(self.left + column)}{self.top + row + 1}"

    def place(self, row: int, column: int) -> str:
        return f"{self.title}, cell {self.address(row, column)}"

    def span(self, rows: Sequence[int], columns: Sequence[int]) -> str:
        return f"{self.address(rows[0], columns[0])}:{self.address(rows[-1], columns[-1])}"

    def row_name(self, row: int) -> str:
        return f"column {column_letters(self.left + row)}" if self.turned else f"row {self.top + row + 1}"

    def column_key(self, column: int) -> str:
        """What `--column` calls this column."""
        return str(self.top + column + 1) if self.turned else column_letters(self.left + column)

    def kinds_in(self, row: int, columns: Sequence[int]) -> str:
        kinds = self.kinds[row]
        return "".join([kinds[column] for column in columns])

    def filled_rows(self, start: int, columns: Sequence[int]) -> Iterator[int]:
        """The rows from `start` on that have something in these columns."""
        return (row for row in range(start, len(self.rows)) if self.kinds_in(row, columns).strip(EMPTY))

    def turn(self) -> "Sheet":
        """Rows as columns, for a table that runs across the page."""
        return replace(self, rows=list(zip(*self.rows, strict=True)), fields=(), turned=not self.turned)

    def crop(self, cells: str) -> "Sheet":
        match = _RANGE.fullmatch(cells.upper().replace("$", "").replace(" ", ""))
        if match is None:
            raise InputError(f"--cells {cells} is not a range of cells. Write it like C5:D162.")
        left, right = sorted(column_index(letters) - self.left for letters in (match[1], match[3]))
        top, bottom = sorted((int(match[2] or 1) - 1 - self.top, int(match[4] or 10**8) - 1 - self.top))
        rows, columns = slice(max(top, 0), max(bottom + 1, 0)), slice(max(left, 0), max(right + 1, 0))
        return replace(
            self,
            rows=[row[columns] for row in self.rows[rows]],
            above=[row[columns] for row in self.rows[: rows.start]],
            top=self.top + rows.start,
            left=self.left + columns.start,
            fields=[count - columns.start for count in self.fields[rows]],
        )

    def under_its_header(self) -> "Sheet":
        """A range of data with the nearest rows of text above it put back, and the data in between left blank."""
        blank: Sequence[Cell] = [""] * self.width
        restored = [blank] * len(self.above)
        found = False
        for index, row in reversed(list(enumerate(self.above))):
            is_text = any(row) and NUMBER not in map(kind_of, row)
            if found and not is_text:
                break
            if is_text:
                restored[index], found = row, True
        fields = [*[self.width] * len(restored), *self.fields] if self.fields else ()
        return replace(self, rows=[*restored, *self.rows], top=self.top - len(restored), fields=fields, above=())
