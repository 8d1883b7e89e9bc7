"""Catches as a lab's files hold them: a depth, a volume or a rate, of one test or of several."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError, suggestion
from analysis.uniformity import Floats, Rounding
from analysis.units import find_unit
from bench.tables import FileTable
from bench.tools.columns import labels_filled_down
from protocols.parameters import FileColumn, Parameters, choice, text
from protocols.sprinklers.parameters import LOW_QUARTER
from protocols.sprinklers.uniformity import Catch
from protocols.wording import Text

Rows = NDArray[np.bool_]
CATCHES = ("depth", "volume", "rate", "mass")
CATCH_COLUMNS = (
    FileColumn("depth", "mm", required=False),
    FileColumn("volume", "mL", required=False),
    FileColumn("rate", "mm/h", required=False, aliases=("intensity_frac", "relative intensity", "ia", "i/im")),
    FileColumn("mass", "g", required=False),
)
TEST_COLUMN = FileColumn("test", None, required=False, aliases=("profile", "perfil", "teste"))
LINE_COLUMN = FileColumn("line", None, required=False, aliases=("linha", "línea", "transect"))
_KINDS = {"length": "depth", "volume": "volume", "speed": "rate", "mass": "mass"}
PICK = Text("The test to take, from a file or run that holds several", "O ensaio a tomar, quando há vários")


class UniformityOptions(Parameters):
    low_quarter: Rounding = choice(("ceil", "round"), "ceil", LOW_QUARTER)
    pick: str = text("", PICK, advanced=True)


def written_catches(table: FileTable) -> tuple[Floats, Catch]:
    """The catches in the file's own unit, which uniformity does not need to know."""
    name = catch_column(table)
    return unsigned(table, name), Catch(name, table.file_unit(name) or "")


def catch_column(table: FileTable, *preferred: str) -> str:
    """The first kind that the table has. One that never changes, as a mean drawn across a chart, comes last."""
    names = (*preferred, *CATCHES)
    varying = (name for name in names if name in table and len(set(table.texts(name)) - {""}) > 1)
    return next(varying, None) or table.one_of(*names)


def unsigned(table: FileTable, name: str) -> Floats:
    """A column of catches as written, none of which may be negative."""
    catches = table.as_written(name)
    for index in np.flatnonzero(catches < 0)[:1]:
        raise negative_catch(table.place(name, int(index)), catches[index])
    return catches


def catch_in(symbol: str | None) -> Catch:
    """What a catch is, where only its unit tells."""
    unit = find_unit(symbol or "")
    return Catch(_KINDS.get(unit.dimension, "catch"), unit.symbol) if unit else Catch("catch", "")


def negative_catch(place: str, catch: float) -> InputError:
    return InputError(f"{place}: a catch cannot be negative ({catch:g}). Correct it, or blank it if it was lost.")


def positions(table: FileTable, name: str, catches: Floats, *, as_written: bool = False) -> Floats:
    """A column of positions. Only a row that has no catch may lack one, and is then NaN."""
    places = table.as_written(name) if as_written else table.numbers(name)
    for index in np.flatnonzero(np.isnan(places) & ~np.isnan(catches))[:1]:
        raise InputError(f"{table.place(name, int(index))}: this catch has no {name}. Fill it in, or remove the row.")
    return places


def line_names(table: FileTable, places: Floats, rows: Rows) -> list[str]:
    """The line of each of these rows. With no column for it, a position that comes again starts another line."""
    if "line" in table:
        return [name for name, is_taken in zip(labels_filled_down(table, "line"), rows, strict=True) if is_taken]
    seen: Counter[float] = Counter()
    names = []
    for place in places[rows]:
        seen[place] += 1
        names.append(str(seen[place]))
    sizes = Counter(names).values()
    # A position that is doubled here and there is a second collector, and no second line.
    return names if len(sizes) > 1 and 2 * min(sizes) > max(sizes) else [""] * len(names)


def rows_by_name(names: Sequence[str], usable: Rows) -> dict[str, Rows]:
    if not usable.any():
        raise InputError("The file has no collector with a position. Check its columns.")
    column = np.array(names)
    return {name: rows for name in dict.fromkeys(names) if (rows := (column == name) & usable).any()}


def picked(names: Collection[str], pick: str) -> str:
    """The name that `--pick` means, by itself or by its number. With one test only, it may be left out."""
    listed = list(names)
    for name in listed:
        if name == pick or (not pick and len(listed) == 1):
            return name
    if pick.isdecimal() and 1 <= int(pick) <= len(listed):
        return listed[int(pick) - 1]
    if pick:
        raise InputError(f"--pick: there is no test '{pick}'. {suggestion(pick, filter(None, listed))}")
    raise InputError(f"There are {len(listed)} tests here. Choose one with --pick: {'; '.join(listed[:30])}.")
