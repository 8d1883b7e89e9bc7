"""A column's heading, taken apart into its words and its unit: `flow_m3_h`, `Pressão (m.c.a.)`, `q [L h-1]`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from analysis.units import find_unit
from bench.tables.cells import split_number
from bench.tables.vocabulary import NUMBERING, REPETITION_WORDS, SPECIMEN_WORDS, Phrase, words_of

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_BREAKS = re.compile(r"[\s_]+|,(?!\d)\s*")
_SCALED = re.compile(r"(?<![a-z])[x×*] ?10(?:0|\^|-|[⁻²³])|10(?:\^|[⁻²³])|/ ?1000", re.IGNORECASE)
_AMOUNT = re.compile(r"(?<![\d.,])(\d+(?:[.,]\d+)?)[ _]?([^\W\d_][^\s_()\[\]]*)")
_INDEX = re.compile(r"[A-Za-z]*\d+|[A-Z]")
_TEMPERATURE = re.compile(r"temp|^t\b", re.IGNORECASE)
_PLAIN_SIGNS = str.maketrans("【】〔〕<>⌀∅", "[][][]øø") | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
# Every pressure here is a gauge pressure, and every flow that of one specimen.
_UNIT_REMARKS = re.compile(
    r"(?:(?<=kpa)|(?<=bar)|(?<=psi)),? ?(?:\(g\)|gauge)"
    r"|(?<=/h)(?:/| p[eo]r )(?:emitter|dripper|emiss?or|gotejador|gotero)",
    re.IGNORECASE,
)
_LONE_LETTERS = 'mMlLgsh%°"'
# Spellings of units that a heading more likely uses as a word, a symbol or a label.
_ALSO_WORDS = {"in", "min", "dia", "meter", "um", "a", "c", "d", "f", "g", "h", "k", "s", "v"}
_LABEL_WORDS = SPECIMEN_WORDS | REPETITION_WORDS | NUMBERING
_MOST_LETTERS = 200


@dataclass(frozen=True)
class Heading:
    """`unit` is its spelling, and may be one that is not known. `amount` is a quantity that the heading names, such
    as the 100 kPa at which its flows were measured. In a lettered run, A, B, C…, Q is no symbol."""

    text: str
    words: Phrase
    unit: str = ""
    amount: str = ""
    is_lettered: bool = False


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    name = _UNIT_REMARKS.sub("", text[:_MOST_LETTERS].translate(_PLAIN_SIGNS)).strip("#*: ")
    if split_number(amount := re.sub(r"^[^\W\d]+ ?= ?", "", name)):
        return Heading(text, (), amount=amount)
    name, unit = _bracketed_unit(name)
    if not unit or find_unit(unit) is None:
        stem, trailing = _trailing_unit(name)
        name, unit = (stem, trailing) if trailing else (name, unit)
    if unit and (scale := _SCALED.search(name)):
        unit = f"{scale[0]}… {unit}"  # A multiplier is never guessed: the user gives the unit.
    amounts = [match[0].replace("_", " ") for match in _AMOUNT.finditer(name) if find_unit(match[2])]
    return Heading(text, words_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)), unit, "".join(amounts[:1]))


def is_unit_label(text: str) -> bool:
    """Could this cell stand in a row of units?"""
    return bool(_BRACKETS.fullmatch(text.translate(_PLAIN_SIGNS)) or find_unit(bare_unit(text)))


def bare_unit(text: str) -> str:
    """The unit of a cell such as `(kPa)` or `---- kPa ----`."""
    return _UNIT_REMARKS.sub("", text.translate(_PLAIN_SIGNS)).strip("()[]-–— ")


def corner_parts(text: str) -> tuple[str, str]:
    """`Emitter \\ Pressure (kPa)` names the column below it and the headings beside it."""
    for joint in re.finditer(r"[\\/]", text[:_MOST_LETTERS]):
        below, beside = text[: joint.start()].strip(), text[joint.end() :].strip()
        is_label = [bool(part) and set(words_of(part)) <= _LABEL_WORDS for part in (below, beside)]
        if any(is_label) and not all(is_label) and below and beside:
            return below, beside
    return text, ""


def label_shape(heading: str) -> str:
    """`C1` and `C2` have one shape, as do `A` and `B`. In it, # stands for the number or the letter."""
    numbered = re.sub(r"[-+]?\d+(?:[.,]\d+)?", "#", heading)
    return re.sub(r"(?<![^\W\d])[A-Za-z]$|\b[A-Z]{2}$", lambda end: "#a" if end[0].islower() else "#A", numbered)


