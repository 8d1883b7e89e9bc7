"""The first line of every screen: where you are, whether it is simulated, and the stop key."""

from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import Horizontal

from bench.tui.widgets.line import Line

_SIMULATED = " SIMULATED "


class Place(NamedTuple):
    mode: str
    key: str
    title: str
    short: str


PLACES = (
    Place("bench", "f2", "Bench", "Bench"),
    Place("new_test", "f3", "New test", "New"),
    Place("running", "f4", "Running", "Run"),
    Place("results", "f5", "Results", "Results"),
    Place("calibrations", "f6", "Calibrations", "Calib."),
    Place("tools", "f7", "Tools", "Tools"),
)


class Link(Line):
    """A click on it runs an action of the app."""

    ALLOW_SELECT = False

    def __init__(self, text: str, action: str, classes: str) -> None:
        super().__init__(text, classes=classes)
        self._action = action

    async def on_mouse_down(self) -> None:
        await self.app.run_action(self._action)


class TopBar(Horizontal):
    """A dialog's bar has no `place`, and leads nowhere."""

    def __init__(self, place: str | None, *, simulated: bool) -> None:
        super().__init__()
        self._place = place
        self._mark = Line(_SIMULATED * simulated, id="simulated", classes="optional")

    def compose(self) -> ComposeResult:
        with Horizontal(id="places"):
            if self._place is None:
                yield Line(" irribench")
            for place in PLACES if self._place else ():
                here = place.mode == self._place
                for title, width in ((place.short, "when-narrow"), (place.title, "when-wide")):
                    text = f"{'▸' if here else ' '}{place.key.upper()} {title} "
                    yield Link(text, f"go('{place.mode}')", f"place {width}{' -here' * here}")
        yield self._mark
        yield Link(" F12 STOP ", "stop", "stop")

    def mark(self, *, simulated: bool) -> None:
        self._mark.show(_SIMULATED * simulated)
