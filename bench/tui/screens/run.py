"""One stored run: its results, and all that can be done with it."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from analysis.errors import InputError
from bench.desk.dossier import Dossier, load_dossier
from bench.desk.recipes import same_again
from bench.desk.toolbox import ToolEntry, tools_for
from bench.trouble import sentence
from bench.tui import paperwork
from bench.tui.dialogs.pick import Pick
from bench.tui.screens.new_test import NewTestPage
from bench.tui.screens.page import InnerPage
from bench.tui.screens.tools import ToolsPage
from bench.tui.widgets.line import Line
from bench.tui.widgets.sections_view import SectionsView
from protocols.record import RunRecord

if TYPE_CHECKING:
    from bench.tui.app import Irribench


def same_test_again(app: "Irribench", record: RunRecord) -> None:
    app.go_and("new_test", NewTestPage, lambda page: page.prepare(*same_again(record)))


class RunPage(InnerPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("d", "preview", "PDF", tooltip="Write the draft report"),
        Binding("s", "sign", "Sign", tooltip="Authorise and sign the report"),
        Binding("e", "export", "Export"),
        Binding("a", "amend", "Amend", tooltip="Amend or exclude a point"),
        Binding("u", "use", "Design", tooltip="Use this run in a design tool"),
        Binding("g", "again", "Again", tooltip="Same again, next specimen"),
        Binding("r", "resume", "Resume", tooltip="Resume this run"),
    ]

    def __init__(self, run: str) -> None:
        super().__init__()
        self.run = run
        self.dossier: Dossier | None = None

    def body(self) -> ComposeResult:
        self.heading, self.view = Line(f"Reading {self.run}…", classes="heading"), SectionsView(self.lab_style)
        yield self.heading
        yield self.view

    def is_simulated(self) -> bool:
        return super().is_simulated() or bool(self.dossier and self.dossier.record.simulated)

    def on_mount(self) -> None:
        self._load()

    def _load(self, changed: bool | None = True) -> None:
        if changed:
            load = partial(load_dossier, self.desk.config, self.run, self.lab_style)
            self.irribench.errand(self, load, self._show, lambda error: self.heading.show(f"✗ {sentence(error)}"))

    async def _show(self, dossier: Dossier) -> None:
        self.dossier = dossier
        self.heading.show(dossier.heading)
        self.refresh_bindings()
        await self.view.show(dossier.sections)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "resume":
            return self.dossier is not None and self.dossier.record.status not in ("completed", "running")
        return True

    def action_preview(self) -> None:
        paperwork.ask_draft(self.irribench, self.run)

    def action_sign(self) -> None:
        if self.dossier:
            paperwork.ask_signature(self.irribench, self.run, amends=self.dossier.was_issued, closed=self._load)

    def action_export(self) -> None:
        paperwork.ask_export(self.irribench, self.run)

    def action_amend(self) -> None:
        try:
            if self.dossier:
                paperwork.pick_correction(self.irribench, self.dossier.record, self._load)
        except InputError as error:
            self.irribench.complain(error)

    def action_again(self) -> None:
        if self.dossier:
            same_test_again(self.irribench, self.dossier.record)

    def action_resume(self) -> None:
        self.irribench.resume(self.run)

    def action_use(self) -> None:
        if self.dossier:
            self.irribench.errand(self, partial(tools_for, self.dossier.record), self._pick_tool)

    def _pick_tool(self, fitting: list[tuple[ToolEntry, str]]) -> None:
        app, run = self.irribench, self.run

        def chosen(index: int | None) -> None:
            if index is not None:
                entry, parameter = fitting[index]
                app.go_and("tools", ToolsPage, lambda page: page.prepare(entry, {parameter: run}))

        if fitting:
            app.push_screen(Pick(f"Use {run} in", [f"{entry}: {entry.tool.summary}" for entry, _ in fitting]), chosen)
        else:
            app.tell("No design tool takes a run of this kind. F7 has every tool.")
