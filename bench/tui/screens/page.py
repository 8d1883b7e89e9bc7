"""What every page has: the top bar, the state of the bench, and its keys in the footer."""

import time
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from bench.desk.attention import headline
from bench.desk.desk import Desk
from bench.display.style import Style
from bench.tui.quick_screen import QuickScreen
from bench.tui.widgets.key_bar import KeyBar
from bench.tui.widgets.line import Line
from bench.tui.widgets.top_bar import TopBar

WIDE_COLUMNS, _TALL_ROWS = 110, 32
_FRESH_S = 0.1


class Page(QuickScreen[None]):
    is_ready = False
    ticks = 0

    def __init__(self) -> None:
        super().__init__()
        self.place, self._caught_up_s = self.app.current_mode, 0.0
        self.mark_as_styled()
        self._take_shape()

    def on_resize(self) -> None:
        self._take_shape()

    def _take_shape(self) -> None:
        """Textual's own breakpoints are set only after a first layout, so every page would be styled twice."""
        columns, rows = self.app.size
        shape = {"-wide": columns >= WIDE_COLUMNS, "-tall": rows >= _TALL_ROWS, "-short": rows < _TALL_ROWS}
        self.update_classes(shape, update=self.is_attached)

    @property
    def desk(self) -> Desk:
        return self.irribench.desk

    @property
    def lab_style(self) -> Style:
        return self.irribench.style

    def compose(self) -> ComposeResult:
        self._bar = TopBar(self.place, simulated=self.is_simulated())
        self._state = Line(id="state", classes="optional")
        yield self._bar
        yield self._state
        yield from self.body()
        yield KeyBar()

    def body(self) -> ComposeResult:
        yield from ()

    def is_simulated(self) -> bool:
        return self.desk.simulated

    def shows_state(self) -> bool:
        return True

    def on_mount(self) -> None:
        self.is_ready = True

    def on_unmount(self) -> None:
        self.is_ready = False

    def on_screen_resume(self) -> None:
        if self.is_ready and time.monotonic() - self._caught_up_s > _FRESH_S:
            self.catch_up()

    def catch_up(self) -> None:
        """What it showed when it was left is old by now."""
        self.ticks, self._caught_up_s = 0, time.monotonic()
        self.tick()

    def tick(self) -> None:
        """Follow the desk. The app calls this ten times a second."""
        self._bar.mark(simulated=self.is_simulated())
        state = headline(self.desk, self.lab_style) if self.shows_state() else None
        self._state.show(f"{'!' if state.alarm else '▸'} {state.text}" if state else "")
        self._state.set_class(bool(state and state.alarm), "-alarm")

    def commands(self) -> list[Binding]:
        """The page's own keys that apply now, for the command palette."""
        own = (vars(kind).get("BINDINGS", ()) for kind in type(self).__mro__ if issubclass(kind, Page))
        bindings = (binding for declared in own for binding in declared if isinstance(binding, Binding))
        return [one for one in bindings if one.description and self.check_action(one.action, ())]


class InnerPage(Page):
    """A page that is opened from another."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "back", "Back")]

    def action_back(self) -> None:
        if self.is_active:
            self.app.pop_screen()
