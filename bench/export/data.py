"""The table that an export holds. It is one plain rectangle, so that any program can read it: what belongs to the
whole run, such as its number or an option of `analyze`, is a column with the same value in every row."""

from collections.abc import Mapping
from dataclasses import replace

from bench.tables.cells import as_text, unguard_formula
from bench.tables.sheet import Sheet
from protocols.sections import Column, Table

SIMULATED = "SIMULATED"
ORIGIN, _OPTION = "Origin", "option_"


def origin_of(run: str, *, simulated: bool) -> str:
    return f"{SIMULATED} {run}".strip() if simulated else run


def with_constants(table: Table, *, run: str = "", simulated: bool, options: Mapping[str, str] | None = None) -> Table:
    origin = origin_of(run, simulated=simulated)
    constants = {ORIGIN: origin} if origin else {}
    constants |= {_OPTION + name.replace("-", "_"): text for name, text in (options or {}).items() if text}
    # A run with no points yet still says where it came from.
    rows = table.rows or [[None] * len(table.columns)]
    return replace(
        table,
        columns=[*table.columns, *map(Column, constants)],
        rows=[[*row, *[None] * (len(table.columns) - len(row)), *constants.values()] for row in rows],
    )


def is_constant(header: str) -> bool:
    return header == ORIGIN or header.startswith(_OPTION)


def carried_options(sheet: Sheet) -> dict[str, str]:
    return {name.removeprefix(_OPTION): text for name, text in _constants(sheet).items() if name.startswith(_OPTION)}


def is_marked_simulated(sheet: Sheet) -> bool:
    """The second row says so, in its origin or under a sheet's title."""
    return any(as_text(cell).startswith(SIMULATED) for row in sheet.rows[1:2] for cell in row)


def _constants(sheet: Sheet) -> dict[str, str]:
    if len(sheet.rows) < 2:
        return {}
    return {as_text(name): unguard_formula(as_text(value)) for name, value in zip(*sheet.rows[:2], strict=True)}
