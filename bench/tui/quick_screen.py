"""A screen that opens without the work that Textual does over again."""

from typing import TYPE_CHECKING, TypeVar, cast

from textual import on
from textual.events import ScreenResume
from textual.screen import Screen

if TYPE_CHECKING:
    from bench.tui.app import Irribench

Answer = TypeVar("Answer")


class QuickScreen(Screen[Answer]):
    """Styles go stale only when the theme changes, and Textual sees to that by itself."""

    @property
    def irribench(self) -> "Irribench":
        return cast("Irribench", self.app)

    @on(ScreenResume)
    def _keep_styles(self, event: ScreenResume) -> None:
        event.refresh_styles = False
