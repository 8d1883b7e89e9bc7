"""The engine's question, where it asks for a yes or for one number."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Button, Input

from analysis.errors import InputError
from bench.display.style import Style
from bench.engine.prompts import Prompt
from bench.tui.widgets.line import Line
from protocols.sections import Value


class PromptPanel(Vertical, can_focus=True):
    """Enter, pressed out of habit, never restarts a pump after a trip: that takes Y or the button."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,space", "confirm", "Confirm", show=False),
        Binding("y", "restart", "Restart the pump", show=False),
        Binding("n", "decline", "End the run", show=False),
    ]

    def __init__(self, style: Style) -> None:
        super().__init__()
        self.prompt: Prompt | None = None
        self.border_title, self.display = "NEEDS YOU", False
        self._display_style = style
        self._question, self._usage = Line(classes="question"), Line(classes="usage")
        self._number = Input(compact=True)
        self._number.cursor_blink = False
        self._yes, self._no = Button("", "primary", compact=True), Button("End the run (N)", compact=True)
        self._yes.can_focus = self._no.can_focus = False

    def compose(self) -> ComposeResult:
        yield self._question
        with Horizontal():
            yield self._number
            yield self._yes
            yield self._no
            yield self._usage

    def follow(self, prompt: Prompt | None) -> None:
        if prompt is self.prompt:
            return
        self.prompt, self.display = prompt, prompt is not None
        if prompt is None:
            self.screen.set_focus(None)
            return
        self._question.show(str(prompt.text))
        self._number.display, self._number.value = prompt.kind == "number", ""
        self._no.display = prompt.kind == "restart"
        self._yes.label = {"restart": "Restart (Y)", "number": "Enter"}.get(prompt.kind, "Confirm (Enter)")
        self.set_class(prompt.kind == "restart", "-alarm")
        self._usage.show(self._how_to_answer(prompt))
        self._usage.remove_class("problem")
        self.screen.set_focus(self._number if prompt.kind == "number" else self)
        self.refresh_bindings()

    def _how_to_answer(self, prompt: Prompt) -> str:
        if prompt.kind != "number":
            return ""
        unit, seen = self._display_style.unit(Value(None, prompt.unit)), prompt.suggested.get("")
        hints = [f"In {unit}."] * bool(unit) + ["- if missing."] * prompt.may_be_missing
        if seen is not None:
            hints.append(f"F8 reads {self._display_style.cell(Value(seen, prompt.unit))}.")
        return " ".join(hints)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        kind = self.prompt.kind if self.prompt else ""
        return kind in ("confirm", "by_hand") if action == "confirm" else kind == "restart"

    def action_confirm(self) -> None:
        if self.prompt:
            self.prompt.confirm()

    def action_restart(self) -> None:
        self.action_confirm()

    def action_decline(self) -> None:
        if self.prompt:
            self.prompt.decline()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        event.stop()
        if event.button is self._no:
            self.action_decline()
        elif self._number.display:
            self.on_input_submitted()
        else:
            self.action_confirm()

    def on_input_submitted(self) -> None:
        if (prompt := self.prompt) is None:
            return
        try:
            prompt.give(prompt.parse(self._number.value, self._display_style.units.get(prompt.unit)))
        except InputError as error:
            self._usage.show(f"✗ {error}")
            self._usage.add_class("problem")
            self._number.select_all()
