"""Each instrument's state, history and drift."""

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import DataTable

from analysis.errors import InputError
from bench.calibrations.outside import Certificate
from bench.desk.equipment import Equipment, enter_certificate, list_equipment, withdraw
from bench.display.style import printable
from bench.engine.order import login_name
from bench.tui.dialogs.ask import Ask
from bench.tui.screens.findings import Findings, FindingsPage
from bench.tui.screens.new_test import NewTestPage
from bench.tui.screens.page import Page
from bench.tui.widgets.sections_view import SectionsView
from protocols.parameters import REQUIRED, choice, text

_STATES = {"valid": "✓ valid", "missing": "! missing", "overdue": "! OVERDUE", "failed": "✗ FAILED"}
_WHO = text(REQUIRED, "Entered by")


class CalibrationsPage(Page):
    AUTO_FOCUS = "DataTable"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("h", "history", "History", tooltip="History and drift of this instrument"),
        Binding("c", "calibrate", "Calibrate", tooltip="Calibrate this instrument"),
        Binding("k", "check", "Check", tooltip="Check this instrument against its calibration"),
        Binding("e", "certificate", "Certificate", tooltip="Enter an outside certificate"),
        Binding("w", "withdraw", "Withdraw", tooltip="Withdraw a mistaken entry"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.equipment: list[Equipment] = []

    def body(self) -> ComposeResult:
        self.table: DataTable[Text] = DataTable(cursor_type="row", id="instruments")
        self.table.add_columns("Instrument", "Role", "Serial", "State", "Due")
        self._details = SectionsView(self.lab_style)
        yield self.table
        yield self._details

    def on_screen_resume(self) -> None:
        self.irribench.errand(self, partial(list_equipment, self.desk.workplace), self._loaded)

    async def _loaded(self, equipment: list[Equipment]) -> None:
        if equipment == self.equipment:
            return
        self.equipment, row = equipment, self.table.cursor_row
        with self.table.prevent(DataTable.RowHighlighted):
            self.table.clear()
            for one in equipment:
                facts = one.summary
                cells = (
                    facts["channel"],
                    ", ".join(facts["roles"]),
                    facts["serial"],
                    _STATES[facts["state"]],
                    facts["due"],
                )
                self.table.add_row(*(Text(printable(cell or "–")) for cell in cells))
            self.table.move_cursor(row=row)
        await self.on_data_table_row_highlighted()

    @property
    def _current(self) -> Equipment | None:
        return self.equipment[self.table.cursor_row] if self.equipment else None

    async def on_data_table_row_highlighted(self) -> None:
        if (one := self._current) and one.sections is not self._details.sections:
            await self._details.show(one.sections)

    def on_data_table_row_selected(self) -> None:
        self.action_history()

    def action_history(self) -> None:
        if one := self._current:
            sections = [*one.sections[1:], one.sections[0]]
            self.app.push_screen(FindingsPage(Findings(one.summary["channel"], sections, self.desk.simulated)))

    def _start(self, purpose: str) -> None:
        try:
            if one := self._current:
                recipe = one.recipe(purpose)
                self.irribench.go_and("new_test", NewTestPage, lambda page: page.prepare(recipe))
        except InputError as error:
            self.irribench.complain(error)

    def action_calibrate(self) -> None:
        self._start("calibration")

    def action_check(self) -> None:
        self._start("check")

    def action_certificate(self) -> None:
        if (one := self._current) is None:
            return
        channel, workplace = one.summary["channel"], self.desk.workplace

        def enter(typed: dict[str, str]) -> str:
            who = typed.pop("who")
            return enter_certificate(workplace, channel, typed, who)

        fields, given = {**Certificate.declared, "who": _WHO}, {"who": login_name()}
        self.app.push_screen(Ask(f"Outside certificate of {channel}", fields, "Enter it", enter, given=given))

    def action_withdraw(self) -> None:
        entries = self._current.instrument.entries if self._current else []
        if not (numbers := [entry.number for entry in reversed(entries) if not entry.withdrawn]):
            self.irribench.tell("This instrument has no entry to withdraw.")
            return
        workplace = self.desk.workplace

        def take_out(typed: dict[str, str]) -> str:
            return withdraw(workplace, typed["entry"], typed["who"], typed["reason"])

        fields = {"entry": choice(numbers, numbers[0], "Entry"), "who": _WHO, "reason": text(REQUIRED, "Reason")}
        lead = "It stays in the log, but is no longer in force."
        self.app.push_screen(
            Ask("Withdraw an entry", fields, "Withdraw", take_out, given={"who": login_name()}, lead=lead)
        )
