"""Analysing a file, and designing from measurements. Every form comes from the tool's own parameters."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Button, OptionList
from textual.widgets.option_list import Option

from bench.desk.toolbox import ToolEntry, all_tools
from bench.trouble import sentence
from bench.tui.screens.findings import Findings, FindingsPage
from bench.tui.screens.page import Page
from bench.tui.widgets.field import Field, Hint
from bench.tui.widgets.form import Form
from bench.tui.widgets.line import Line
from bench.tui.widgets.side_list import SideList
from protocols.parameters import Parameter
from protocols.sections import Note, Section

_HEADINGS = {"analyze": "Analyse a file", "design": "Design"}


class ToolsPage(Page):
    AUTO_FOCUS = "#tools"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f9", "compute", "Work it out"),
        Binding("escape", "focus_list", "Tools", tooltip="Choose another tool"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.entry = ToolEntry("analyze", "discharge")
        self.form: Form | None = None
        self._entries = {str(entry): entry for entry in all_tools()}
        self._is_working = False

    def body(self) -> ComposeResult:
        options = []
        for family, heading in _HEADINGS.items():
            options.append(Option(heading, disabled=True))
            options += [Option(entry.name, name) for name, entry in self._entries.items() if entry.family == family]
        self._list, self._settings = SideList(*options, id="tools", compact=True), Vertical(id="settings")
        self._about, self.outcome = Line(classes="lead"), Line(classes="problem optional")
        with Horizontal():
            yield self._list
            with Vertical(id="tool"):
                with VerticalScroll(id="fields", can_focus=False):
                    yield self._about
                    yield self._settings
                yield self.outcome
                yield Button("Work it out (F9)", "primary", id="start", compact=True)
        yield Hint()

    def on_mount(self) -> None:
        self.prepare(self.entry, {})

    def prepare(self, entry: ToolEntry, given: Mapping[str, str]) -> None:
        self.entry, self.form = entry, None
        with self._list.prevent(OptionList.OptionHighlighted):
            self._list.highlighted = self._list.get_option_index(str(entry))
        self.irribench.errand(self, entry.fields, partial(self._show, entry, given))

    async def _show(self, entry: ToolEntry, given: Mapping[str, str], fields: dict[str, Parameter]) -> None:
        if entry == self.entry:
            self._about.show(entry.tool.summary)
            self.outcome.show("")
            form = Form(fields, given, entry.tool.parameters.presets)
            await self._settings.remove_children()
            await self._settings.mount(form)
            self.form = form

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        entry = self._entries.get(event.option_id or "")
        if entry and entry != self.entry and event.option_index == self._list.highlighted:
            self.prepare(entry, {})

    def on_field_changed(self, event: Field.Changed) -> None:
        event.field.mark("")

    def on_button_pressed(self) -> None:
        self.action_compute()

    def action_focus_list(self) -> None:
        self._list.focus()

    def action_compute(self) -> None:
        """Fields are not checked here, since an exported file may itself supply one that is left empty."""
        if (form := self.form) is None or self._is_working:
            return
        entry, given, config = self.entry, form.given, self.desk.config

        def compute() -> Findings:
            done = entry.compute(config, given)
            first, *rest = done.sections()
            shown = {str(block.text) for block in first.blocks if isinstance(block, Note)}
            doubts = [Note(warning, warning=True) for warning in done.input_warnings if warning not in shown]
            read = [Section("What was read", [Note(note) for note in done.notes])] * bool(done.notes)
            sections = [replace(first, blocks=[*doubts, *first.blocks]), *rest, *read]
            return Findings(str(entry), sections, done.results["simulated"])

        self._is_working = True
        self.outcome.show("Working…")
        for field in form.fields.values():
            field.mark("")
        self.irribench.errand(self, compute, self._computed, partial(self._refused, form))

    def _computed(self, findings: Findings) -> None:
        self._is_working = False
        if self.is_active:
            self.app.push_screen(FindingsPage(findings))
        self.outcome.show("")

    def _refused(self, form: Form, error: Exception) -> None:
        self._is_working = False
        self.outcome.show("" if form.is_attached and form.blame(error) else f"✗ {sentence(error)}")
        form.focus_fault()
