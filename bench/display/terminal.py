"""Sections on a terminal. All text goes in as Rich `Text`, so that no one's brackets are taken for markup."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Table as RichTable
from rich.text import Text as RichText

from bench.display.style import Style, numeric_columns
from protocols.sections import Facts, Note, Section, Table

_GAP = 2
_LONGEST_UNBROKEN_TEXT = 24


def render(sections: Sequence[Section], style: Style) -> RenderableType:
    """The facts, tables and notes. Plots and maps are left to `bench.display.figures` and the terminal UI."""
    parts: list[RenderableType] = []
    for section in sections:
        if blocks := list(_blocks(section, style)):
            parts.append(RichText(style.words(section.title), style="bold underline"))
            for block in blocks:
                parts += [block, RichText()]
    return Group(*parts[:-1])


def print_sections(sections: Sequence[Section], style: Style) -> None:
    """Print to standard output. Into a file or a pipe, tables are not squeezed to a screen's width."""
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, 200)
    console.print(render(sections, style))


def _blocks(section: Section, style: Style) -> Iterator[RenderableType]:
    for block in section.blocks:
        if isinstance(block, Facts):
            facts = RichTable.grid(padding=(0, _GAP))
            facts.add_column(style="dim", overflow="fold")
            facts.add_column(overflow="fold")
            for label, cell in block.items:
                facts.add_row(RichText(style.words(label)), RichText(style.cell(cell)))
            yield facts
        elif isinstance(block, Table):
            yield _FittedTable(block, style)
        elif isinstance(block, Note):
            text = style.words(block.text)
            yield RichText(f"! {text}", style="yellow") if block.warning else RichText(text)


class _FittedTable:
    """A number is never cut short: a table too wide for the screen is shown in parts, each with the first column."""

    def __init__(self, table: Table, style: Style) -> None:
        self._caption = style.words(table.caption)
        self._headings = [style.heading(column) for column in table.columns]
        self._numeric = numeric_columns(table)
        self._rows = [
            [style.cell(row[index] if index < len(row) else None, column) for index, column in enumerate(table.columns)]
            for row in table.rows
        ]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        if self._caption:
            yield RichText(self._caption, style="italic")
        widths = [self._least_width(index) for index in range(len(self._headings))]
        part: list[int] = []
        for index in range(len(widths)):
            if len(part) > 1 and sum(widths[other] + _GAP for other in [*part, index]) - _GAP > options.max_width:
                yield self._part(part, widths)
                yield RichText()
                part = [0]
            part.append(index)
        yield self._part(part, widths)

    def _least_width(self, index: int) -> int:
        cells = max((cell_len(row[index]) for row in self._rows), default=1)
        heading = max(map(cell_len, self._headings[index].split()), default=1)
        return max(heading, cells if self._numeric[index] else min(cells, _LONGEST_UNBROKEN_TEXT))

    def _part(self, indices: list[int], widths: list[int]) -> RichTable:
        table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, _GAP - 1, 0, 0))
        for index in indices:
            numeric = self._numeric[index]
            table.add_column(
                RichText(self._headings[index]),
                justify="right" if numeric else "left",
                width=widths[index] if numeric else None,
                overflow="fold",
            )
        for row in self._rows:
            table.add_row(*(RichText(row[index]) for index in indices))
        return table
