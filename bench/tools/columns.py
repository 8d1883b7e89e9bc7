"""A table's columns as plain lists, with every impossible value refused by its cell."""

import math
from collections.abc import Sequence

from analysis.errors import InputError
from bench.tables.table import FileTable
from bench.tools.inputs import Inputs
from protocols.parameters import FileColumn

# No measurement comes near these in any unit, and beyond them squares and powers overflow.
_SMALLEST, _LARGEST = 1e-12, 1e12


def first_table(inputs: Inputs, path: str | None, *ways: tuple[Sequence[FileColumn], Sequence[str]]) -> FileTable:
    """The table by the first of these (columns, wide) that the file fits. If none does, the first one's refusal."""
    refusals = []
    for columns, wide in ways:
        try:
            return inputs.table(columns, wide, path)
        except InputError as refusal:
            refusals.append(refusal)
    raise refusals[0]


def labels(table: FileTable, name: str, *, complete: bool = True) -> list[str]:
    """A blank among names may mean "as above" or "none", so a column that must be `complete` is refused for one."""
    if name not in table:
        return [""] * len(table)
    if "" in (texts := table.texts(name)) and complete:
        raise InputError(f"{table.place(name, texts.index(''))}: the {name} is missing. Write it on every row.")
    return texts


def labels_filled_down(table: FileTable, name: str) -> list[str]:
    """A column of names, where a blank goes on with the name above it."""
    above = ""
    return [above := label or above for label in labels(table, name, complete=False)]


def checked(
    table: FileTable,
    name: str,
    *,
    zero_allowed: bool = False,
    within: tuple[float, float] | None = None,
    complete: bool = False,
    otherwise: float | None = None,
) -> list[float | None]:
    """The values, each above zero or else `within`. A blank or absent one is `otherwise`.

    A column that must be `complete` may be absent, but may not have blanks.
    """
    if name not in table:
        return [otherwise] * len(table)
    values: list[float | None] = []
    for index, value in enumerate(table.numbers(name).tolist()):
        problem = _problem(value, zero_allowed, within) if not math.isnan(value) else "is missing" * complete
        if problem:
            raise InputError(f"{table.place(name, index)}: the {name.replace('_', ' ')} {problem}. Correct it.")
        values.append(otherwise if math.isnan(value) else value)
    return values


def _problem(value: float, zero_allowed: bool, within: tuple[float, float] | None) -> str:
    if within:
        return "" if within[0] <= value <= within[1] else f"is outside {within[0]:g} to {within[1]:g}"
    if value < 0 or (value == 0 and not zero_allowed):
        return "cannot be negative" if zero_allowed else "must be above zero"
    return "is beyond any real measurement" if value and not _SMALLEST < value < _LARGEST else ""
