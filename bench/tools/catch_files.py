"""Catches as a lab's files hold them: a depth, a volume or a rate, of one test or of several."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError, suggestion
from analysis.uniformity import Floats, Rounding
from analysis.units import find_unit
from bench.tables import FileTable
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
    name = table.one_of(*CATCHES)
    return unsigned(table, name), Catch(name, table.file_unit(name) or "")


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


def labels(table: FileTable, name: str) -> list[str]:
    """A column of names, where a blank goes on with the name above it. With no such column, all are ""."""
    filled, last = [], ""
    for label in table.texts(name) if name in table else [""] * len(table):
        filled.append(last := label or last)
    return filled


def line_names(table: FileTable, places: Floats, rows: Rows) -> list[str]:
    """The line of each of these rows. With no column for it, a position that comes again starts another line."""
    if "line" in table:
        return [name for name, is_taken in zip(labels(table, "line"), rows, strict=True) if is_taken]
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
