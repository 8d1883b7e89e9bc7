"""One parameter of a form: its label, its editor, and what is wrong with it."""

from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.suggester import Suggester
from textual.widget import Widget
from textual.widgets import Input

from analysis.errors import InputError
from bench.tui.widgets.choice import Choice
from bench.tui.widgets.line import Line
from protocols.parameters import REQUIRED, Parameter

# With priority, the focus moves before the next key is handed out, so fast typing lands in the right field.
MOVING = (
    Binding("down,tab", "app.focus_next", show=False, priority=True),
    Binding("up,shift+tab", "app.focus_previous", show=False, priority=True),
)
_FILE_NAMES = ("file", "pdf", "points", "profile")


class _Paths(Suggester):
    async def get_suggestion(self, value: str) -> str | None:
        with suppress(OSError, RuntimeError, ValueError):
            # The added letter keeps a trailing separator from being dropped.
            typed = Path(f"{value}x").expanduser()
            start = typed.name[:-1]
            names = sorted(path.name for path in typed.parent.iterdir() if path.name.startswith(start))
            return next((value + name[len(start) :] for name in names if not name.startswith(".")), None)
        return None


class Field(Widget):
    BINDINGS: ClassVar[list[BindingType]] = [*MOVING, Binding("enter", "done", show=False, priority=True)]

    class Changed(Message):
        def __init__(self, field: "Field") -> None:
            super().__init__()
            self.field = field

    class Done(Message):
        """Enter was pressed in the field that `ends_form`."""

    def __init__(self, name: str, parameter: Parameter, value: str) -> None:
        super().__init__(name=name, classes="advanced" if parameter.advanced else None)
        self.parameter, self.ends_form = parameter, False
        self.is_file = parameter.kind == "rows" or name in _FILE_NAMES
        self._label, self._problem = Line(str(parameter.label), classes="label"), Line(classes="problem optional")
        self._announced = value
        self._editor: Input | Choice | None = None

    def compose(self) -> ComposeResult:
        parameter = self.parameter
        if parameter.kind in ("choice", "flag"):
            options = [""] * (parameter.default == "") + list(parameter.choices or ("no", "yes"))
            self._editor = Choice(options, self._announced)
        else:
            paths = _Paths(use_cache=False, case_sensitive=True) if self.is_file else None
            is_secret = str(self.name).startswith("passphrase")
            # Empty fields would otherwise run together as one block.
            empty = "needed" if parameter.default is REQUIRED else "–"
            self._editor = Input(self._announced, empty, password=is_secret, suggester=paths, compact=True)
            self._editor.cursor_blink = False
        yield self._label
        yield self._editor
        yield self._problem

    @property
    def value(self) -> str:
        """A field that is folded away has a value, but no editor yet."""
        return self._announced if self._editor is None else self._editor.value

    def fill(self, value: str) -> None:
        self._announced = value
        if self._editor is not None:
            self._editor.value = value

    def take_focus(self) -> None:
        if self._editor is not None:
            self._editor.focus()

    @property
    def hint(self) -> str:
        parameter = self.parameter
        usage = {
            "choice": f"← → choose from: {', '.join(parameter.choices)}." * (len(parameter.choices) > 1),
            "flag": "← → choose yes or no.",
            "quantity": f"A number with its unit, as in 5 {parameter.unit}." if parameter.unit else "A number.",
            "quantities": "A list with a unit on each item, or start:stop:step.",
            "integer": "A whole number.",
        }.get(parameter.kind, "→ completes a file's name." * self.is_file)
        return " ".join(filter(None, (parameter.help, usage, "May be left empty." * (parameter.default == ""))))

    def check(self) -> bool:
        """Whether the value can be read. A file is read later, with the rest."""
        try:
            if self.parameter.kind != "rows":
                self.parameter.parse(self.value)
        except InputError as error:
            self.mark(str(error))
            return False
        self.mark("")
        return True

    @property
    def problem(self) -> str:
        return self._problem.text

    def mark(self, problem: str) -> None:
        self._problem.show(f"✗ {problem}" if problem else "")

    def on_descendant_focus(self) -> None:
        self._label.add_class("-here")

    def on_descendant_blur(self) -> None:
        self._label.remove_class("-here")

    def on_input_changed(self, event: Message) -> None:
        event.stop()
        if self.value != self._announced:
            self._announced = self.value
            self.post_message(self.Changed(self))

    def on_choice_changed(self, event: Message) -> None:
        self.on_input_changed(event)

    def action_done(self) -> None:
        if not self.ends_form:
            self.screen.focus_next()
        elif self._editor is not None:
            # It waits its turn behind the letters that the editor has yet to take.
            self._editor.call_later(self.post_message, self.Done())


class Hint(Line):
    """Help on the field that has the focus."""

    def on_mount(self) -> None:
        self.watch(self.screen, "focused", self._explain)

    def _explain(self, focused: Widget | None) -> None:
        field = focused.parent if focused else None
        self.show(field.hint if isinstance(field, Field) else "")
