"""Yes or no."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Button

from bench.tui.dialogs.dialog import Dialog
from bench.tui.widgets.line import Line, plain


class Confirm(Dialog[bool]):
    """Where one must be `careful`, Enter alone says no."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "say(True)", "Yes"),
        Binding("n", "say(False)", "No"),
        Binding("left,right", "app.focus_next", show=False),
    ]

    def __init__(self, title: str, question: str, yes: str, no: str = "Cancel", *, careful: bool = False) -> None:
        super().__init__(title)
        self._question, self._yes, self._no, self._careful = question, yes, no, careful

    def body(self) -> ComposeResult:
        yield Line(self._question)
        with Horizontal(classes="buttons"):
            yield Button(plain(self._yes), "default" if self._careful else "primary", id="yes", compact=True)
            yield Button(plain(self._no), "primary" if self._careful else "default", id="no", compact=True)

    def on_mount(self) -> None:
        self.query_one("#no" if self._careful else "#yes").focus()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.answer(event.button.id == "yes")

    def action_say(self, agreed: bool) -> None:
        self.answer(agreed)
