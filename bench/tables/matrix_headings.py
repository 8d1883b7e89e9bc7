"""Whether the numbers along a matrix's top and side are coordinates or catches."""

from collections.abc import Sequence

import numpy as np

from bench.tables.cells import NUMBER, QUANTITY, TEXT, VALUES, as_text
from bench.tables.headings import label_shape
from bench.tables.numbers import likely_value
from bench.tables.refusals import UnsettledError
from bench.tables.sheet import Sheet


def _steps(line: Sequence[float]) -> str:
    """How a line of numbers runs: `counting` 1, 2, 3; in `even` steps; only `one way`; or `none` of these."""
    steps = np.diff(line)
    if len(line) < 2 or not ((steps > 0).all() or (steps < 0).all()):
        return "none"
    if not np.allclose(steps, steps[0], rtol=0.02):
        return "one way"
    return "counting" if steps[0] == 1 and line[0] in (0, 1) else "even"


def _is_laid_off(line: Sequence[float]) -> bool:
    """Even steps that begin at an origin, half a step from it or a whole one, as collectors are laid out."""
    return _steps(line) in ("even", "counting") and min(line) <= 1.01 * abs(line[1] - line[0])


def numeric_headings(sheet: Sheet, rows: list[int], columns: list[int], *, cropped: bool) -> tuple[bool, bool]:
    """Whether the top row and the first column are headings. In a `cropped` sheet, a doubtful edge is catches."""

    def doubt(top: bool, side: bool) -> UnsettledError:
        return UnsettledError(
            f"{sheet.place(rows[0], columns[0])}: the numbers along the matrix's edge could be coordinates or catches.",
            f"Give the catches' range: --cells {sheet.span(rows[top:], columns[side:])} without that edge, "
            f"or --cells {sheet.span(rows, columns)} with it.",
            "Head the columns with letters, A, B, C…, and leave out any coordinates.",
        )

    def across(row: int) -> list[float]:
        return [likely_value(sheet.rows[row][column]) for column in columns]

    def down(column: int) -> list[float]:
        return [likely_value(sheet.rows[row][column]) for row in rows]

    top, side, corner = across(rows[0]), down(columns[0]), sheet.kinds[rows[0]][columns[0]]
    runs = {_steps(top[1:]), _steps(side[1:])}
    has_negatives = any(value < 0 for value in top + side)
    # Catches fall away from a sprinkler in uneven steps; coordinates along the top never do.
    falls_unevenly = _steps(top[1:]) == "one way" and top[1] > top[-1]
    if "none" not in runs and not falls_unevenly and (corner not in VALUES or top[0] == 0):
        # A pattern that rises steadily all over is data, however its edges look.
        is_plane = _steps(across(rows[1])) in ("even", "counting") and _steps(down(columns[1])) in ("even", "counting")
        is_even = (
            _is_laid_off(top[1:])
            and _is_laid_off(side[1:])
            and not is_plane
            and (corner not in VALUES or min(len(rows), len(columns)) > 3)
        )
        if corner == TEXT or has_negatives or is_even:
            return True, True
        if corner not in VALUES and not cropped:
            raise doubt(top=True, side=True)
    has_top = _is_heading(top, across(rows[1]), sheet.kinds_in(rows[0], columns), sheet.kinds_in(rows[1], columns))
    kinds = ["".join(sheet.kinds[row][column] for row in rows) for column in columns[:2]]
    has_side = _is_heading(side, down(columns[1]), *kinds)
    if columns[0] and sheet.kinds[rows[1]][columns[0] - 1] == TEXT and _steps(top) != "none":
        has_top = _is_heading_by_label([as_text(sheet.rows[row][columns[0] - 1]) for row in rows], top) or has_top
    if not cropped and None in (has_top, has_side):
        raise doubt(top=has_top is not False, side=has_side is not False)
    return bool(has_top), bool(has_side)


def _is_heading_by_label(labels: Sequence[str], top: Sequence[float]) -> bool:
    """Where the rows have labels, that of the headings is blank, or is the odd one out, as `Can` is above A and B."""
    first, *rest = map(label_shape, labels)
    return not first or (first not in rest and (len(set(rest)) == 1 or _steps(top) == "counting"))


def _is_heading(line: list[float], neighbour: list[float], kinds: str, neighbour_kinds: str) -> bool | None:
    """For an edge on its own. None where it could be either."""
    run = _steps(line)
    if run == "none":
        return False
    # A lone negative may be the corner of the other edge.
    if sum(value < 0 for value in line) > (run == "one way") or (
        NUMBER not in kinds and QUANTITY not in neighbour_kinds
    ):
        return True
    if not _is_laid_off(line) or len(line) < 3 or _steps(neighbour) in ("even", "counting"):
        return False
    if len(line) == 3:
        return None if run == "counting" or 2 * min(line) == abs(line[1] - line[0]) else False
    return True if run == "counting" and len(line) > 4 else None
