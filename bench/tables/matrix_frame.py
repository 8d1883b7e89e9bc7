"""Which rows and columns of a sheet hold a matrix, and which are its headings, titles and totals."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from analysis.errors import InputError
from bench.tables.cells import EMPTY, MISSING, NUMBER, QUANTITY, TEXT, VALUES, as_text
from bench.tables.headings import label_shape
from bench.tables.matrix_headings import numeric_headings
from bench.tables.refusals import ALONE, UnsettledError
from bench.tables.sheet import Sheet
from bench.tables.summaries import is_summary_label, without_bare_summaries
from bench.tables.text_files import SPACES

_CATCHES_ALONE = "Copy the catches alone to a new file, laid out as the collectors stand."


class NoMatrixError(UnsettledError):
    """No numbers stand two by two, or their headings are those of a list."""


@dataclass
class Frame:
    """`top` is the row of numeric headings and `side` their column, where there are any."""

    sheet: Sheet
    rows: list[int]
    columns: list[int]
    top: int | None = None
    side: int | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def span(self) -> str:
        return self.sheet.span(self.rows, self.columns)


def find_frame(sheets: Sequence[Sheet], *, cropped: bool) -> Frame:
    frames = [frame for sheet in sheets for frame in _frames(sheet)]
    if not frames:
        raise NoMatrixError(
            f"{sheets[0].title} has no matrix of numbers, two by two or larger.",
            "Give its range with --cells; or, for a list, its column, as in --column depth=A.",
            _CATCHES_ALONE,
        )
    largest = max(len(frame.rows) * len(frame.columns) for frame in frames)
    frame, *rivals = [frame for frame in frames if len(frame.rows) * len(frame.columns) > largest / 3]
    if names := list(dict.fromkeys(rival.sheet.name for rival in rivals if rival.sheet is not frame.sheet)):
        raise UnsettledError(
            f"{frame.sheet.file} has a matrix on more than one sheet ({frame.sheet.name}, {', '.join(names)}).",
            f'Choose one, as in --sheet "{frame.sheet.name}".',
            ALONE,
        )
    if rivals:
        spans = ", ".join(each.span for each in [frame, *rivals][:6])
        raise UnsettledError(
            f"{frame.sheet.title} holds more than one matrix ({spans}).",
            f"Choose one, as in --cells {frame.span}.",
            ALONE,
        )
    frame.warnings += [
        f"{other.sheet.title}: the numbers in {other.span} are left out."
        for other in frames[:6]
        if other is not frame and other.sheet is frame.sheet
    ]
    _check_lines(frame)
    header = _text_header(frame)
    is_headed = _drop_labelled_summaries(frame, header)
    if min(len(frame.rows), len(frame.columns)) > 1:
        _take_headings(frame, header, cropped=cropped, is_headed=is_headed)
    frame.rows = without_bare_summaries(frame.sheet, frame.rows, frame.columns, frame.warnings)
    frame.columns = without_bare_summaries(frame.sheet.turn(), frame.columns, frame.rows, frame.warnings)
    if not frame.rows or not frame.columns:
        raise UnsettledError(
            f"{frame.sheet.title} has headings but no catches.", "Give their range with --cells.", _CATCHES_ALONE
        )
    _warn_of_gaps(frame)
    return frame


def _count(kinds: str) -> int:
    return kinds.count(NUMBER) + kinds.count(QUANTITY)


def _frames(sheet: Sheet) -> list[Frame]:
    """A row of text alone parts one matrix from the next; so does an empty column with other rows beyond it."""
    frames = []
    filled = [row for row, kinds in enumerate(sheet.kinds) if _count(kinds) or TEXT in kinds or MISSING in kinds]
    for is_text, band in groupby(filled, key=lambda row: _is_caption(sheet, row)):
        rows = [] if is_text else list(band)
        for columns in _column_runs(sheet, rows):
            own = _without_remarks(sheet, [row for row in rows if sheet.kinds_in(row, columns).strip(EMPTY)], columns)
            columns = [column for column in columns if _holds_numbers(sheet, own, column)]
            if len(own) >= 2 and len(columns) >= 2:
                frames.append(Frame(sheet, own, columns))
    return frames


def _is_caption(sheet: Sheet, row: int) -> bool:
    kinds = sheet.kinds[row]
    is_prose = sheet.delimiter == SPACES and kinds.count(TEXT) > _count(kinds)
    return is_prose or (TEXT in kinds and not _count(kinds) and MISSING not in kinds)


def _holds_numbers(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    kinds = "".join([sheet.kinds[row][column] for row in rows])
    return _count(kinds) + kinds.count(MISSING) > 0 and _count(kinds) >= kinds.count(TEXT)


def _column_runs(sheet: Sheet, rows: Sequence[int]) -> list[list[int]]:
    used = "".join(
        "x" if any(sheet.kinds[row][column] != EMPTY for row in rows) else " " for column in range(sheet.width)
    )
    runs: list[list[int]] = []
    reach: list[int] = []
    for run in re.finditer("x+", used):
        columns = list(range(*run.span()))
        filled = [row for row in rows if sheet.kinds_in(row, columns).strip(EMPTY)]
        has_labels = not _holds_numbers(sheet, filled, columns[0])
        has_title = rows[0] > 0 and sheet.kinds_in(rows[0] - 1, columns).rstrip(EMPTY) == TEXT and len(columns) > 1
        if runs and filled == reach and not has_labels and not has_title:
            runs[-1] += columns
        else:
            runs.append(columns)
        reach = filled
    return runs


def _without_remarks(sheet: Sheet, rows: list[int], columns: Sequence[int]) -> list[int]:
    """Rows such as `Spacing (m): 2`, above or below the matrix."""
    if not rows:
        return rows
    widest = max(_count(sheet.kinds_in(row, columns)) for row in rows)

    def label(row: int) -> str:
        first = next(column for column in columns if sheet.kinds[row][column] != EMPTY)
        return as_text(sheet.rows[row][first]) if sheet.kinds[row][first] == TEXT else ""

    usual = label_shape(label(rows[len(rows) // 2]))

    def is_remark(row: int) -> bool:
        kinds, text = sheet.kinds_in(row, columns), label(row)
        if not text or label_shape(text) == usual:
            return False
        # A row of headings reaches across the columns of means and totals too.
        count = _count(kinds) + sum(is_summary_label(as_text(sheet.rows[row][column])) for column in columns[2:])
        is_short = count <= widest / 2 or (count < widest - 1 and text.endswith(")"))
        stands_apart = not {row - 1, row + 1}.intersection(rows)
        return is_short or text.endswith((":", "=")) or (stands_apart and kinds.count(TEXT) > 1)

    first = next((index for index, row in enumerate(rows) if not is_remark(row)), len(rows))
    last = next((index for index in reversed(range(len(rows))) if not is_remark(rows[index])), -1)
    return rows[first : last + 1]


def _check_lines(frame: Frame) -> None:
    sheet = frame.sheet
    if sheet.delimiter not in (SPACES, ",") or not sheet.fields:
        return
    usual = sheet.fields[frame.rows[-1]]
    has_points = any("." in as_text(cell) for row in frame.rows for cell in sheet.rows[row])
    for row in frame.rows if sheet.delimiter == SPACES or not has_points else ():
        if sheet.fields[row] != usual:
            cure = "Write NA for a missing can"
            if sheet.delimiter == ",":
                cure += "; or, if its commas are decimal marks too, save it with semicolons"
            raise InputError(
                f"{sheet.title}: {sheet.row_name(row)} has {sheet.fields[row]} values and "
                f"{sheet.row_name(frame.rows[-1])} has {usual}. {cure}."
            )


def _text_header(frame: Frame) -> dict[int, str]:
    """The words directly above the columns, if most of them have some."""
    sheet = frame.sheet
    above = next(
        (row for row in reversed(range(frame.rows[0])) if sheet.kinds_in(row, frame.columns).strip(EMPTY)), None
    )
    if above is None or sheet.kinds_in(above, frame.columns).count(TEXT) < max(2, len(frame.columns) - 1):
        return {}
    if sheet.delimiter == SPACES and sheet.fields[above] != sheet.fields[frame.rows[0]]:
        return {}
    return {column: as_text(sheet.rows[above][column]) for column in frame.columns}


def _drop_labelled_summaries(frame: Frame, header: dict[int, str]) -> bool:
    """Whether the top row of numbers had such a label, and so is one of headings."""
    sheet = frame.sheet
    tops = header or {column: as_text(sheet.rows[frame.rows[0]][column]) for column in frame.columns}
    columns = [column for column in frame.columns[1:] if is_summary_label(tops[column])]
    rows = [
        row
        for row in frame.rows[1:]
        if any(
            sheet.kinds[row][column] == TEXT and is_summary_label(as_text(sheet.rows[row][column]))
            for column in range(max(frame.columns[0] - 1, 0), frame.columns[0] + 1)
        )
    ]
    if names := [*map(sheet.row_name, rows), *(f"column {sheet.column_key(column)}" for column in columns)]:
        frame.notes.append(f"Left out as means or totals: {', '.join(names[:6])}.")
    frame.rows = sorted(set(frame.rows) - set(rows))
    frame.columns = sorted(set(frame.columns) - set(columns))
    return bool(columns) and not header


def _take_headings(frame: Frame, header: dict[int, str], *, cropped: bool, is_headed: bool) -> None:
    sheet, rows, columns = frame.sheet, frame.rows, frame.columns
    if header:
        shapes = [label_shape(header[column]) for column in columns]
        has_side = len(columns) > 2 and shapes[0] != shapes[1]
        if len(set(shapes[has_side:])) > 1:
            raise NoMatrixError(
                f"{sheet.title} has columns that are not known: {', '.join(map(repr, list(header.values())[:30]))}.",
                "Name them, as in --column row=HEADER --column col=HEADER --column depth=HEADER; "
                f"or, if it is a matrix, give its numbers with --cells {frame.span}.",
                _CATCHES_ALONE,
            )
        has_top = False
    else:
        has_top, has_side = numeric_headings(sheet, rows, columns, cropped=cropped)
        if is_headed:
            has_top, has_side = True, has_side or sheet.kinds[rows[0]][columns[0]] not in VALUES
    if has_top:
        frame.top, frame.rows = rows[0], rows[1:]
    if has_side:
        frame.side, frame.columns = columns[0], columns[1:]
    if taken := [sheet.row_name(rows[0])] * has_top + [f"column {sheet.column_key(columns[0])}"] * has_side:
        frame.notes.append(f"Taken as headings: {' and '.join(taken)}.")


def _warn_of_gaps(frame: Frame) -> None:
    sheet = frame.sheet
    empty = [
        sheet.row_name(row)
        for row in sorted(set(range(frame.rows[0], frame.rows[-1])) - set(frame.rows))
        if not _count(sheet.kinds[row])
    ]
    empty += [
        f"column {sheet.column_key(column)}"
        for column in sorted(set(range(frame.columns[0], frame.columns[-1])) - set(frame.columns))
        if all(sheet.kinds[row][column] == EMPTY for row in frame.rows)
    ]
    if empty:
        frame.warnings.append(
            f"{sheet.title}: the matrix is read across the empty {', '.join(empty[:6])}. "
            "Write NA there if cans are missing, or use --cells if these are separate matrices."
        )
