"""A run's main plot and headline figures, as they grow."""

from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.widgets import Static

from bench.desk.archive import RunView
from bench.display.style import Style
from bench.tui.widgets.chart import Chart
from bench.tui.widgets.line import plain
from bench.tui.widgets.water_map import WaterMap
from protocols.sections import Facts, Map, Plot

_PADDING = 2


class LiveResults(Horizontal):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self.view: RunView | None = None
        self._display_style, self._width_written = style, 0
        self._chart, self._map, self._facts = Chart(style), WaterMap(style), Static()
        self._chart.display = self._map.display = False
        self._column = VerticalScroll(self._facts, id="live-facts")

    def compose(self) -> ComposeResult:
        yield self._chart
        yield self._map
        yield self._column

    def follow(self, view: RunView | None) -> None:
        if self._column.size.width != self._width_written:
            self._write_facts()
        if view is self.view:
            return
        self.view, figure = view, view.figure if view else None
        self._chart.display, self._map.display = isinstance(figure, Plot), isinstance(figure, Map)
        self.set_class(figure is None, "-no-figure")
        if isinstance(figure, Plot):
            self._chart.show(figure)
        elif figure:
            self._map.show(figure)
        self.call_after_refresh(self._write_facts)

    def _write_facts(self) -> None:
        """A label and its value share a line where they fit, and a number is never cut short."""
        self._width_written = self._column.size.width
        style, width, lines = self._display_style, min(self._column.size.width - _PADDING, 70), []
        for block in self.view.headline if self.view else ():
            if not isinstance(block, Facts):
                lines.append(plain("! " * block.warning + style.words(block.text)).stylize("dim"))
                continue
            for words, cell in block.items:
                label, value = plain(style.words(words)).stylize("dim"), plain(style.cell(cell)).stylize("bold")
                if (gap := width - label.cell_length - value.cell_length) > 0:
                    lines.append(Content.assemble(label, " " * gap, value))
                else:
                    lines += [label, Content.assemble(" " * max(width - value.cell_length, 0), value)]
        self._facts.update(Content("\n").join(lines))
