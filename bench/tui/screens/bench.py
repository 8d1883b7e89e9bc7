"""The bench at rest: live readings, what needs attention, and manual control."""

from __future__ import annotations

from datetime import UTC, datetime
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, ItemGrid, VerticalScroll

from analysis.errors import InputError
from bench.desk.archive import local_time, unfinished_run
from bench.desk.attention import calibrations_due, goal_text
from bench.desk.readouts import relays_of, shown_channels, trend_plot
from bench.tui import manual_control
from bench.tui.screens.page import Page
from bench.tui.widgets.chart import Chart
from bench.tui.widgets.line import Line
from bench.tui.widgets.readout import ReadoutTile
from protocols.sections import Axis

if TYPE_CHECKING:
    from bench.engine.station import Station
    from bench.store.runs import RunSummary

_TILES_EVERY_TICKS, _CHART_EVERY_TICKS = 3, 10
_CHART_S = 240.0
_DIVERTER: dict[float | None, str] = {0: "○ to drain", 1: "● COLLECTING"}


class BenchPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("p", "pump", "Pump", tooltip="Run the pump by hand"),
        Binding("v", "valves", "Valves", tooltip="Open or close a valve"),
        Binding("z", "zero", "Zero/tare", tooltip="Zero a gauge, or tare a balance"),
        Binding("t", "rearm", "Reset trip", tooltip="Reset the trip"),
        Binding("r", "resume", "Resume", tooltip="Resume the unfinished run"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.unfinished: RunSummary | None = None
        self._standing: object = None

    def body(self) -> ComposeResult:
        config, style = self.desk.config, self.lab_style
        self._titles = shown_channels(config)
        self._tiles = [
            ReadoutTile(name, Axis(title, config.channels[name].unit), style) for name, title in self._titles.items()
        ]
        self._chart, self._actuators, self._attention = Chart(style), Line(id="actuators"), Line(id="attention")
        self._actuators.border_title, self._attention.border_title = "Pump and valves", "Needs attention"
        with VerticalScroll(id="bench"):
            yield ItemGrid(*self._tiles, min_column_width=24, id="tiles")
            with Horizontal(id="bench-notes"):
                yield self._actuators
                yield self._attention
            yield self._chart

    def on_screen_resume(self) -> None:
        self._look_for_unfinished()
        if standby := self.desk.standby:
            standby.recalibrate()

    def _look_for_unfinished(self) -> None:
        if not self.desk.workplace.problem:
            self.irribench.errand(self, partial(unfinished_run, self.desk.config), self._offer)

    def _offer(self, run: RunSummary | None) -> None:
        self.unfinished = run
        self.refresh_bindings()

    def tick(self) -> None:
        super().tick()
        desk, station = self.desk, self.desk.station
        standing = (desk.running, desk.standby, desk.standby and desk.standby.trip)
        if standing != self._standing:
            self._standing = standing
            self._look_for_unfinished()
            self.refresh_bindings()
        if self.ticks % _TILES_EVERY_TICKS == 0:
            for tile in self._tiles:
                tile.follow(station)
            self._actuators.show("\n".join(self._actuator_lines(station)))
            self._attention.show("\n".join(self._attention_lines(station)) or "Nothing. F3 starts a test.")
        # The plot comes a tick after the figures, so that a turn to this page does not wait for it.
        if self.ticks % _CHART_EVERY_TICKS == 1 and station and self._tiles and self.has_class("-tall"):
            channel = self._tiles[0].channel
            self._chart.show(trend_plot(station, channel, self._titles[channel], _CHART_S))
        self.ticks += 1

    def _actuator_lines(self, station: Station | None) -> list[str]:
        if station is None:
            return ["Not connected."]
        lines = [f"Pump: {self._pump_state(station)}"]
        states = {relay: station.live(relay)[0] for relay in relays_of(station.config)}
        for relay in station.automatic("diverter"):
            lines.append(f"Diverter: {_DIVERTER.get(states.pop(relay), '✗ unknown')}")
        lines += [f"{relay}: ● ON" for relay, state in states.items() if state]
        return lines

    def _pump_state(self, station: Station) -> str:
        if not (actuators := station.automatic("pump")):
            return "worked by hand"
        if (standby := self.desk.standby) and (goal := standby.goal):
            return f"● ON at {100 * standby.level:.0f} %\nHolding {goal_text(goal, self.lab_style)}"
        running = f"{actuators[0]}.running"
        state = station.live(running if running in station.channels else actuators[0])[0]
        return "✗ unknown" if state is None else "● ON" if state else "○ stopped"

    def _attention_lines(self, station: Station | None) -> list[str]:
        lines = []
        if self.desk.workplace.problem:
            lines.append("! Mend the config, and start irribench again. F5 still opens the stored results.")
        elif self.desk.problem and station is None:
            lines.append("! irribench tries the bench again every few seconds. F5 still opens the stored results.")
        if (run := self.unfinished) and not self.desk.running:
            about = ", ".join(filter(None, (run.protocol, run.job.item, local_time(run.started))))
            lines.append(f"! Run {run.run} is {run.status} ({about}). R resumes it.")
        if station:
            silent = [tile.channel for tile in self._tiles if station.live(tile.channel)[0] is None]
            lines += [f"✗ {why}" for why in dict.fromkeys(filter(None, map(station.feed.details.get, silent)))]
            lines += [f"! {due}" for due in calibrations_due(station, datetime.now(UTC).astimezone().date())]
        if standby := self.desk.standby:
            lines += [f"! {warning}" for warning in standby.controls.warnings]
        return lines

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "resume":
            return self.unfinished is not None and not self.desk.running
        if action == "rearm":
            return bool(self.desk.standby and self.desk.standby.trip)
        return True

    def _by_hand(self, open_dialog: manual_control.Opener) -> None:
        try:
            self.desk.at_hand()
            open_dialog(self.irribench)
        except InputError as error:
            self.irribench.complain(error)

    def action_pump(self) -> None:
        self._by_hand(manual_control.ask_for_pump)

    def action_valves(self) -> None:
        self._by_hand(manual_control.pick_valve)

    def action_zero(self) -> None:
        self._by_hand(manual_control.pick_zero)

    def action_rearm(self) -> None:
        self._by_hand(manual_control.confirm_rearm)

    def action_resume(self) -> None:
        if self.unfinished:
            self.irribench.resume(self.unfinished.run)
