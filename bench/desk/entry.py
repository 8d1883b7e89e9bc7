"""Typing in the collectors: which comes next, what was typed before, and what looks like a slip."""

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import fmean, median

from analysis.errors import InputError
from analysis.uniformity import uniformity
from analysis.units import convert
from bench.engine.prompts import Prompt
from protocols.rig import Collector

_NEIGHBOURS, _FEWEST_TO_JUDGE = 4, 2
# A slipped decimal mark or a doubled digit is a factor of about ten.
_SLIP = 5.0


class Entry:
    """Every answer goes to the engine at once, and is stored there. `cursor` is the collector to be read next."""

    def __init__(self, prompt: Prompt) -> None:
        self.prompt = prompt
        self.back_and_forth = False
        self._typed: dict[str, float | None] = {}
        self._reopened: set[str] = set()
        self._history: list[tuple[Collector, bool, float | None]] = []
        self._queried: tuple[str, float] | None = None
        self._weighing: Collector | None = None
        self.cursor = next(iter(self.waiting()), prompt.collectors[0])

    @property
    def values(self) -> dict[str, float | None]:
        """None is a collector marked as missing. Typing runs ahead of the store, so what was typed comes first."""
        known = self.prompt.entered.copy() | self._typed
        return {label: value for label, value in known.items() if label not in self._reopened}

    def route(self) -> list[Collector]:
        def place(one: Collector) -> tuple[int, int]:
            return one.row, -one.column if self.back_and_forth and one.row % 2 else one.column

        return sorted(self.prompt.collectors, key=place)

    def waiting(self) -> list[Collector]:
        values = self.values
        return [one for one in self.route() if one.label not in values]

    def type(self, typed: str) -> str | None:
        """Enter a reading, or give back a query. The same reading typed again is taken as meant."""
        value, label = self.prompt.parse(typed), self.cursor.label
        if value is not None and self._queried != (label, value) and (usual := self._unlike(value)) is not None:
            self._queried = (label, value)
            return f"{value:g} among neighbours of about {usual:.3g}? Enter keeps it; or type it again."
        self._give(self.cursor, value)
        self._advance()
        return None

    def weigh(self) -> None:
        """Have the balance read a collector that has no reading yet."""
        if self._weighing is None and self.cursor.label not in self.values:
            self._weighing, self.prompt.problem = self.cursor, ""
            self._typed.pop(self.cursor.label, None)
            self.prompt.weigh(self.cursor.label)

    @property
    def is_weighing(self) -> bool:
        return self._weighing is not None

    def catch_up(self) -> None:
        """Move on once the balance has answered."""
        if (weighed := self._weighing) is None:
            return
        if self.prompt.entered.get(weighed.label) is not None:
            self._history.append((weighed, False, None))
            self._reopened.discard(weighed.label)
            self._weighing = None
            if self.cursor == weighed:
                self._advance()
        elif self.prompt.problem:
            self._weighing = None

    def undo(self) -> None:
        """The store forgets nothing, so a first reading that is taken back stands as missing until it is retyped."""
        if not self._history:
            raise InputError("There is nothing to undo.")
        self.cursor, was_entered, before = self._history.pop()
        self._typed[self.cursor.label] = before
        self.prompt.give(before, self.cursor.label)
        if not was_entered:
            self._reopened.add(self.cursor.label)

    def move(self, rows: int, columns: int) -> None:
        places = {(one.row, one.column): one for one in self.prompt.collectors}
        is_line = len({row for row, _ in places}) == 1
        step = (0, rows + columns) if is_line else (rows, columns)
        self.cursor = places.get((self.cursor.row + step[0], self.cursor.column + step[1]), self.cursor)

    def rest_missing(self) -> None:
        for collector in self.waiting():
            self._give(collector, None)

    def finish(self) -> None:
        if waiting := self.waiting():
            self.cursor = waiting[0]
            raise InputError(f"{len(waiting)} still to read. Type a number, or - for a missing one.")
        self.prompt.confirm()

    def take_imported(self, catches: Sequence[float | None]) -> None:
        for collector, value in zip(self.prompt.collectors, catches, strict=True):
            self._give(collector, value, imported=True)

    def summary(self) -> list[tuple[str, str]]:
        """Figures to type by. The test's own results, with overlap and evaporation, come from the store."""
        values, collectors = self.values, self.prompt.collectors
        read = [(one, value) for one in collectors if (value := values.get(one.label)) is not None]
        facts = [("Read", f"{len(values)} of {len(collectors)}"), ("Missing", str(len(values) - len(read)))]
        catches = [value for _, value in read]
        if len(catches) < 2 or not any(catches):
            return facts
        facts.append(("Mean", f"{fmean(catches):.4g} {self.prompt.unit}"))
        with suppress(InputError):
            caught = uniformity([value / (one.area_cm2 or 1.0) for one, value in read])
            facts += [("CV so far", f"{caught.cv_pct:.1f} %")] * (collectors[0].area_cm2 is None)
            facts.append(("CUC as caught", f"{caught.cuc_pct:.1f} %"))
        return facts

    def _give(self, collector: Collector, value: float | None, *, imported: bool = False) -> None:
        values, label = self.values, collector.label
        self._history.append((collector, label in values, values.get(label)))
        self._typed[label], self._queried = value, None
        self._reopened.discard(label)
        self.prompt.give(value, label, imported=imported)

    def _advance(self) -> None:
        route, values = self.route(), self.values
        after = route.index(self.cursor) + 1
        self.cursor = next((one for one in route[after:] + route[:after] if one.label not in values), self.cursor)

    def _unlike(self, value: float) -> float | None:
        """The neighbours' usual catch, if this one is far from it. At the edge of a pattern catches do leap."""
        values, here = self.values, self.cursor
        read = [
            (math.hypot(one.row - here.row, one.column - here.column), catch)
            for one in self.prompt.collectors
            if one != here and (catch := values.get(one.label)) is not None
        ]
        near = [catch for _, catch in sorted(read)[:_NEIGHBOURS]]
        if len(near) < _FEWEST_TO_JUDGE or not (usual := median(near)):
            return None
        is_high = value > _SLIP * usual and value > 3 * max(near)
        is_low = _SLIP * value < min(near) and max(near) < 2 * min(near)
        return usual if is_high or is_low else None


def catches_in(path: Path, prompt: Prompt) -> list[float | None]:
    """A file's matrix of catches, laid out as the collectors are on the screen."""
    from bench.tables import read_matrix, without_options

    with without_options():
        matrix = read_matrix(path)
    rows, columns = (1 + max(getattr(one, side) for one in prompt.collectors) for side in ("row", "column"))
    cells = matrix.values.T if rows == 1 and matrix.values.shape[1] == 1 else matrix.values
    if cells.shape != (rows, columns):
        found = "{} rows of {}".format(*matrix.values.shape)
        raise InputError(f"{path.name} has {found} catches, and the test {rows} of {columns}. Check the file.")
    if (cells < 0).any():
        raise InputError(f"{path.name} has a negative catch. Correct it, or leave it blank.")
    catches = (float(cells[one.row, one.column]) for one in prompt.collectors)
    return [None if math.isnan(one) else convert(one, matrix.unit or prompt.unit, prompt.unit) for one in catches]
