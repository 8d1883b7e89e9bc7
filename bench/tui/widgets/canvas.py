"""A drawing in Braille dots, two across and four down in each character."""

import math
from itertools import groupby
from operator import itemgetter

_BRAILLE = 0x2800
_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_DASH_DOTS = 3

Spot = tuple[float, float]
# A line of text in stretches, each with its style.
Inked = list[tuple[str, str]]


class Canvas:
    """A spot's x and y are shares of the width and the height, from the lower left."""

    def __init__(self, columns: int, rows: int) -> None:
        self.columns, self.rows = columns, rows
        self._signs = [[" "] * columns for _ in range(rows)]
        self._colours = [[""] * columns for _ in range(rows)]
        self._bits = [[0] * columns for _ in range(rows)]

    def _dot(self, spot: Spot) -> tuple[int, int]:
        return round(spot[0] * (2 * self.columns - 1)), round((1 - spot[1]) * (4 * self.rows - 1))

    def cell(self, spot: Spot) -> tuple[int, int]:
        across, down = self._dot(spot)
        return across // 2, down // 4

    def line(self, start: Spot, end: Spot, colour: str, *, dashed: bool = False) -> None:
        (x0, y0), (x1, y1) = self._dot(start), self._dot(end)
        steps = max(abs(x1 - x0), abs(y1 - y0), 1)
        for step in range(steps + 1):
            x, y = round(x0 + (x1 - x0) * step / steps), round(y0 + (y1 - y0) * step / steps)
            if not (dashed and (x if x0 != x1 else y) // _DASH_DOTS % 2):
                column, row = x // 2, y // 4
                self._bits[row][column] |= _BITS[x % 2][y % 4]
                self._signs[row][column], self._colours[row][column] = chr(_BRAILLE + self._bits[row][column]), colour

    def mark(self, spot: Spot, sign: str, colour: str) -> None:
        column, row = self.cell(spot)
        self._signs[row][column], self._colours[row][column] = sign, colour

    def bar(self, top: Spot, base: float, width: float, colour: str) -> None:
        middle, half = self.cell(top)[0], int(width * self.columns / 2)
        low, high = sorted((base * self.rows, top[1] * self.rows))
        for level in range(round(low), math.ceil(high)):
            row, sign = self.rows - 1 - level, _EIGHTHS[min(round(8 * (high - level)), 8)]
            for column in range(max(middle - half, 0), min(middle + half + 1, self.columns)):
                self._signs[row][column], self._colours[row][column] = sign, colour

    def row(self, index: int) -> Inked:
        stretches = groupby(zip(self._signs[index], self._colours[index], strict=True), itemgetter(1))
        return [("".join(sign for sign, _ in stretch), colour) for colour, stretch in stretches]
