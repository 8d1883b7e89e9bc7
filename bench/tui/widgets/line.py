"""Text that changes often, and that is never taken for markup."""

import re

from textual.content import Content
from textual.widgets import Static

from bench.display.style import printable

_DIGIT = re.compile("[0-9]")


class Line(Static):
    """It is drawn again only when its text changes. With the class `optional`, it takes no room while empty."""

    def __init__(self, text: str = "", *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(printable(text), markup=False, id=id, classes=classes)
        self.text = printable(text)
        self.set_class(not text, "-empty")

    def show(self, text: str) -> None:
        if (text := printable(text)) != self.text:
            keeps_shape, self.text = _DIGIT.sub("0", text) == _DIGIT.sub("0", self.text), text
            self.set_class(not text, "-empty")
            is_fluid = any(side is None or side.is_auto for side in (self.styles.width, self.styles.height))
            self.update(text, layout=is_fluid and not keeps_shape)


def plain(text: str) -> Content:
    """One line of anybody's text, for a title, a label or an option."""
    return Content(printable(text).replace("\n", " "))