def units_mentioned(text: str) -> list[str]:
    """The units that a title names by themselves, as in `Flow in L/h`; not those of amounts, as in `at 200 kPa`."""
    text = text[:_MOST_LETTERS].translate(_PLAIN_SIGNS)
    found = [inner for inner in _BRACKETS.findall(text) if find_unit(inner)]
    for clause in re.split(r"[;,:\\]| - ", _BRACKETS.sub(";", text)):
        unit = _trailing_unit(clause.strip(" ."))[1]
        if unit and find_unit(unit):
            found.append(unit)
    return found


def _bracketed_unit(text: str) -> tuple[str, str]:
    brackets = list(_BRACKETS.finditer(text))
    for bracket in reversed(brackets):
        *remark, last = re.split(r"[,;] ?", bracket[1])
        unit = re.sub(r"^(?:in|em|en) (?=\S)(?![hs])", "", last.strip())
        if find_unit(unit):
            return " ".join([text[: bracket.start()], *remark, text[bracket.end() :]]), unit
    if brackets and not split_number(brackets[-1][1]):
        return text, brackets[-1][1].strip("-– ")
    return text, ""


def _trailing_unit(text: str) -> tuple[str, str]:
    """The longest run of last words that spells a unit."""
    if len(text) > 1 and find_unit(text) and text.lower() not in _ALSO_WORDS:
        return "", text
    words = [word for word in _BREAKS.split(text) if word]
    for start in range(max(1, len(words) - 4), len(words)):
        spellings = ("/".join(words[start:]), " ".join(words[start:]))
        if unit := next((spelling for spelling in spellings if find_unit(spelling)), None):
            stem, unit = _checked(words[:start], unit, text)
            if unit:
                return stem, unit
    if len(words) > 2 and _INDEX.fullmatch(words[-1]):
        stem, unit = _trailing_unit(" ".join(words[:-1]))  # flow_lph_1
        if len(unit) > 2 and stem:
            return f"{stem} {words[-1]}", unit
    # Pressure/kPa, Flow-L/h, PressureKPa
    for joint in re.finditer(r"[/.-]|(?<=[a-z]{3})(?=[A-Z]|kPa)", text):
        stem, unit = text[: joint.start()], text[joint.end() :].strip()
        if stem and len(unit.rstrip(".")) > 1 and find_unit(unit):
            return _checked(_BREAKS.split(stem.strip()), unit, text)
    return text, ""


def _checked(stem: list[str], unit: str, text: str) -> tuple[str, str]:
    before = stem[-1].lower() if len(stem) > 1 else ""
    if len(unit) == 1 and unit not in _LONE_LETTERS + "G" * text.isupper() and not _TEMPERATURE.search(" ".join(stem)):
        return text, ""  # The A of "Nozzle A" is no ampere; the C of "Temperature C" is a unit.
    if before.isdigit() and len(unit) > 1 and find_unit(unit, like="kPa") and (len(before) > 1 or "at" in stem):
        return text, ""  # "Flow at 100 kPa"
    if before in ("per", "por") or (find_unit(before) and before not in _ALSO_WORDS):
        return " ".join(stem[:-1]), f"{before} {unit}"  # Only the tail of a longer unit, which is not known.
    return " ".join(stem), unit
