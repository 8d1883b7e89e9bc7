"""Places in a sheet where a table may begin: a row of headings, with its units below and its groups above."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice

from analysis.units import find_unit
from bench.tables.cells import EMPTY, MISSING, NUMBER, QUANTITY, TEXT, VALUES, as_text
from bench.tables.headings import Heading, bare_unit, corner_parts, is_unit_label, read_heading, units_mentioned
from bench.tables.numbers import likely_value
from bench.tables.sheet import Sheet

_HEADER_OVER_VALUE = (TEXT + NUMBER, TEXT + QUANTITY, QUANTITY + NUMBER)
_FIRST_ROWS, _TITLE_ROWS, _SAMPLE_ROWS = 6, 6, 30


@dataclass(frozen=True)
class Block:
    """The `headings` stand in `row`, by column, and the data begins at `body`. `groups` come from the row above."""

    sheet: Sheet
    row: int
    body: int
    headings: dict[int, Heading]
    groups: dict[int, Heading]

    @cached_property
    def columns(self) -> list[int]:
        return list(self.headings)

    @cached_property
    def first_rows(self) -> list[int]:
        return list(islice(self.sheet.filled_rows(self.body, self.columns), _SAMPLE_ROWS))

    def share_of_numbers(self, column: int) -> float:
        return sum(self.sheet.kinds[row][column] in VALUES for row in self.first_rows) / max(len(self.first_rows), 1)

    def name(self, column: int) -> str:
        """The column as a message shows it."""
        text = self.headings[column].text
        return (
            f"'{text}' ({self.sheet.address(self.row, column)})" if text else f"column {self.sheet.column_key(column)}"
        )

    def title_units(self) -> list[str]:
        """The units named in the titles above the table, and in its corner."""
        titles = [
            row[column]
            for row in self.sheet.rows[max(self.row - _TITLE_ROWS, 0) : max(self.row, 0)]
            for column in self.columns
        ]
        titles.append(self.headings[self.columns[0]].text)
        return [unit for title in titles if isinstance(title, str) and title for unit in units_mentioned(title)]


def header_rows(sheet: Sheet) -> list[int]:
    """The first few rows, and each row that has text standing over numbers, with the row before it."""
    filled = [row for row, kinds in enumerate(sheet.kinds) if kinds.strip(EMPTY)]
    first_numbers = next((row for row in filled if sheet.kinds[row].count(NUMBER) > 1), None)
    rows = {row for row in filled[:_FIRST_ROWS] if TEXT in sheet.kinds[row]} | {*filled[:1]}
    rows |= {first_numbers} if first_numbers is not None else set()
    for before, row, after in zip([*filled[:1], *filled], filled, filled[1:], strict=False):
        if _heads_numbers(sheet.kinds[before] if before < row else "", sheet.kinds[row], sheet.kinds[after]):
            rows |= {before, row}
    return sorted(rows)


@lru_cache(maxsize=256)
def _heads_numbers(before: str, kinds: str, after: str) -> bool:
    """Text amid numbers that go on from the row before is a remark, not a header."""
    for run in re.finditer(r"\S+", kinds):
        columns = range(*run.span())
        goes_on = any(kinds[column] == NUMBER == before[column : column + 1] for column in columns)
        if not goes_on and any(kinds[column] + after[column] in _HEADER_OVER_VALUE for column in columns):
            return True
    return False


def side_by_side(sheet: Sheet, row: int) -> list[list[int]]:
    """The runs of columns that empty columns part, at a header and just below it."""
    rows = [sheet.kinds[other] for other in islice(sheet.filled_rows(row, range(sheet.width)), 4)]
    used = "".join("x" if any(kinds[column] != EMPTY for kinds in rows) else " " for column in range(sheet.width))
    return [list(range(*run.span())) for run in re.finditer("x+", used)]


def block_at(sheet: Sheet, row: int, columns: Sequence[int]) -> Block:
    if _numbers_the_columns(sheet, row + 1, columns):
        row += 1
    names = {column: as_text(sheet.rows[row][column]) for column in columns}
    has_groups = row > 0 and _is_group_row(sheet, row - 1, columns)
    above = {column: as_text(sheet.rows[row - 1][column]) if has_groups else "" for column in columns}
    below = next(sheet.filled_rows(row + 1, columns), len(sheet.rows))
    units = (
        {column: as_text(sheet.rows[below][column]) for column in columns} if _is_unit_row(sheet, below, names) else {}
    )
    if sheet.kinds_in(row, columns[1:3]) == NUMBER * 2:
        stub, beside = corner_parts(names[columns[0]])
        if below == row + 1 and (shared := _shared_unit(sheet, below, columns)):
            units = dict.fromkeys(columns[1:], shared)
            if (lower := as_text(sheet.rows[below][columns[0]])) not in ("", stub):
                stub, beside = lower, stub
        names[columns[0]], above[columns[1]] = stub, beside or above[columns[1]]
    headings, groups, group = {}, {}, ""
    for column in columns:
        name = names[column] or above[column]
        heading = read_heading(name)
        unit = units.get(column, "")
        if unit != name and bare_unit(unit):
            heading = _with_unit(heading, bare_unit(unit))
        headings[column] = heading
        group = "" if above[column] == name else above[column] or group
        if group:
            groups[column] = read_heading(group)
    return Block(sheet, row, below + 1 if units else row + 1, _with_letters_marked(headings), groups)


def block_without_header(sheet: Sheet) -> Block:
    return Block(sheet, -1, 0, dict.fromkeys(range(sheet.width), read_heading("")), {})


def _with_letters_marked(headings: dict[int, Heading]) -> dict[int, Heading]:
    run: list[int] = []
    for column, heading in headings.items():
        if heading.words == (chr(ord("a") + len(run)),) and (not run or heading.unit == headings[run[0]].unit):
            run.append(column)
    return headings | {column: replace(headings[column], is_lettered=True) for column in run if len(run) > 2}


def _with_unit(heading: Heading, unit: str) -> Heading:
    named = find_unit(heading.unit)
    stated = unit if named is None or named == find_unit(unit) else f"{heading.unit} or {unit}"
    return replace(
        heading, text=heading.text if stated == heading.unit else f"{heading.text} ({unit})".strip(), unit=stated
    )


def _shared_unit(sheet: Sheet, row: int, columns: Sequence[int]) -> str:
    """That of a caption such as `Flow (L/h)`, alone under a row of numbers, with at most a label to its left."""
    if row >= len(sheet.rows) or sheet.kinds_in(row, columns[1:]).replace(EMPTY, "") != TEXT:
        return ""
    stub, *rest = (as_text(sheet.rows[row][column]) for column in columns)
    unit = read_heading("".join(rest)).unit
    return unit if find_unit(unit) and not read_heading(stub).unit else ""


def _is_group_row(sheet: Sheet, row: int, columns: Sequence[int]) -> bool:
    kinds = sheet.kinds_in(row, columns)
    return NUMBER not in kinds or EMPTY in kinds.strip(EMPTY) or kinds[0] == EMPTY


def _is_unit_row(sheet: Sheet, row: int, names: dict[int, str]) -> bool:
    if row >= len(sheet.rows) or NUMBER in sheet.kinds_in(row, list(names)):
        return False
    cells = [
        as_text(sheet.rows[row][column])
        for column, name in names.items()
        if sheet.kinds[row][column] not in (EMPTY, MISSING) and sheet.rows[row][column] != name
    ]
    # A and C are more often the first of a row of letters than amperes and degrees.
    units = sum(is_unit_label(cell) for cell in cells if not re.fullmatch("[A-KM-Z]", cell))
    # The count keeps a title from taking the header below it for its units.
    return units >= max(1, len(cells) / 2) and len(cells) <= max(1, 4 * (sum(map(bool, names.values())) - 1))


def _numbers_the_columns(sheet: Sheet, row: int, columns: Sequence[int]) -> bool:
    """Is this a second header row, such as 1, 2, 3 under a merged "Flow", and not the first row of data?"""
    if row >= len(sheet.rows):
        return False
    upper, lower = sheet.kinds_in(row - 1, columns), sheet.kinds_in(row, columns)
    first = lower.find(NUMBER)
    if first < 1 or upper[first : first + 2] != TEXT + EMPTY or lower[first : first + 2] != NUMBER * 2:
        return False
    data = next(sheet.filled_rows(row + 1, columns), row)
    numbers = [likely_value(sheet.rows[row][column]) for column in columns[first : first + 2]]
    stub_differs = sheet.kinds_in(data, columns)[:first] != lower[:first]
    merged_down = all(sheet.rows[row][column] == sheet.rows[row - 1][column] for column in columns[:first])
    return stub_differs or merged_down or numbers == [1, 2] or not upper[:first].strip(EMPTY)
