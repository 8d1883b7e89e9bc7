"""Any result: a tab for each of its sections."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Tab, Tabs

from bench.display.style import Style
from bench.tui.widgets.blocks import block_widgets
from bench.tui.widgets.line import plain
from protocols.sections import Section


class _Sheet(VerticalScroll):
    """The left and right keys belong to the tabs."""

    def action_scroll_left(self) -> None:
        self.query_ancestor(SectionsView).query_one(Tabs).action_previous_tab()

    def action_scroll_right(self) -> None:
        self.query_ancestor(SectionsView).query_one(Tabs).action_next_tab()


class SectionsView(Vertical):
    """Only the open tab is laid out, so that a long result opens as fast as a short one."""

    def __init__(self, style: Style, sections: Sequence[Section] = ()) -> None:
        super().__init__()
        self.sections, self._display_style = sections, style

    def compose(self) -> ComposeResult:
        titles = (plain(self._display_style.words(section.title)) for section in self.sections)
        tabs = Tabs(*(Tab(title, id=f"section-{index}") for index, title in enumerate(titles)))
        tabs.can_focus, tabs.display = False, len(self.sections) > 1
        yield tabs
        yield _Sheet()

    async def show(self, sections: Sequence[Section]) -> None:
        had_focus, self.sections = self.has_focus_within or self.screen.focused is None, sections
        await self.recompose()
        if had_focus:
            self.query(_Sheet).focus()

    def on_tabs_tab_activated(self, event: Tabs.TabActivated) -> None:
        # A long table takes a moment to lay out, and the tab's own mark should not wait for it.
        self.call_after_refresh(self.call_later, self._open, event)

    async def _open(self, event: Tabs.TabActivated) -> None:
        if event.tabs not in self.children or event.tabs.active_tab is not event.tab or not self.app.is_running:
            return
        section, sheet = self.sections[int(str(event.tab.id).rpartition("-")[2])], self.query_one(_Sheet)
        async with sheet.batch():
            await sheet.remove_children()
            await sheet.mount_all(block_widgets(section.blocks, self._display_style))
        sheet.scroll_home(animate=False)
