"""The rows of data under a header: where they end, and which rows among them are not data."""

from dataclasses import dataclass, field
from itertools import pairwise

from analysis.errors import InputError
from analysis.units import find_unit
from bench.tables.cells import EMPTY, NUMBER, QUANTITY, TEXT, as_text, kind_of
from bench.tables.fields import check_fields
from bench.tables.headings import label_shape, read_heading
from bench.tables.layout import Layout
from bench.tables.summaries import is_mean_label, is_mean_of_last, is_summary_label, without_bare_summaries
from bench.tables.text_files import SPACES

_LONGEST_GROUP = 200


@dataclass
class Body:
    rows: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def rows_under(layout: Layout) -> tuple[list[int], int]:
    """The rows with something in the table's columns, up to the header of another table; and where that is."""
    sheet, block, used, numeric = layout.block.sheet, layout.block, layout.used, layout.numeric
    header = [sheet.rows[block.row][column] for column in used] if block.row >= 0 else None
    rows: list[int] = []
    for row in sheet.filled_rows(block.body, used):
        kinds = sheet.kinds_in(row, numeric)
        if rows and TEXT in kinds and not _has_value(kinds):
            is_apart = row > rows[-1] + 1 or not _has_value(sheet.kinds_in(rows[-1], numeric))
            is_repeated = [sheet.rows[row][column] for column in used] == header
            if is_repeated or (is_apart and kinds.count(TEXT) >= 2) or _names_the_columns(layout, row):
                return _without_footer(layout, rows), row
        rows.append(row)
    return rows, len(sheet.rows)


def _names_the_columns(layout: Layout, row: int) -> bool:
    cells = (as_text(layout.block.sheet.rows[row][column]) for column in layout.numeric)
    return all(find_unit(read_heading(cell).unit) for cell in cells)


def find_body(layout: Layout) -> Body:
    sheet, numeric, body = layout.block.sheet, layout.numeric, Body()
    rows, end = rows_under(layout)
    rows = [row for row in rows if not _is_remark(layout, row)]
    summaries = _labelled_summaries(layout, rows)
    if len(summaries) == len(rows):
        # A table of means is data, but the deviations among them are not.
        summaries = [row for row in rows if not any(map(is_mean_label, map(as_text, sheet.rows[row])))]
        summaries = summaries if len(summaries) < len(rows) else []
    if summaries:
        body.notes.append(f"Left out as means or totals: {_listed(layout, summaries)}.")
    rows = sorted(set(rows) - set(summaries))
    body.rows = _without_footer(layout, rows)
    below = [*rows[len(body.rows) :], *sheet.filled_rows(end, numeric)]
    if unread := [row for row in below if _has_value(sheet.kinds_in(row, numeric))]:
        body.warnings.append(f"{sheet.title}: the numbers below the table are left out ({_listed(layout, unread)}).")
    if not body.rows:
        raise InputError(f"{sheet.title} has only remarks under its header. Give a file that has the measurements.")
    check_fields(layout, body.rows)
    body.rows = without_bare_summaries(sheet, body.rows, layout.used, body.warnings)
    return body


def _has_value(kinds: str) -> bool:
    return NUMBER in kinds or QUANTITY in kinds


def _listed(layout: Layout, rows: list[int]) -> str:
    return ", ".join(map(layout.block.sheet.row_name, rows[:5])) + (
        f" and {len(rows) - 5} more" if len(rows) > 5 else ""
    )


def _is_remark(layout: Layout, row: int) -> bool:
    sheet = layout.block.sheet
    if _has_value(sheet.kinds_in(row, layout.numeric)) and sheet.delimiter != SPACES:
        return False
    first = as_text(sheet.rows[row][layout.block.columns[0]])
    return first == "#" or first.startswith("# ") or (len(first) > 2 and not first.strip("-=_:+"))


