"""A small form that does something. It stays open until that has worked, and says why if it has not."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Button

from bench.trouble import sentence
from bench.tui.dialogs.dialog import Dialog
from bench.tui.widgets.field import Field, Hint
from bench.tui.widgets.form import Form
from bench.tui.widgets.line import Line, plain
from protocols.parameters import Parameter

Deed = Callable[[dict[str, str]], str | None]


class Ask(Dialog[bool]):
    """`deed` gets what was typed, away from the screen's thread unless it is `quick`. It gives what to announce."""

    AUTO_FOCUS = "Field > Input, Field > Choice"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("f9", "submit", "Go ahead")]

    def __init__(
        self,
        title: str,
        fields: Mapping[str, Parameter],
        verb: str,
        deed: Deed,
        *,
        given: Mapping[str, str] | None = None,
        lead: str = "",
        quick: bool = False,
    ) -> None:
        super().__init__(title)
        self.form = Form(fields, given)
        self.form.fields[list(fields)[-1]].ends_form = True
        self._verb, self._deed, self._lead, self._quick = verb, deed, lead, quick
        self._outcome = Line(classes="problem optional")
        self._is_working = False

    def body(self) -> ComposeResult:
        if self._lead:
            yield Line(self._lead, classes="lead")
        with VerticalScroll(can_focus=False):
            yield self.form
        yield Hint()
        yield self._outcome
        with Horizontal(classes="buttons"):
            yield Button(plain(self._verb), "primary", id="submit", compact=True)
            yield Button("Cancel", id="cancel", compact=True)

    def on_field_changed(self, event: Field.Changed) -> None:
        event.field.mark("")

    def on_field_done(self) -> None:
        self.action_submit()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        (self.action_submit if event.button.id == "submit" else self.action_cancel)()

    def action_cancel(self) -> None:
        # Work that has begun cannot be called back, and its outcome must be seen.
        if not self._is_working:
            self.answer(None)

    def action_submit(self) -> None:
        if self._is_working:
            return
        if not self.form.check():
            self.form.focus_fault()
            return
        self._is_working = True
        work = partial(self._deed, self.form.values)
        if not self._quick:
            self._outcome.show("Working…")
            self.irribench.errand(self, work, self._succeeded, self._failed)
            return
        try:
            self._succeeded(work())
        except Exception as error:
            self._failed(error)

    def _succeeded(self, announcement: str | None) -> None:
        self._is_working = False
        self._outcome.show("Done.")
        if announcement:
            self.irribench.tell(announcement)
        self.answer(True)

    def _failed(self, error: Exception) -> None:
        self._is_working = False
        if field := self.form.blame(error):
            field.take_focus()
        self._outcome.show("" if field else f"✗ {sentence(error)}")
