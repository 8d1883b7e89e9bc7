"""The first line of every screen: where you are, whether it is simulated, and the stop key."""

from typing import NamedTuple

from textual.content import Content

from bench.tui.widgets.link_bar import Link, LinkBar, width_of

# These two look the same in every theme.
_SIMULATED = Link(Content.styled(" SIMULATED ", "bold #000000 on #ffd000"))
_STOP = Link(Content.styled(" F12 STOP ", "bold #ffffff on #c00000"), "stop")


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


class TopBar(LinkBar):
    """A dialog's bar has no `place`, and leads nowhere."""

    def __init__(self, place: str | None, *, simulated: bool) -> None:
        super().__init__()
        self._place, self._simulated = place, simulated

    def mark(self, *, simulated: bool) -> None:
        if simulated != self._simulated:
            self._simulated = simulated
            self.refresh()

    def links(self) -> tuple[list[Link], list[Link]]:
        right = [_SIMULATED] * self._simulated + [_STOP]
        if self._place is None:
            return [Link(Content.styled(" irribench", "bold"))], right
        in_full = [self._link(place, place.title) for place in PLACES]
        fits = width_of([*in_full, *right]) <= self.size.width
        return in_full if fits else [self._link(place, place.short) for place in PLACES], right

    def _link(self, place: Place, title: str) -> Link:
        key, order = place.key.upper(), f"go('{place.mode}')"
        if place.mode == self._place:
            return Link(Content.styled(f"▸{key} {title} ", "bold #ffffff on $primary"), order)
        return Link(Content.assemble(" ", (key, "bold $text-accent"), f" {title} "), order)

    def follow_link(self, order: str) -> None:
        self.app.call_next(self.app.run_action, order)
