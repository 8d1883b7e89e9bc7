"""What a tool or an overlay found."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from bench.desk.paperwork import placed, unused_name
from bench.tui.dialogs.ask import Ask
from bench.tui.screens.page import InnerPage
from bench.tui.widgets.line import Line
from bench.tui.widgets.sections_view import SectionsView
from protocols.parameters import REQUIRED, text
from protocols.sections import Map, Plot, Section


class Findings(NamedTuple):
    title: str
    sections: Sequence[Section]
    simulated: bool


class FindingsPage(InnerPage):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("s", "save", "Save plots", tooltip="Save the plots to a file")]

    def __init__(self, findings: Findings) -> None:
        super().__init__()
        self.findings = findings

    def body(self) -> ComposeResult:
        yield Line(self.findings.title, classes="heading")
        yield SectionsView(self.lab_style, self.findings.sections)

    def is_simulated(self) -> bool:
        return super().is_simulated() or self.findings.simulated

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        blocks = (block for section in self.findings.sections for block in section.blocks)
        return action != "save" or any(isinstance(block, Plot | Map) for block in blocks)

    def action_save(self) -> None:
        config, style = self.desk.config, self.lab_style

        def save(typed: dict[str, str]) -> str:
            from bench.display.figures import save_figures

            save_figures(self.findings.sections, out := placed(config, typed["file"]), style)
            return f"The plots are in {out}"

        given = {"file": unused_name(config, self.findings.title.replace(" ", "-").lower(), ".png")}
        fields = {"file": text(REQUIRED, "File", help="It ends in .png, .svg or .pdf.")}
        self.app.push_screen(Ask("Save the plots", fields, "Save", save, given=given))
