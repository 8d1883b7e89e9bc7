"""What every dialog has: a title, the stop key in sight, and Escape to leave."""

from typing import TYPE_CHECKING, ClassVar, TypeVar, cast

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Footer

from bench.tui.widgets.line import plain
from bench.tui.widgets.top_bar import TopBar

if TYPE_CHECKING:
    from bench.tui.app import Irribench

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel", "Cancel")]

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title

    @property
    def irribench(self) -> "Irribench":
        return cast("Irribench", self.app)

    def compose(self) -> ComposeResult:
        yield TopBar(None, simulated=self.irribench.desk.simulated)
        with Vertical(id="dialog") as box:
            box.border_title = plain(self._heading)
            yield from self.body()
        yield Footer(show_command_palette=False)

    def body(self) -> ComposeResult:
        yield from ()

    def answer(self, answer: Answer | None) -> None:
        """A second key may arrive before the dialog has gone, and another dialog may have opened over it."""
        if self.is_active:
            self.dismiss(answer)

    def action_cancel(self) -> None:
        self.answer(None)
