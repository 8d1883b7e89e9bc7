"""Wide tables: one quantity spread over a column for each specimen, repetition or pressure."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from analysis.units import find_unit
from bench.tables.blocks import Block
from bench.tables.cells import EMPTY, NUMBER, TEXT, split_number
from bench.tables.choices import Across
from bench.tables.headings import Heading
from bench.tables.matching import Request, names_a_quantity, own_words
from bench.tables.summaries import is_summary_label
from bench.tables.vocabulary import NOT_MEASURED, REPETITION_WORDS, SPECIMEN_WORDS, Phrase, words_of
from protocols.parameters import FileColumn

_ROMAN = re.compile("[ivx]+")
_BEARINGS = {"north", "south", "east", "west", "norte", "sul", "sur", "leste", "este", "oeste"}
_REPETITION_MARKS = REPETITION_WORDS | {"r"}
_SPECIMEN_MARKS = SPECIMEN_WORDS | {"e", "s", "g", "spec"}


@dataclass(frozen=True)
class Spread:
    """`name` stands in these `columns`. `labels` give each one's specimen and repetition. Where the headings are
    values of another quantity, that is `key`, in `key_unit` unless each heading has its own."""

    name: str
    columns: list[int]
    labels: dict[str, list[str]] = field(default_factory=dict)
    assumed: bool = False
    key: str = ""
    key_unit: str = ""


def is_family(block: Block, columns: Sequence[int], wanted: FileColumn) -> bool:
    """Are these `Flow 1`, `Flow 2`…, and not two different flows?"""
    labels = [own_words(block.headings[column], wanted) for column in columns]
    patterns = {_pattern(label) for label in labels}
    headings = [block.headings[column] for column in columns]
    amounts = any(one.amount and one.words and not one.amount.endswith(("°", "º")) for one in headings)
    # 50, 100, 150 are no serial numbers, but values of something that the file does not name.
    are_steps = all(len(label) == 1 and label[0].isdecimal() and label[0][-1] in "05" for label in labels)
    are_steps &= not any("°" in one.text for one in headings)
    units = {find_unit(one.unit) for one in headings} - {None} or {None}
    return (
        len(set(labels)) == len(labels) > 1
        and len(patterns) == len(units) == 1
        and "#" in min(patterns)
        and not (amounts or are_steps)
    )


def with_siblings(block: Block, columns: list[int]) -> list[int]:
    """`E1 (L/h)` brings along `E2` and `E3`, whose unit is left out or misspelt."""
    pattern = _pattern(block.headings[columns[0]].words)
    if not any(word.isdigit() for word in block.headings[columns[0]].words):
        return columns
    siblings = [
        column
        for column, heading in block.headings.items()
        if find_unit(heading.unit) is None and _pattern(heading.words[: len(pattern)]) == pattern
    ]
    return sorted({*columns, *siblings})


def numbered_columns(block: Block, taken: set[int]) -> list[int]:
    """Columns headed `E1`, `E2`… or 1, 2…, whose quantity only a title or an option names."""
    free = [column for column in _free_columns(block, taken) if not block.headings[column].unit]
    labels = {column: words_of(block.headings[column].text) for column in free}
    patterns = Counter(_pattern(label) for label in labels.values() if not names_a_quantity(label))
    families = [pattern for pattern, count in patterns.items() if count > 1 and "#" in pattern]
    if len(families) != 1:
        return []
    columns = [column for column in free if _pattern(labels[column]) == families[0]]
    amounts = [block.headings[column].amount for column in columns]
    if any(amounts) and not _count_up(amounts):
        return []
    return columns if len({labels[column] for column in columns}) == len(columns) else []


def labelled_spread(
    block: Block, wanted: FileColumn, columns: list[int], present: set[str], across: Across | None
) -> Spread:
    """`present` are the columns that the table has of its own."""
    headings = [block.headings[column] for column in columns]
    labels = [own_words(heading, wanted) or words_of(heading.text) for heading in headings]
    texts = [
        " ".join(label).upper() or block.sheet.column_key(column) for label, column in zip(labels, columns, strict=True)
    ]
    starts = [next((at for at, word in enumerate(label) if word in _REPETITION_MARKS), -1) for label in labels]
    if across is None and all(
        start > 0 and _has_index(label[:start]) for label, start in zip(labels, starts, strict=True)
    ):
        pairs = [
            (" ".join(label[:start]).upper(), " ".join(label[start:]).upper())
            for label, start in zip(labels, starts, strict=True)
        ]
        specimens, repetitions = map(list, zip(*pairs, strict=True))
        return Spread(wanted.name, columns, {"specimen": specimens, "repetition": repetitions})
    kind = across or _told_kind(labels, starts, present)
    return Spread(wanted.name, columns, {kind or "specimen": texts}, assumed=kind is None)


def spread_by_key(block: Block, request: Request, key: FileColumn, taken: set[int]) -> Spread | None:
    """Columns headed by values of `key`, as when the pressures stand across the top."""
    if not key.unit or not request.wide:
        return None
    stated = [request.choices.units.get(key.name, ""), *block.title_units()]
    unit = next((spelling for spelling in stated if find_unit(spelling, like=key.unit)), "")
    columns = [
        column
        for column in _free_columns(block, taken)
        if find_unit(_amount_unit(block.headings[column], unit), like=key.unit)
    ]
    amounts = [block.headings[column].amount for column in columns]
    if len(set(amounts)) < 2 or (_count_up(amounts) and key.name not in request.choices.units):
        return None
    if not _stands_as_header(block, columns):
        return None
    units = [block.headings[columns[0]].unit, *block.title_units()]
    for name in sorted(request.wide, key=lambda name: name not in request.choices.units):
        if name in request.choices.units or any(
            find_unit(spelling, like=request.column(name).unit) for spelling in units
        ):
            return Spread(name, columns, key=key.name, key_unit=unit)
    return None if len(request.wide) > 1 else Spread(request.wide[0], columns, key=key.name, key_unit=unit)


def _stands_as_header(block: Block, columns: Sequence[int]) -> bool:
    """Numbers are headings only under a title or a group's name, not under other headings or data."""
    if block.row < 0:
        return False
    above = (block.sheet.kinds_in(row, columns).replace(EMPTY, "") for row in reversed(range(block.row)))
    is_bare = NUMBER in block.sheet.kinds_in(block.row, columns)
    has_stub = TEXT in block.sheet.kinds[block.row][: columns[0]] or bool(block.groups)
    return not is_bare or (has_stub and next(filter(None, above), TEXT) == TEXT)


