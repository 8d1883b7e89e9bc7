"""One live reading in large figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Digits

from bench.desk.readouts import Readout, readout
from bench.display.style import Style
from bench.tui.widgets.line import Line, plain
from protocols.sections import Axis

if TYPE_CHECKING:
    from bench.engine.station import Station


class ReadoutTile(Vertical):
    def __init__(self, channel: str, heading: Axis, style: Style) -> None:
        super().__init__()
        self.channel, self._display_style = channel, style
        self.border_title = plain(style.heading(heading))
        self.shown: Readout | None = None
        self._digits, self._history = Digits("--"), Line(classes="history")

    def compose(self) -> ComposeResult:
        yield self._digits
        yield self._history

    def follow(self, station: Station | None) -> None:
        now = readout(station, self.channel, self._display_style, self._history.size.width)
        before, self.shown = self.shown, now
        if before is None or now.figures != before.figures:
            self._digits.update(now.figures or "--")
            self.set_class(not now.figures, "-bad")
        if before is None or now.state != before.state:
            self.border_subtitle = plain(now.state)
        self._history.show(now.history)
