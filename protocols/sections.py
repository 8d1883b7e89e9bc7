"""Results as they are shown: plain data that the PDF, the terminal, the plots and the spreadsheets all draw from.

Values in kPa and L/h are shown in the lab's own units unless they are `fixed`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from protocols.wording import Words


@dataclass(frozen=True)
class Value:
    """A number, or None where it is missing. It is rounded to its expanded `uncertainty` where it has one,
    or else to `decimals` places, or else to `digits` significant figures."""

    value: float | None
    unit: str = ""
    uncertainty: float | None = None
    decimals: int | None = None
    digits: int = 4
    fixed: bool = False


Cell = Value | Words | float | None
Fact = tuple[Words, Cell]


@dataclass(frozen=True)
class Facts:
    """Labelled values, one a line."""

    items: Sequence[Fact]


@dataclass(frozen=True)
class Column:
    """A table's heading. Its unit and rounding apply to every number under it."""

    title: Words
    unit: str = ""
    decimals: int | None = None
    digits: int = 4
    fixed: bool = False


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    caption: Words = ""


@dataclass(frozen=True)
class Axis:
    title: Words
    unit: str = ""
    log: bool = False
    from_zero: bool = False
    fixed: bool = False


@dataclass(frozen=True)
class Series:
    """Series of one `group` share a colour, as measured points do with their fitted line."""

    label: Words
    x: Sequence[float]
    y: Sequence[float | None]
    style: Literal["points", "line", "dashed", "joined", "bars"] = "points"
    uncertainty: Sequence[float | None] | None = None
    group: str | None = None


@dataclass(frozen=True)
class Plot:
    caption: Words
    x: Axis
    y: Axis
    series: Sequence[Series]


@dataclass(frozen=True)
class Map:
    """A value over a plane: `cells[row][column]` lies at `ys[row]`, `xs[column]`. `marks` are places to point out."""

    caption: Words
    x: Axis
    y: Axis
    value: Axis
    xs: Sequence[float]
    ys: Sequence[float]
    cells: Sequence[Sequence[float | None]]
    marks: Sequence[tuple[float, float]] = ()
    to_scale: bool = True


@dataclass(frozen=True)
class Note:
    text: Words
    warning: bool = False


Block = Facts | Table | Plot | Map | Note


@dataclass(frozen=True)
class Section:
    """The first section of a result holds its headline facts and its main plot: the live screen shows those."""

    title: Words
    blocks: Sequence[Block]
