"""Which headings could be a wanted column, and how surely."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from analysis.units import find_unit
from bench.tables.blocks import Block
from bench.tables.cells import TEXT
from bench.tables.choices import Choices
from bench.tables.headings import Heading
from bench.tables.vocabulary import (
    CATCH_TERMS,
    LABEL_TERMS,
    MEANS,
    MEASURED,
    NOT_MEASURED,
    NUMBERING,
    REPETITION_WORDS,
    SPECIMEN_WORDS,
    STAND_INS,
    TERMS,
    Phrase,
    Term,
    fold,
    words_of,
)
from protocols.parameters import FileColumn

_LONGER_NAMES = [name for term in TERMS.values() for name in term.names if len(name) > 1]
_BESIDE_SYMBOLS = MEANS | MEASURED | STAND_INS | SPECIMEN_WORDS | REPETITION_WORDS | {"e"}


@dataclass(frozen=True)
class Request:
    """`wide` names the columns that a file may spread over several of its own. One of them must be there."""

    columns: Sequence[FileColumn]
    choices: Choices
    wide: Sequence[str] = ()

    def column(self, name: str) -> FileColumn:
        return next(column for column in self.columns if column.name == name)


class Fit(IntEnum):
    """The best fit is taken. Two headings that fit equally are for the user to choose between."""

    NONE = 0
    HINTED = 1  # A symbol or part of a name, with no unit to bear it out.
    BY_UNIT = 2
    STAND_IN = 3
    MEAN = 4
    NAMED = 5
    EXACT_LABEL = 6
    CHOSEN = 7


def fits(block: Block, wanted: FileColumn, request: Request) -> dict[int, Fit]:
    """The block's columns that could be the wanted one."""
    if wanted.name in request.choices.columns:
        return dict.fromkeys(chosen_columns(block, request.choices.columns[wanted.name]), Fit.CHOSEN)
    chosen = {column for choice in request.choices.columns.values() for column in chosen_columns(block, choice)}
    is_main = wanted.required or wanted.name in request.wide
    found = {}
    for column, heading in block.headings.items():
        if column in chosen or not (heading.words or heading.unit):
            continue
        fit = _fit(heading, wanted, wanted.name in request.choices.units)
        if fit > Fit.STAND_IN and not _is_called(heading, wanted):
            fit = (
                Fit.NONE
                if any(_is_called(heading, other) and _suits(heading, other) for other in request.columns)
                else fit
            )
        if fit > (Fit.NONE if is_main or wanted.name in request.choices.units else Fit.BY_UNIT):
            found[column] = fit
    if _is_label(wanted):
        return found
    for column in [column for column in found if found.get(column - 1) == Fit.MEAN]:
        if block.headings[column].words[-1:] in (("s",), ("σ",)):
            del found[column]  # The deviation that goes with that mean.
    return {column: fit for column, fit in found.items() if block.share_of_numbers(column)} or found


def chosen_columns(block: Block, choice: str) -> list[int]:
    """The columns that `--column` names: by header, by letter, by a range of letters, or by a list of these."""
    if not choice.strip():
        return []
    words = words_of(choice)
    readings: tuple[Callable[[Heading], bool], ...] = (
        lambda heading: heading.text == choice.strip(),
        lambda heading: fold(heading.text).replace(" ", "") == fold(choice).replace(" ", ""),
        lambda heading: bool(words) and words_of(heading.text) == words,
        lambda heading: bool(words) and heading.words == words,
    )
    for is_meant in readings:
        if found := [column for column, heading in block.headings.items() if is_meant(heading)]:
            return found
    keys = {block.sheet.column_key(column): column for column in block.columns}
    first, _, last = choice.strip().partition(":")
    if first in keys and (last or first) in keys:
        return [column for column in block.columns if keys[first] <= column <= keys[last or first]]
    parts = [chosen_columns(block, part) for part in choice.split(",")] if "," in choice else [[]]
    return list(dict.fromkeys(column for part in parts for column in part)) if all(parts) else []


def is_headed(block: Block, column: int) -> bool:
    return block.row < 0 or block.sheet.kinds[block.row][column] == TEXT or not block.headings[column].amount


@lru_cache(maxsize=4096)
def names_a_quantity(words: Phrase) -> bool:
    return any(_find(words, name) for term, entry in TERMS.items() if term not in LABEL_TERMS for name in entry.names)


def names_a_label(words: Phrase) -> bool:
    return any(_without_numbering(words) in TERMS[term].names for term in LABEL_TERMS)


def own_words(heading: Heading, wanted: FileColumn) -> Phrase:
    """What is left of a heading without the quantity's name: the `2` of `Flow 2`."""
    term, words = _term_of(wanted), heading.words
    for phrase in sorted(term.names, key=len, reverse=True) + list(term.symbols if _has_symbol(heading, term) else ()):
        if span := _find(words, phrase):
            return words[: span.start] + words[span.stop :]
    return words


def _is_label(wanted: FileColumn) -> bool:
    return wanted.unit is None or wanted.name in LABEL_TERMS


