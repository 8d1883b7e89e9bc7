"""Facts or a table, as the command line prints them."""

from rich.console import RenderableType
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget


class Printed(Widget):
    """It is laid out once for each width. A `Static` would do that to measure it, and again for every repaint."""

    def __init__(self, printable: RenderableType) -> None:
        super().__init__(classes="block")
        self._printable = printable
        self._laid_out: tuple[int, list[Strip]] = (0, [])

    def _lines(self, width: int) -> list[Strip]:
        if width and width != self._laid_out[0]:
            options = self.app.console_options.update(width=width, height=None, highlight=False)
            self._laid_out = width, [Strip(line) for line in self.app.console.render_lines(self._printable, options)]
        return self._laid_out[1]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render_line(self, y: int) -> Strip:
        lines = self._lines(self.size.width)
        return (lines[y] if y < len(lines) else Strip.blank(self.size.width)).apply_style(self.visual_style.rich_style)
