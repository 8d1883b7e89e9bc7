"""A section's blocks as widgets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rich.console import Group
from textual.widget import Widget

from bench.display.style import Style
from bench.display.terminal import render
from bench.tui.widgets.chart import Chart
from bench.tui.widgets.line import Line
from bench.tui.widgets.printed import Printed
from bench.tui.widgets.water_map import WaterMap
from protocols.sections import Block, Map, Note, Plot, Section, Table

# A longer table would hold up the screen while it is laid out.
_MOST_ROWS = 200


def block_widgets(blocks: Sequence[Block], style: Style) -> Iterator[Widget]:
    for block in blocks:
        if isinstance(block, Plot | Map):
            yield Line(style.words(block.caption), classes="caption")
            yield Chart(style, block) if isinstance(block, Plot) else WaterMap(style, block)
        elif isinstance(block, Note):
            yield Line("! " * block.warning + style.words(block.text), classes="block" + " warning" * block.warning)
        elif isinstance(block, Table) and len(block.rows) > _MOST_ROWS:
            more = Note(
                f"These are the first {_MOST_ROWS} of {len(block.rows)} rows. An export or --json has them all."
            )
            yield from block_widgets([replace(block, rows=block.rows[:_MOST_ROWS]), more], style)
        elif isinstance(titled := render([Section("", [block])], style), Group):
            yield Printed(Group(*titled.renderables[1:]))
