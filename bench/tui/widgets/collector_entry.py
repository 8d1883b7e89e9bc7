"""Reading the collectors, as fast as they can be typed on the keypad."""

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.events import Key
from textual.widgets import Button, Input

from analysis.errors import InputError
from bench.desk.entry import Entry, catches_in
from bench.desk.typed_path import typed_path
from bench.engine.prompts import Prompt
from bench.tui.dialogs.ask import Ask
from bench.tui.dialogs.confirm import Confirm
from bench.tui.widgets.collector_grid import CollectorGrid, CollectorMap
from bench.tui.widgets.line import Line, plain
from protocols.parameters import REQUIRED, text

_MOVES = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}


class _Keypad(Input):
    """It acts on each key in its turn: a message to the parent would let the next digits run ahead of an Enter."""

    def __init__(self, take: Callable[[str], bool]) -> None:
        super().__init__(compact=True, select_on_focus=False)
        self.cursor_blink, self._take = False, take

    def on_key(self, key: Key) -> None:
        if self._take(key.key):
            key.stop()
            key.prevent_default()


class CollectorEntry(Vertical):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+z", "undo", "Undo"),
        Binding("ctrl+t", "turn", "Route"),
        Binding("ctrl+o", "import", "From file"),
        Binding("ctrl+n", "rest_missing", "Rest missing"),
    ]

    def __init__(self, prompt: Prompt) -> None:
        super().__init__()
        self.entry, self.border_title = Entry(prompt), plain(str(prompt.text))
        self._grid, self._map, self._keypad = CollectorGrid(self.entry), CollectorMap(self.entry), _Keypad(self._take)
        self._label, self._figures, self.message = Line(id="collector"), Line(), Line(id="entry-message")
        self._go = Button("Enter", "primary", compact=True)
        self._go.can_focus = False
        self._remark = ""
        self._seen: object = None

    def compose(self) -> ComposeResult:
        with Horizontal(id="entry-body"):
            yield self._grid
            with Vertical(id="entry-side"):
                yield self._figures
                yield self._map
        with Horizontal(id="entry-line"):
            yield self._label
            yield self._keypad
            yield self._go
        yield self.message

    def on_mount(self) -> None:
        self.screen.set_focus(self._keypad)

    def follow(self) -> None:
        entry = self.entry
        entry.catch_up()
        state = (entry.values, entry.cursor, entry.is_weighing, entry.prompt.problem, self._remark)
        if state == self._seen:
            return
        self._seen = state
        self._grid.refresh()
        self._map.refresh()
        self._label.show(f"{entry.cursor.label} ({entry.prompt.unit})")
        self._figures.show("\n".join(f"{name:<14}{figures:>10}" for name, figures in entry.summary()))
        problem = self._remark or entry.prompt.problem
        self.message.show(f"! {problem}" if problem else self._guidance())
        self.message.set_class(bool(problem), "-query")

    def _guidance(self) -> str:
        entry = self.entry
        if entry.is_weighing:
            return "Weighing…"
        if not entry.waiting():
            return "All are read. Enter goes on; or move with the arrows, and type over a reading."
        how = "Enter weighs it; or type its mass." if entry.prompt.weighable else "Type it, then Enter."
        return f"{how} Keypad: - missing, * undo. Arrows move."

    def _take(self, key: str) -> bool:
        is_empty = not self._keypad.value
        if key == "enter":
            self._submit()
        elif key == "asterisk":
            self.action_undo()
        elif key == "minus" and is_empty:
            self._keypad.value = "missing"
            self._submit()
        elif key in _MOVES and (is_empty or key in ("up", "down")):
            self._keypad.value = self._remark = ""
            self.entry.move(*_MOVES[key])
        elif key == "backspace":
            self._keypad.action_delete_left()
        else:
            return False
        self.follow()
        return True

    def on_button_pressed(self, event: Button.Pressed) -> None:
        event.stop()
        self._submit()

    def _submit(self) -> None:
        entry, typed = self.entry, self._keypad.value.strip()
        try:
            self._remark = ""
            if typed:
                self._remark = entry.type(typed) or ""
            elif entry.prompt.weighable and entry.cursor.label not in entry.values:
                entry.weigh()
            elif not entry.is_weighing:
                entry.finish()
        except InputError as error:
            self._remark = str(error)
        if self._remark:
            self.app.bell()
            self._keypad.select_all()
        else:
            self._keypad.value = ""

    def action_undo(self) -> None:
        """What is half typed goes first."""
        was_typing, self._keypad.value, self._remark = bool(self._keypad.value), "", ""
        try:
            if not was_typing:
                self.entry.undo()
        except InputError as error:
            self._remark = str(error)

    def action_turn(self) -> None:
        self.entry.back_and_forth = not self.entry.back_and_forth
        self._remark = (
            "Rows are now read back and forth."
            if self.entry.back_and_forth
            else "Every row is now read from its first collector."
        )

    def action_rest_missing(self) -> None:
        def confirmed(agreed: bool | None) -> None:
            if agreed:
                self.entry.rest_missing()

        question = f"Mark the {len(self.entry.waiting())} unread collectors as missing? For a dry one, type 0 instead."
        self.app.push_screen(Confirm("Rest missing", question, "Mark them", careful=True), confirmed)

    def action_import(self) -> None:
        catches: list[float | None] = []

        def read(typed: dict[str, str]) -> None:
            catches[:] = catches_in(typed_path(typed["file"]), self.entry.prompt)

        def was_read(done: bool | None) -> None:
            if done:
                self.entry.take_imported(catches)

        lead = f"A matrix laid out as on this screen, in {self.entry.prompt.unit} unless it says otherwise."
        fields = {"file": text(REQUIRED, "File")}
        self.app.push_screen(Ask("Catches from a file", fields, "Read it", read, lead=lead), was_read)
