"""One of a list, which typing narrows."""

from collections.abc import Sequence
from itertools import islice
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input, OptionList
from textual.widgets.option_list import Option

from bench.desk.archive import folded
from bench.tui.dialogs.dialog import Dialog
from bench.tui.widgets.line import plain

_MOST_SHOWN = 100


class Pick(Dialog[int]):
    """It answers with the place of the option in the list."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "step(1)", show=False),
        Binding("up", "step(-1)", show=False),
    ]

    def __init__(self, title: str, options: Sequence[str]) -> None:
        super().__init__(title)
        self._options, self._shown = options, list[int]()
        self._list = OptionList(compact=True)
        self._list.can_focus = False

    def body(self) -> ComposeResult:
        yield Input(placeholder="Type to narrow the list; ↑ ↓ and Enter choose", compact=True)
        yield self._list

    def on_mount(self) -> None:
        self._narrow("")

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.value != self._search:
            self._narrow(event.value)

    def _narrow(self, search: str) -> None:
        self._search, words = search, folded(search).split()
        fitting = (index for index, text in enumerate(self._options) if all(word in folded(text) for word in words))
        self._shown = list(islice(fitting, _MOST_SHOWN))
        rest = sum(1 for _ in fitting)
        remark = f"…and {rest} more. Type to narrow the list." if rest else "" if self._shown else "Nothing fits."
        options = [Option(plain(self._options[index])) for index in self._shown]
        self._list.set_options(options + [Option(remark, disabled=True)] * bool(remark))
        self._list.highlighted = 0 if self._shown else None

    def action_step(self, step: int) -> None:
        (self._list.action_cursor_down if step > 0 else self._list.action_cursor_up)()

    def on_input_submitted(self) -> None:
        self._list.action_select()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(self._shown[event.option_index])
