"""The page behind a dialog, dimmed and still live."""

from functools import lru_cache
from typing import Any

from rich.segment import Segment
from textual.color import Color
from textual.renderables.background_screen import BackgroundScreen
from textual.screen import Screen
from textual.strip import Strip


def dimmed(page: Screen[Any], tint: Color) -> list[Strip]:
    return [_dimmed_line(tuple(line), tint) for line in page._compositor.render_strips()]


@lru_cache(maxsize=256)
def _dimmed_line(segments: tuple[Segment, ...], tint: Color) -> Strip:
    """Most lines are the same from one frame to the next."""
    return Strip(BackgroundScreen.process_segments(Segment.simplify(segments), tint))
