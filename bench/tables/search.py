"""Finds the one table that has the wanted columns, or says why it cannot."""

from collections.abc import Iterator, Sequence

from bench.tables.blocks import Block, block_at, block_without_header, header_rows, side_by_side
from bench.tables.body import rows_under
from bench.tables.cells import NUMBER, TEXT
from bench.tables.layout import Layout, arrange
from bench.tables.matching import Request
from bench.tables.refusals import ALONE, UnsettledError
from bench.tables.sheet import Sheet

_MOST_TABLES, _MOST_LISTED = 6, 30
_WIDEST_TO_TURN = 200


class NoTableError(UnsettledError):
    """No header has all the wanted columns."""


def find_layout(sheets: Sequence[Sheet], request: Request) -> Layout:
    nearest: list[Layout] = []
    for readings in _readings(sheets):
        tables = []
        for sheet in readings:
            for layout in _layouts(sheet, request):
                if layout.is_table and not _runs_the_other_way(layout):
                    tables.append(layout)
                elif readings is sheets:
                    nearest = [max([*nearest, layout], key=_nearness)]
                if len(tables) >= _MOST_TABLES:
                    break
        if tables:
            return _only(tables)
    sheet = sheets[0]
    if len(sheets) == 1 and (bare := arrange(block_without_header(sheet), request)).is_table:
        return _only([bare])
    raise _not_found(nearest[0], several_sheets=len(sheets) > 1)


def blocks_of(sheet: Sheet) -> Iterator[Block]:
    for row in header_rows(sheet):
        yield block_at(sheet, row, range(sheet.width))


def _readings(sheets: Sequence[Sheet]) -> Iterator[Sequence[Sheet]]:
    yield sheets
    yield [sheet.under_its_header() for sheet in sheets if sheet.above]
    yield [sheet.turn() for sheet in sheets if len(sheet.rows) <= _WIDEST_TO_TURN]


def _runs_the_other_way(layout: Layout) -> bool:
    """Any list can pass for a wide table: turned on its side, or with words where its numbers should be."""
    block, spread = layout.block, layout.spread
    if spread is None or (spread.key and block.sheet.turned):
        return spread is not None
    return any(
        {block.sheet.kinds[row][column] for row in block.first_rows} == {TEXT}
        for name, column in layout.single.items()
        if column in layout.numeric and (spread.key or layout.request.column(name).required)
    )


def _layouts(sheet: Sheet, request: Request) -> Iterator[Layout]:
    """Each reading of each possible header. No header is looked for among the data of a table already found."""
    found: list[tuple[int, set[int]]] = []
    for row in header_rows(sheet):
        for layout in _layouts_at(sheet, row, request):
            if layout.is_table:
                if any(row < end and columns.intersection(layout.used) for end, columns in found):
                    continue
                found.append((rows_under(layout)[1], set(layout.used)))
            yield layout


def _layouts_at(sheet: Sheet, row: int, request: Request) -> list[Layout]:
    runs = side_by_side(sheet, row)
    apart = [arrange(block_at(sheet, row, run), request) for run in runs] if len(runs) > 1 else []
    tables = [layout for layout in apart if layout.is_table]
    if len(tables) > 1:
        return tables
    if tables:
        # Columns beyond an empty one belong to the table only if they fill the same rows.
        rows = rows_under(tables[0])[0]
        runs = [
            layout.block.columns
            for layout in apart
            if layout is tables[0]
            or (_fills(sheet, layout.block.columns, rows) and not _begins_anew(layout, tables[0]))
        ]
    whole = arrange(block_at(sheet, row, [column for run in runs for column in run]), request)
    return [whole] if whole.is_table or not tables else tables


def _begins_anew(beside: Layout, table: Layout) -> bool:
    """Several columns that repeat one of the table's, or that follow it with labels of their own."""
    columns = beside.block.columns
    has_own_labels = columns[0] > table.used[0] and not beside.block.share_of_numbers(columns[0])
    repeats = any(
        column.required
        and column.name in beside.single
        and column.name in table.single
        and column.name not in table.request.wide
        for column in table.request.columns
    )
    return len(columns) > 1 and (has_own_labels or repeats)


def _fills(sheet: Sheet, columns: Sequence[int], rows: Sequence[int]) -> bool:
    filled = set(sheet.filled_rows(rows[0], columns))
    return len(filled.intersection(rows)) > 0.8 * len(rows) and rows[-1] + 1 not in filled


def _only(tables: list[Layout]) -> Layout:
    sheets = list(dict.fromkeys(layout.block.sheet.name for layout in tables))
    sheet = tables[0].block.sheet
    if len(sheets) > 1:
        raise UnsettledError(
            f"{sheet.file} has such a table on more than one sheet ({', '.join(sheets)}).",
            f'Choose one, as in --sheet "{sheets[0]}".',
            ALONE,
        )
    if len(tables) > 1:
        spans = [sheet.span([layout.block.row, *rows_under(layout)[0]], layout.block.columns) for layout in tables]
        raise UnsettledError(
            f"{sheet.title} holds more than one such table ({', '.join(spans)}).",
            f"Choose one, as in --cells {spans[0]}.",
            ALONE,
        )
    if tables[0].doubts:
        raise tables[0].doubts[0]
    return tables[0]


def _nearness(layout: Layout) -> tuple[int, int]:
    block = layout.block
    kinds = block.sheet.kinds
    headed = sum(
        kinds[block.row][column] == TEXT and kinds[row][column] == NUMBER
        for row in block.first_rows[:1]
        for column in block.columns
    )
    return len(layout.single) + headed, sum(bool(heading.text) for heading in block.headings.values())


def _not_found(layout: Layout, *, several_sheets: bool) -> NoTableError:
    block, sheet = layout.block, layout.block.sheet
    if not layout.missing:
        place = sheet.place(min([*block.first_rows[:1], block.body]), layout.used[0])
        cure = "Give a file that has the measurements."
        return NoTableError(f"{place}: there are no numbers under the header.", cure, cure)
    wanted = layout.missing[0]
    name = wanted.split(" or ")[0]
    headings = [heading.text[:60] for heading in block.headings.values() if heading.words or heading.unit]
    unit = layout.request.column(name).unit
    in_file = f"Head its column '{name.replace('_', ' ')}{f' ({unit})' if unit else ''}'."
    if not headings:
        return NoTableError(
            f"{sheet.title} has no header that names the {wanted}.",
            f"Add one, or give each column's letter and unit, as in --column {name}=A --unit {name}={unit or 'UNIT'}.",
            in_file,
        )
    chosen = layout.request.choices.columns.get(name)
    lacks = f"no column '{chosen}'" if chosen else f"no column for the {wanted.replace('_', ' ')}"
    found = ", ".join(f"'{text}'" for text in headings[:_MOST_LISTED]) + "…" * (len(headings) > _MOST_LISTED)
    cure = "Check the name" if chosen == name else f"Name it with --column {name}=HEADER"
    return NoTableError(
        f"{sheet.title} has {lacks}; {sheet.row_name(block.row)} has {found}.",
        f"{cure}{', or choose another --sheet' * several_sheets}.",
        in_file,
    )