def _amount_unit(heading: Heading, otherwise: str) -> str:
    number = split_number(heading.amount)
    return (number[1] or otherwise) if number else ""


def _free_columns(block: Block, taken: set[int]) -> list[int]:
    return [
        column
        for column, heading in block.headings.items()
        if heading.text
        and column not in taken
        and block.share_of_numbers(column)
        and not is_summary_label(heading.text)
        and not NOT_MEASURED.intersection(heading.words)
    ]


def _told_kind(labels: list[Phrase], repetition_marks: list[int], present: set[str]) -> Across | None:
    if min(repetition_marks) >= 0 or "specimen" in present:
        return "repetition"
    if all(_SPECIMEN_MARKS.intersection(label) for label in labels) or "repetition" in present:
        return "specimen"
    return None


def _count_up(amounts: Sequence[str]) -> bool:
    return (
        all(map(str.isdecimal, amounts))
        and [int(amount) - int(amounts[0]) for amount in amounts] == list(range(len(amounts)))
        and int(amounts[0]) <= 1
    )


def _is_index(word: str) -> bool:
    return word.isdigit() or len(word) == 1 or word in _BEARINGS or bool(_ROMAN.fullmatch(word))


def _has_index(words: Phrase) -> bool:
    return any(map(_is_index, words))


def _pattern(label: Phrase) -> Phrase:
    """`E 1` and `E 2` share one, as do `A` and `B`."""
    numbered = any(word.isdigit() for word in label)
    return tuple("#" if (word.isdigit() if numbered else _is_index(word)) else word for word in label)
