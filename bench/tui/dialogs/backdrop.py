"""The page behind a dialog, dimmed and still live."""

from functools import lru_cache

from rich.segment import Segment
from textual.color import Color
from textual.renderables.background_screen import BackgroundScreen
from textual.strip import Strip


def dimmed(lines: list[Strip], tint: Color) -> list[Strip]:
    return [_dimmed_line(tuple(line), tint) for line in lines]


@lru_cache(maxsize=256)
def _dimmed_line(segments: tuple[Segment, ...], tint: Color) -> Strip:
    """Most lines are the same from one frame to the next."""
    return Strip(BackgroundScreen.process_segments(Segment.simplify(segments), tint))
