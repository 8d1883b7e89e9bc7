"""The error that a user can cure, and the wording that such errors share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cure, and is shown without a traceback."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: its nearest match, or else all the choices."""
    choices = list(known)
    if close := get_close_matches(word, choices, n=1):
        return f"Did you mean {close[0]}?"
    return f"Choose from: {', '.join(choices)}." if choices else "There are none to choose from."