@lru_cache(maxsize=256)
def _term_of(wanted: FileColumn) -> Term:
    known = TERMS.get(wanted.name, Term(()))
    names = tuple(map(words_of, (wanted.name, *wanted.aliases)))
    return replace(known, names=(*names, *known.names))


@lru_cache(maxsize=4096)
def _is_called(heading: Heading, wanted: FileColumn) -> bool:
    spellings = (heading.words, words_of(heading.text))
    return any(words_of(name) in spellings for name in (wanted.name, *wanted.aliases))


def _suits(heading: Heading, wanted: FileColumn) -> bool:
    """A unit that is not known rules nothing out: it is asked about later."""
    return not wanted.unit or not find_unit(heading.unit) or bool(find_unit(heading.unit, like=wanted.unit))


@lru_cache(maxsize=4096)
def _fit(heading: Heading, wanted: FileColumn, unit_is_given: bool) -> Fit:
    if not (_suits(heading, wanted) or (unit_is_given and _is_called(heading, wanted))):
        return Fit.NONE
    if _is_label(wanted):
        return _label_fit(heading, wanted)
    term, words = _term_of(wanted), heading.words
    has_unit = find_unit(heading.unit) is not None
    if _is_called(heading, wanted):
        return Fit.NAMED
    if words in term.loose:
        return Fit.STAND_IN if has_unit else Fit.HINTED
    if words in term.names:
        return Fit.NAMED
    rest = set(own_words(heading, wanted))
    own = {word for name in (wanted.name, *wanted.aliases) for word in words_of(name)}
    if rest & (NOT_MEASURED | (term.unless - own)) - ({"cv", "cvf"} if wanted.name == "cv" else set()):
        return Fit.NONE
    if not _has_name(words, term) and not _has_symbol(heading, term):
        # The "Raio 1" of a radial test is a line of collectors.
        is_another = names_a_quantity(words) and not (wanted.name in CATCH_TERMS and words[0] in ("raio", "radio"))
        if not has_unit or not _unit_tells(heading, wanted) or is_another:
            return Fit.NONE
        return Fit.MEAN if rest and rest <= MEANS else Fit.BY_UNIT
    if not has_unit and rest - MEANS:
        return Fit.HINTED
    if rest & STAND_INS:
        return Fit.STAND_IN
    return Fit.MEAN if MEANS.intersection(words) else Fit.NAMED if has_unit else Fit.HINTED


def _label_fit(heading: Heading, wanted: FileColumn) -> Fit:
    term, words = _term_of(wanted), _without_numbering(heading.words)
    is_exact = words_of(wanted.name) in (words, words_of(heading.text))
    if find_unit(heading.unit):
        # `nozzle_mm` is a measurement, and names the nozzle only where nothing else does.
        return Fit.STAND_IN if is_exact or _is_called(heading, wanted) else Fit.NONE
    if is_exact:
        return Fit.EXACT_LABEL
    if _is_called(heading, wanted):
        return Fit.NAMED
    if words in term.names:
        return Fit.NAMED
    return Fit.MEAN if words in term.symbols else Fit.NONE


def _without_numbering(words: Phrase) -> Phrase:
    return tuple(word for word in words if word not in NUMBERING) or words


def _find(words: Phrase, phrase: Phrase) -> range:
    if not phrase or phrase[0] not in words:
        return range(0)
    starts = (start for start in range(len(words)) if words[start : start + len(phrase)] == phrase)
    return next((range(start, start + len(phrase)) for start in starts), range(0))


def _has_name(words: Phrase, term: Term) -> bool:
    """Not counting a name inside a longer one of another quantity: a `pressure drop` is no pressure."""
    spans = (set(_find(words, name)) for name in term.names)
    return any(span and not any(span < set(_find(words, name)) for name in _LONGER_NAMES) for span in spans)


def _has_symbol(heading: Heading, term: Term) -> bool:
    """A symbol counts at either end, with nothing beside it but a label: `q1`, `q mean`, `E2 q`, `q 100 kPa`."""
    words = heading.words
    for symbol in () if heading.is_lettered else term.symbols:
        if words[: len(symbol)] == symbol and all(
            len(word) == 1 or _is_beside_symbol(word) for word in words[len(symbol) :]
        ):
            return True
        if words[-1:] == symbol and all(map(_is_beside_symbol, words[:-1])):
            return True
    return False


def _is_beside_symbol(word: str) -> bool:
    return word.isdigit() or word in _BESIDE_SYMBOLS or find_unit(word, like="kPa") is not None


def _unit_tells(heading: Heading, wanted: FileColumn) -> bool:
    """A unit of flow can only be a flow's, but many things are measured in metres."""
    unit, target = find_unit(heading.unit), find_unit(wanted.unit or "")
    if unit is None or target is None or unit.dimension != target.dimension:
        return False
    if unit.dimension in ("length", "speed"):
        return wanted.name in ("depth", "rate") and unit.symbol in ("mm", "in", "mm/h", "in/h")
    return unit.dimension != "ratio"
