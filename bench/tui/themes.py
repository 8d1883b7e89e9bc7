"""The light theme. Textual's own has amber on grey for its warnings, which cannot be read from two metres."""

from dataclasses import replace

from textual.theme import BUILTIN_THEMES

LIGHT = replace(
    BUILTIN_THEMES["textual-light"],
    background="#fafafa",
    surface="#ececec",
    panel="#dcdfe3",
    accent="#b85c00",
    warning="#b86a00",
    success="#1c8040",
)
