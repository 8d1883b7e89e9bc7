"""What every dialog has: a title, the stop key in sight, and Escape to leave."""

from typing import Any, ClassVar, Self

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.geometry import Region, Size
from textual.screen import ModalScreen
from textual.strip import Strip

from bench.tui.dialogs.backdrop import dimmed
from bench.tui.quick_screen import Answer, QuickScreen
from bench.tui.widgets.key_bar import KeyBar
from bench.tui.widgets.line import plain
from bench.tui.widgets.top_bar import TopBar


class Dialog(ModalScreen[Answer], QuickScreen[Answer]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel", "Cancel")]
    _backdrop: tuple[Size, list[Strip]] | None = None

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title

    def compose(self) -> ComposeResult:
        yield TopBar(None, simulated=self.irribench.shows_simulated)
        with Vertical(id="dialog") as box:
            box.border_title = plain(self._heading)
            yield from self.body()
        yield KeyBar()

    def body(self) -> ComposeResult:
        yield from ()

    def refresh(self, *regions: Region, **how: Any) -> Self:
        # Regions are named when the page behind has changed.
        if regions:
            self._backdrop = None
        return super().refresh(*regions, **how)

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual would draw and dim the whole page again for every frame of the dialog."""
        if (page := self.irribench.page) is None:
            return super().render_lines(crop)
        if self._backdrop is None or self._backdrop[0] != page.size:
            self._backdrop = page.size, dimmed(page.lines(), self.styles.background)
        lines = self._backdrop[1][crop.y : crop.bottom]
        lines += [Strip.blank(0)] * (crop.height - len(lines))
        return [line.crop_extend(crop.x, crop.right, None) for line in lines]

    def answer(self, answer: Answer | None) -> None:
        """A second key may arrive before the dialog has gone, and another dialog may have opened over it."""
        if self.is_active:
            self.dismiss(answer)

    def action_cancel(self) -> None:
        self.answer(None)
