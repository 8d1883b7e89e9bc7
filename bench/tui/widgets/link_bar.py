"""One line of things to click."""

from collections.abc import Sequence
from typing import NamedTuple

from textual.content import Content
from textual.events import MouseDown, MouseMove
from textual.widget import Widget


class Link(NamedTuple):
    """`order` is what the bar acts on when it is clicked. With none, it is only a label."""

    label: Content
    order: str = ""


class LinkBar(Widget):
    """A widget for each link would be styled and laid out each time a screen opens, which costs most of a key's time.

    The links on the right are always whole. Those on the left are dropped from their end where there is no room.
    """

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self._drawn: list[tuple[range, str]] = []
        self._pointed_at = ""

    def links(self) -> tuple[Sequence[Link], Sequence[Link]]:
        """Those on the left, and those on the right."""
        raise NotImplementedError

    def follow_link(self, order: str) -> None:
        raise NotImplementedError

    def render(self) -> Content:
        left, right = map(list, self.links())
        while (gap := self.size.width - width_of([*left, *right])) < 0 and left:
            left.pop()
        self._drawn, start, labels = [], 0, []
        for label, order in [*left, Link(Content(" " * gap)), *right]:
            self._drawn.append((range(start, start := start + label.cell_length), order))
            labels.append(label.stylize("underline") if order and order == self._pointed_at else label)
        return Content.assemble(*labels)

    def _order_at(self, column: int) -> str:
        return next((order for columns, order in self._drawn if column in columns), "")

    def _point_at(self, order: str) -> None:
        if order != self._pointed_at:
            self._pointed_at = order
            self.refresh()

    def on_mouse_move(self, move: MouseMove) -> None:
        self._point_at(self._order_at(move.x))

    def on_leave(self) -> None:
        self._point_at("")

    def on_mouse_down(self, press: MouseDown) -> None:
        if order := self._order_at(press.x):
            self.follow_link(order)


def width_of(links: Sequence[Link]) -> int:
    return sum(link.label.cell_length for link in links)
