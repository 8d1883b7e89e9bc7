"""A screen that opens without the work that Textual does over again.

Every private name of Textual's that the program uses is in this module.
"""

from typing import TYPE_CHECKING, TypeVar, cast

from textual import on
from textual.events import ScreenResume
from textual.screen import Screen
from textual.strip import Strip

if TYPE_CHECKING:
    from bench.tui.app import Irribench

Answer = TypeVar("Answer")


class QuickScreen(Screen[Answer]):
    """Styles go stale only when the theme changes, and Textual sees to that by itself."""

    @property
    def irribench(self) -> "Irribench":
        return cast("Irribench", self.app)

    def mark_as_styled(self) -> None:
        """Textual takes a new page for one of an older theme, and would parse every stylesheet again."""
        self._css_update_count = self.app._css_update_count

    def lines(self) -> list[Strip]:
        """As it would be drawn, though it is not in front."""
        return self._compositor.render_strips()

    def forget_terminal(self) -> None:
        """Another screen has been shown, so the next frame must cover it all."""
        self._compositor._dirty_regions.add(self.app.size.region)

    def draw_ahead(self) -> None:
        """The first drawing of a widget takes several times as long as a later one."""
        self._refresh_layout(self.app.size)
        self.lines()

    @on(ScreenResume)
    def _keep_styles(self, event: ScreenResume) -> None:
        event.refresh_styles = False


async def build_ahead(app: "Irribench", mode: str) -> None:
    """Make a mode's screen without showing it."""
    await app._init_mode(mode)
