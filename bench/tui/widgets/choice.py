"""One of a few options, on one line."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.events import Click
from textual.message import Message
from textual.widget import Widget

from bench.tui.widgets.line import plain


class Choice(Widget, can_focus=True):
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,space", "turn(1)", show=False),
        Binding("left", "turn(-1)", show=False),
    ]

    class Changed(Message):
        """A person chose another option."""

    def __init__(self, options: Sequence[str], value: str) -> None:
        super().__init__()
        self._options = list(options)
        self.value = value

    @property
    def value(self) -> str:
        return self._options[self._index]

    @value.setter
    def value(self, value: str) -> None:
        known = [option.lower() for option in self._options]
        if value.lower() not in known:
            self._options.append(value)
        self._index = [*known, value.lower()].index(value.lower())
        self.refresh()

    def render(self) -> Content:
        return plain(f"◂ {self.value or '(not set)'} ▸")

    def action_turn(self, step: int) -> None:
        self._index = (self._index + step) % len(self._options)
        self.refresh()
        self.post_message(self.Changed())

    def on_click(self, click: Click) -> None:
        self.action_turn(-1 if click.x < 2 else 1)
