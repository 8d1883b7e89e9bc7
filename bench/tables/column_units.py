"""Where a column's unit comes from: an option, its header, or failing those the cells around it."""

from analysis.errors import InputError
from analysis.units import find_unit, symbols_like
from bench.tables.blocks import Block
from bench.tables.cells import as_text
from bench.tables.headings import bare_unit
from bench.tables.layout import Layout
from bench.tables.refusals import UnsettledError


def stated_unit(layout: Layout, name: str, column: int) -> str:
    """Its spelling, which may be unknown; "" where the file does not say."""
    block, wanted = layout.block, layout.request.column(name).unit or None
    if given := layout.request.choices.units.get(name):
        if find_unit(given, like=wanted) is None:
            known = f" Use one of: {', '.join(symbols_like(wanted))}." if wanted else ""
            raise InputError(f"--unit {name}={given}: that is not a unit of the {name}.{known}")
        return given
    if block.headings[column].unit or wanted is None:
        return block.headings[column].unit
    nearby = _units_beside(block, column)
    if layout.spread and name == layout.spread.name:
        nearby += [block.headings[other].unit for other in layout.spread.columns]
        # In a title, metres are a spacing or a height, never the values' own unit.
        nearby += [unit for unit in block.title_units() if unit not in ("m", "ft")]
    fitting = {found.symbol for unit in nearby if (found := find_unit(unit, like=wanted))}
    return fitting.pop() if len(fitting) == 1 else ""


def no_unit(layout: Layout, name: str, column: int) -> InputError:
    block, example = layout.block, layout.request.column(name).unit
    heading, words = block.headings[column], name.replace("_", " ")
    problem = f"'{heading.text or words}' has no unit"
    if heading.unit:
        problem = f"'{heading.unit}' is not a known unit for the {words}"
    cure = f"Put the unit in the header, as in '{words} ({example})'"
    return UnsettledError(
        f"{block.sheet.place(max(block.row, 0), column)}: {problem}.",
        f"{cure}, or give it with an option, as in --unit {name}={example}.",
        f"{cure}.",
    )


def _units_beside(block: Block, column: int) -> list[str]:
    """A unit alone in the cell above the header, or in every cell of the next column."""
    rows, units = block.sheet.rows, []
    if block.row > 0:
        units.append(bare_unit(as_text(rows[block.row - 1][column])))
    if column + 1 in block.headings:
        beside = {as_text(row[column + 1]) for row in rows[block.body :]} - {""}
        units += beside if len(beside) == 1 else ()
    return units
