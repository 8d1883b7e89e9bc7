"""Rows of means and totals, which are not measurements."""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from bench.tables.cells import EMPTY, TEXT, VALUES, Cell, as_text, split_number
from bench.tables.headings import read_heading
from bench.tables.numbers import decimal_mark, likely_value
from bench.tables.sheet import Sheet
from bench.tables.vocabulary import MEANS, SUMMARIES

_ALSO_IN_LABELS = {
    *("standard", "padrao", "pad", "estandar", "tipica", "dev", "general", "geral", "grand"),
    *("est", "amostral", "coefficient", "coeficiente"),
    *("column", "row", "flow", "vazao", "caudal", "q"),
}
_OPENS_A_LABEL = ("mean", "average", "media", "promedio", "total", "subtotal")
_SPELT_OUT = (
    ("c", "v"),
    ("d", "p"),
    ("s", "d"),
    ("standard", "error"),
    ("erro", "padrao"),
    ("error", "estandar"),
    ("coef", "variacao"),
    ("coefficient", "variation"),
    ("coeficiente", "variacao"),
    ("coeficiente", "variacion"),
)
# The odds that a row of real data matches by luck, below which it is taken for a summary.
_BEYOND_CHANCE = 1e-3
_FEWEST_ROWS = 3


@lru_cache(maxsize=4096)
def is_summary_label(text: str) -> bool:
    heading = read_heading(text)
    words = heading.words or (heading.unit.lower(),)
    if words in _SPELT_OUT or text in ("n", "Σ", "∑", "x̄"):
        return True
    if not SUMMARIES.intersection(words):
        return False
    # "Mean of 20 units" is a label, but "Media 2" may be a specimen.
    return set(words) <= SUMMARIES | _ALSO_IN_LABELS or (words[0] in _OPENS_A_LABEL and not words[-1].isdigit())


def is_mean_label(text: str) -> bool:
    return bool(MEANS.intersection(read_heading(text).words))


def is_mean_of_last(sheet: Sheet, row: int, above: Sequence[int], columns: Sequence[int]) -> bool:
    """Are this row's numbers the means of the last two or more rows above it?"""
    fits = np.arange(len(above)) > 0
    for column in columns:
        if sheet.kinds[row][column] in VALUES:
            values = np.array([likely_value(sheet.rows[other][column]) for other in reversed(above)])
            means = np.nancumsum(values) / np.maximum(np.cumsum(np.isfinite(values)), 1)
            cell = sheet.rows[row][column]
            fits &= np.abs(means - likely_value(cell)) <= 2 * _half_last_digit(cell)
    return bool(fits.any())


def without_bare_summaries(sheet: Sheet, rows: list[int], columns: Sequence[int], warnings: list[str]) -> list[int]:
    """Drop closing rows that have no label, but hold the mean, total or standard deviation of each column above."""
    if len(rows) <= _FEWEST_ROWS:
        return rows

    @cache
    def values(column: int) -> NDArray[np.float64]:
        """Asked for column by column, since the first one nearly always shows a row to be data."""
        found = np.array([likely_value(sheet.rows[row][column]) for row in rows])
        return np.where(np.abs(found) < 1e100, found, np.nan)

    for count in range(min(3, len(rows) - _FEWEST_ROWS), 0, -1):
        odds = max(
            _odds_of_luck(sheet, row, columns, rows[:-count], values, follows=row != rows[-count])
            for row in rows[-count:]
        )
        which = f"{sheet.title}, {' and '.join(sheet.row_name(row) for row in rows[-count:])}"
        if odds < _BEYOND_CHANCE:
            warnings.append(f"{which}: left out, being the mean or total of the values before it.")
            return rows[:-count]
        if count == 1 and odds < 0.1:
            warnings.append(f"{which}: kept, though it equals the mean or total of the rest. --cells can leave it out.")
    return rows


def _odds_of_luck(
    sheet: Sheet,
    row: int,
    columns: Sequence[int],
    body: list[int],
    values: Callable[[int], NDArray[np.float64]],
    *,
    follows: bool,
) -> float:
    """1 where the row is no summary of the body. It `follows` another such row, or is the first."""
    odds, matched, clues = 1.0, 0, 0
    for column in columns:
        cell, kind = sheet.rows[row][column], sheet.kinds[row][column]
        above = values(column)[: len(body)] if kind in VALUES else np.empty(0)
        above = above[np.isfinite(above)]
        if kind == EMPTY and all(sheet.kinds[other][column] != EMPTY for other in body):
            # A can goes missing now and then, but a specimen hardly ever lacks its label.
            is_label = sheet.kinds[body[0]][column] == TEXT or (np.diff(values(column)[: len(body)]) == 1).all()
            odds, clues = odds / (1000 if is_label else 20), clues + 1
        elif kind == TEXT and any(sheet.rows[other][column] == cell for other in body):
            return 1.0
        elif len(above) >= 2:
            spread, tolerance = float(above.std(ddof=1)), _half_last_digit(cell)
            # A total of one value is only that value again, and a deviation comes only after its mean.
            totals, spreads = [above.sum()] * int(np.count_nonzero(above) > 1), [spread] * follows
            if not (np.abs(np.array([above.mean(), *totals, *spreads]) - likely_value(cell)) <= tolerance).any():
                return 1.0
            if spread > 0:
                # A value near the mean is what real data gives; a total stands far outside it.
                outside = likely_value(cell) > above.max() + 2 * spread
                odds, matched = odds * min(1, tolerance / (abs(above.sum()) if outside else spread)), matched + 1
    return odds if matched and matched + clues >= 2 else 1.0


def _half_last_digit(cell: Cell) -> float:
    digits = (split_number(as_text(cell)) or ("", ""))[0].lower()
    mark = decimal_mark(digits)
    places = len(digits.rpartition(mark)[2]) if mark else 0
    size = abs(likely_value(cell))
    return 0.0 if math.isinf(size) else 1e-9 * size + (1e-4 * size if "e" in digits else 0.5 * 10.0**-places)