def _labelled_summaries(layout: Layout, rows: list[int]) -> list[int]:
    """The label may stand in a column that is read or that counts, or first in the row; a remark elsewhere is none."""
    sheet, summaries = layout.block.sheet, []
    read = [*layout.numeric, *(layout.single[name] for name in ("specimen", "repetition") if name in layout.single)]
    read += [column for column in layout.block.columns if layout.block.share_of_numbers(column) > 0.3]
    labels = {row: _summary_column(layout, row, read) for row in rows if TEXT in sheet.kinds[row]}
    last_of_data = next((row for row in reversed(rows) if labels.get(row) is None), -1)
    for index, row in enumerate(rows):
        if (column := labels.get(row)) is None:
            continue
        # Among the data, "média" may be the medium one of three settings: its numbers must bear it out.
        is_doubtful = column not in read and row < last_of_data and is_mean_label(as_text(sheet.rows[row][column]))
        if not is_doubtful or is_mean_of_last(sheet, row, rows[max(index - _LONGEST_GROUP, 0) : index], layout.numeric):
            summaries.append(row)
    if summaries and (column := labels[summaries[0]]) is not None:
        return _with_statistics_below(layout, rows, summaries, column)
    return summaries


def _with_statistics_below(layout: Layout, rows: list[int], summaries: list[int], column: int) -> list[int]:
    """Where the data's rows are numbered, a row under a mean that has a mere word for its label is a statistic too."""
    labels = {row: as_text(layout.block.sheet.rows[row][column]) for row in rows}
    usual = {label_shape(labels[row]) for row in rows if row < summaries[0]}
    found = set(summaries)
    if len(usual) == 1 and "#" in min(usual):
        for above, row in pairwise(rows):
            label = labels[row]
            is_word = kind_of(label) == TEXT and not label[-1].isdigit() and label_shape(label) not in usual
            if above in found and is_word and label not in (labels.get(row - 1), labels.get(row + 1)):
                found.add(row)
    return sorted(found)


def _summary_column(layout: Layout, row: int, read: list[int]) -> int | None:
    cells, kinds = layout.block.sheet.rows[row], layout.block.sheet.kinds[row]
    first = next(column for column in layout.block.columns if kinds[column] != EMPTY)
    texts = (column for column in (*read, first) if kinds[column] == TEXT)
    return next((column for column in texts if is_summary_label(as_text(cells[column]))), None)


def _without_footer(layout: Layout, rows: list[int]) -> list[int]:
    """Remarks under the table: text alone, or a label with a number that stands apart from the data."""
    sheet, numeric = layout.block.sheet, layout.numeric
    if not numeric:
        return rows
    end = len(rows)
    while end and TEXT in sheet.kinds_in(rows[end - 1], numeric):
        end -= 1
    # One word under the numbers may be a slip, but several are results, such as K, x and R².
    firsts = [as_text(sheet.rows[row][numeric[0]]) for row in rows[end:]]
    are_results = end > 0 and len(firsts) > 1 and all(first[:1].isalpha() for first in firsts)
    for index in range(max(end, 1), len(rows)):
        cells = [as_text(sheet.rows[rows[index]][column]) for column in numeric]
        is_apart = rows[index] > rows[index - 1] + 1 or any(cell.endswith((":", "=")) for cell in cells)
        is_labelled = sheet.kinds[rows[index]][numeric[0]] == TEXT
        if (
            ((is_apart or are_results) and is_labelled)
            or not _has_value(sheet.kinds_in(rows[index], numeric))
            or _is_prose(layout, rows[index])
        ):
            rows = rows[:index]
            break
    # Results such as K and x, whose names stand in the column of labels.
    end = len(rows)
    while end > 1 and len(numeric) > 2 and sheet.kinds_in(rows[end - 1], numeric).rstrip(EMPTY) == NUMBER:
        end -= 1
    if end < len(rows) and rows[end] > rows[end - 1] + 1 and TEXT in sheet.kinds[rows[end]]:
        rows = rows[:end]
    # A closing remark in the column of labels.
    while len(rows) > 1 and rows[-1] > rows[-2] + 1 and not sheet.kinds_in(rows[-1], numeric).strip(EMPTY):
        rows = rows[:-1]
    return rows


def _is_prose(layout: Layout, row: int) -> bool:
    sheet = layout.block.sheet
    return sheet.delimiter == SPACES and sheet.kinds[row].count(TEXT) > sheet.kinds[row].count(NUMBER)
