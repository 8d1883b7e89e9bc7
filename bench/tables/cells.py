"""What a single cell holds. Workbooks give floats; all else is text, to be read later in its column's light."""

import re
import unicodedata
from functools import lru_cache

from analysis.units import find_unit

Cell = str | float

# One letter a kind, so that a row's kinds are a string that is quick to search.
EMPTY, MISSING, NUMBER, QUANTITY, TEXT = " ", "-", "n", "q", "t"
VALUES = NUMBER + QUANTITY

_NUMBER = re.compile(
    r"([-+]?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d{1,3}(?:[.,]\d{3})+[.,]\d+|\d*[.,]\d+|\d+\.?)(?:[eE][-+]?\d+)?)"
    r"(?: ?± ?\d[\d.,]*)? ?([^\d.,].*)?"
)
_NO_VALUE = re.compile(
    r"[-—_.?*]+|n[./]?[ad]\.?|s/d|nan|null|none|missing|#(n/[ad]|[a-z/0¡¿]+[!?])|err:\d+", re.IGNORECASE
)
_SIGNS = str.maketrans({"−": "-", "－": "-", "–": "-", "’": "'", "．": ".", "，": ","})
_FIELD_START, _FORMULA_START = r"^|[,;\t\r\n]", r"\s*[-=+@]"
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")


def tidy(text: str) -> str:
    """The text as it looks on screen: one kind of space, composed accents, nothing invisible."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def split_number(text: str) -> tuple[str, str] | None:
    """The digits and the unit of a cell such as `1.234,5 L/h`, or None where it is no number. A ± is dropped."""
    match = _NUMBER.fullmatch(text if text.isascii() else text.translate(_SIGNS))
    if match is None or (match[2] and find_unit(match[2]) is None):
        return None
    return match[1], match[2] or ""


@lru_cache(maxsize=256)
def kind_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return NUMBER
    if not cell:
        return EMPTY
    if number := split_number(cell):
        return QUANTITY if number[1] else NUMBER
    if is_formula(cell):
        return NUMBER  # It stands where a number should, and is refused when that number is asked for.
    return MISSING if _NO_VALUE.fullmatch(cell.translate(_SIGNS)) else TEXT


def is_formula(text: str) -> bool:
    return text.startswith("=") and not text.startswith("==")


def guard_formula(text: str) -> str:
    """For a CSV file: an apostrophe wherever a spreadsheet would begin to run the text as a formula."""
    return re.sub(rf"({_FIELD_START})(?={_FORMULA_START})", r"\1'", text)


def unguard_formula(text: str) -> str:
    return re.sub(rf"({_FIELD_START})'(?={_FORMULA_START})", r"\1", text) if "'" in text else text


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
