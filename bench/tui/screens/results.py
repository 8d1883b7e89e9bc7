"""The stored runs: search them, open one, or overlay several."""

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import DataTable, Input

from bench.desk.archive import Listed, load_view, matching, overlay, stored_runs
from bench.display.style import printable
from bench.tui.screens.findings import Findings, FindingsPage
from bench.tui.screens.page import WIDE_COLUMNS, Page
from bench.tui.screens.run import RunPage
from bench.tui.widgets.line import Line

# Rows are added as they are scrolled to, so ten thousand runs list as fast as ten.
_ROWS_AT_ONCE = 100
_FIXED_COLUMNS = {" ": 1, "Run": 6, "Started": 16, "Protocol": 16, "Status": 11}


def _cell(text: str) -> Text:
    return Text(printable(text).replace("\n", " "), no_wrap=True, overflow="ellipsis")


class ResultsPage(Page):
    AUTO_FOCUS = "DataTable"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", "Open", priority=True, tooltip="Open this run"),
        Binding("slash", "search", "Search"),
        Binding("space", "mark", "Mark", tooltip="Mark this run for an overlay"),
        Binding("o", "overlay", "Overlay marked", tooltip="Overlay the curves of the marked runs"),
        Binding("f", "app.go('tools')", "Analyse a file"),
        Binding("down,escape", "to_table", show=False),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[Listed] = []
        self.found: list[Listed] = []
        self._marked: dict[str, None] = {}
        self._width_filled = 0

    def body(self) -> ComposeResult:
        self._search = Input(placeholder="/ Search by item, customer, date or protocol", compact=True)
        self._search.cursor_blink = False
        self.count = Line("Reading…", id="count")
        self.table: DataTable[Text] = DataTable(cursor_type="row", cell_padding=1)
        yield Horizontal(self._search, self.count, id="search")
        yield self.table

    def on_mount(self) -> None:
        self.watch(self.table, "scroll_y", self._add_rows_near_end, init=False)

    def on_screen_resume(self) -> None:
        self.irribench.errand(self, partial(stored_runs, self.desk.config), self._loaded)

    def _loaded(self, runs: list[Listed]) -> None:
        if runs != self.runs or not runs:
            self.runs = runs
            self._fill()

    def on_input_changed(self) -> None:
        if self.table.columns:
            self._fill()

    def on_resize(self) -> None:
        if self.table.columns and self._width_filled != self.app.size.width:
            row = self.table.cursor_row
            self._fill(at_least=row + 1)
            self.table.move_cursor(row=row)

    def _fill(self, at_least: int = 0) -> None:
        self.found, table = matching(self.runs, self._search.value), self.table
        self.count.show(f"{len(self.found)} of {len(self.runs)} runs" if self.runs else "No runs yet")
        table.clear(columns=True)
        self._width_filled = self.app.size.width
        widths = _FIXED_COLUMNS | ({"Protocol": 21} if self._width_filled >= WIDE_COLUMNS else {})
        widths["Item, customer"] = max(self._width_filled - sum(widths.values()) - 2 * (len(widths) + 1) - 1, 10)
        for title, width in widths.items():
            table.add_column(title, width=width, key=title)
        self._add_rows(max(at_least, _ROWS_AT_ONCE))

    def _add_rows(self, count: int = _ROWS_AT_ONCE) -> None:
        for listed in self.found[self.table.row_count :][:count]:
            run, job = listed.summary, listed.summary.job
            is_odd_one = run.simulated and not self.desk.simulated
            about = ", ".join(filter(None, ("SIMULATED" * is_odd_one, job.item, job.item_id, job.customer)))
            texts = ("✓" * (run.run in self._marked), run.run, listed.started, run.protocol, run.status, about)
            self.table.add_row(*map(_cell, texts))

    def _add_rows_near_end(self) -> None:
        if self.table.scroll_y + 2 * self.table.size.height >= self.table.row_count:
            self._add_rows()

    @property
    def _current(self) -> str | None:
        return self.found[self.table.cursor_row].summary.run if self.table.row_count else None

    def on_data_table_row_selected(self) -> None:
        self.action_open()

    def action_open(self) -> None:
        if self._current and self.is_active:
            self.app.push_screen(RunPage(self._current))

    def action_search(self) -> None:
        self._search.focus()

    def action_to_table(self) -> None:
        self.table.focus()

    def action_mark(self) -> None:
        if (run := self._current) is None:
            return
        if run in self._marked:
            del self._marked[run]
        else:
            self._marked[run] = None
        self.table.update_cell_at(self.table.cursor_coordinate._replace(column=0), _cell("✓" * (run in self._marked)))
        self.table.action_cursor_down()

    def action_overlay(self) -> None:
        config, runs = self.desk.config, list(self._marked)
        if len(runs) < 2:
            self.irribench.tell("Mark two or more runs with the space bar first.")
            return

        def overlaid() -> Findings:
            views = [load_view(config, run) for run in runs]
            return Findings("Overlay", [overlay(views)], any(view.record.simulated for view in views))

        self.irribench.errand(self, overlaid, self._show_overlay)

    def _show_overlay(self, findings: Findings) -> None:
        if self.is_active:
            self.app.push_screen(FindingsPage(findings))
