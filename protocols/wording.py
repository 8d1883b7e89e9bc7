"""Wording in the report's two languages. A plain `str` is a user's own text, and is never translated or formatted."""

from dataclasses import dataclass
from string import Formatter
from typing import Any, Literal

Language = Literal["en", "pt-BR"]
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Text:
    en: str
    pt: str

    def __str__(self) -> str:
        return self.en

    def format(self, **values: object) -> "Text":
        """Fill in both languages; the Portuguese gets decimal commas."""
        return Text(_Filler("en").format(self.en, **values), _Filler("pt-BR").format(self.pt, **values))


Words = Text | str


def power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_RAISED)


def say(words: Words, language: Language = "en") -> str:
    if isinstance(words, str):
        return words
    return words.pt if language == "pt-BR" else words.en


def prefixed(name: Words, words: Words) -> Text:
    """As in "N1: no flow"."""
    return Text("{name}: {words}", "{name}: {words}").format(name=name, words=words)


def words_to_json(words: Words) -> str | dict[str, str]:
    return words if isinstance(words, str) else {"en": words.en, "pt": words.pt}


def words_from_json(stored: str | dict[str, str]) -> Words:
    return stored if isinstance(stored, str) else Text(stored["en"], stored["pt"])


class _Filler(Formatter):
    def __init__(self, language: Language) -> None:
        self._language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Text):
            return say(value, self._language)
        filled = format(value, format_spec)
        return filled.replace(".", ",") if self._language == "pt-BR" and isinstance(value, int | float) else filled
