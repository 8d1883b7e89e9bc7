"""Tables laid out from the rows of a result."""

from collections.abc import Mapping, Sequence
from typing import Any

from protocols.sections import Cell, Column, Table, Value
from protocols.wording import Words


def keyed_table(rows: Sequence[Mapping[str, Any]], columns: Mapping[str, Column], caption: Words = "") -> Table:
    """A column for each key that some row has a value for. `KEY_uncertainty` is shown beside its value."""
    shown = {key: column for key, column in columns.items() if any(row.get(key) not in (None, "") for row in rows)}
    return Table(list(shown.values()), [[_cell(row, key, shown[key]) for key in shown] for row in rows], caption)


def _cell(row: Mapping[str, Any], key: str, column: Column) -> Cell:
    cell: Cell = row.get(key)
    if isinstance(cell, int | float) and (uncertainty := row.get(f"{key}_uncertainty")):
        return Value(cell, column.unit, uncertainty, fixed=column.fixed)
    return cell
