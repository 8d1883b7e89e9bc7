"""The test as it runs, and how it ended."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import ProgressBar

from bench.desk.attempt import Attempt
from bench.desk.attention import ending_text, progress_text, step_text
from bench.desk.readouts import channel_shown_for
from bench.engine.station import Station
from bench.tui import paperwork, steering
from bench.tui.screens.findings import Findings, FindingsPage
from bench.tui.screens.page import Page
from bench.tui.screens.run import RunPage, same_test_again
from bench.tui.widgets.collector_entry import CollectorEntry
from bench.tui.widgets.line import Line
from bench.tui.widgets.live_results import LiveResults
from bench.tui.widgets.prompt_panel import PromptPanel
from bench.tui.widgets.readout import ReadoutTile
from bench.tui.widgets.step_panel import StepPanel
from protocols.sections import Axis, Note, Section

_TILES_EVERY_TICKS = 3
_MOST_WARNINGS = 50
_WATCHED = {"pressure": "kPa", "flow": "L/h"}
_WHILE_RUNNING = ("pause", "go_on", "redo", "skip", "note", "delegate", "unattended", "speed")
_ONCE_ENDED = ("open", "preview", "again", "resume")


class RunningPage(Page):
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("p", "pause", "Pause"),
        Binding("p", "go_on", "Go on"),
        Binding("r", "redo", "Redo", tooltip="Redo a point"),
        Binding("s", "skip", "Skip", tooltip="Skip this point"),
        Binding("t", "note", "Note", tooltip="Add a note"),
        Binding("w", "warnings", "Warnings", show=False, tooltip="Read every deviation and warning"),
        Binding("f8", "delegate", "Simulate", tooltip="Let the simulated operator answer this"),
        Binding("a", "unattended", "Auto", tooltip="Let the simulated operator answer everything, or no longer"),
        Binding("x", "speed", "Speed", tooltip="Change the speed of the simulated bench"),
        Binding("o", "open", "Results", tooltip="Open the results"),
        Binding("d", "preview", "PDF", tooltip="Write the draft report"),
        Binding("g", "again", "Same again", tooltip="Same again, next specimen"),
        Binding("r", "resume", "Resume", tooltip="Resume this run"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.entry: CollectorEntry | None = None
        self._standing: object = None

    def body(self) -> ComposeResult:
        style = self.lab_style
        self._title, self._count = Line(id="run-title"), Line(id="run-count")
        self._progress = ProgressBar(1, show_eta=False, show_percentage=False)
        self._tiles = {role: ReadoutTile("", Axis(role.title(), unit), style) for role, unit in _WATCHED.items()}
        self._step, self._results, self.question = StepPanel(style), LiveResults(style), PromptPanel(style)
        self.ending, self.warnings = Line(id="ending", classes="optional"), Line()
        self._warning_box = VerticalScroll(self.warnings, id="warnings", can_focus=False)
        yield Line("No test is running. F3 sets one up.", id="no-run")
        with Vertical(id="run") as self._run:
            yield Horizontal(self._title, self._count, id="run-heading")
            yield self._progress
            yield Horizontal(*self._tiles.values(), self._step, id="run-tiles")
            yield self.ending
            yield self._results
            yield self.question
            yield self._warning_box

    def is_simulated(self) -> bool:
        return super().is_simulated() or bool(self.desk.attempt and self.desk.attempt.on_twin)

    def shows_state(self) -> bool:
        return not self.desk.running

    def tick(self) -> None:
        attempt = self.desk.attempt
        super().tick()
        self.set_class(attempt is not None, "-has-run")
        if attempt is None:
            return
        self.set_class(attempt.done, "-ended")
        self._follow_question(attempt)
        self._results.follow(attempt.view)
        self.ending.show(ending_text(attempt) if attempt.done else attempt.problem)
        standing = (attempt, attempt.done, attempt.question, attempt.controls.paused, attempt.controls.run)
        if standing != self._standing or self.ticks % _TILES_EVERY_TICKS == 0:
            self._follow_progress(attempt)
            self._follow_bench(attempt, self.desk.station if self.desk.running else None)
        if standing != self._standing:
            self._standing = standing
            self.ending.set_class(attempt.went_well, "-good")
            self.refresh_bindings()
        self.ticks += 1

    def _follow_question(self, attempt: Attempt) -> None:
        prompt = attempt.question
        cans = prompt if prompt and prompt.kind == "collectors" else None
        self.question.follow(None if cans else prompt)
        if self.entry and self.entry.entry.prompt is not cans:
            self.entry.remove()
            self.entry = None
        if cans and self.entry is None:
            self.entry = CollectorEntry(cans)
            self._run.mount(self.entry, before=self.question)
        if self.entry:
            self.entry.follow()
        self.set_class(cans is not None, "-entering")

    def _follow_progress(self, attempt: Attempt) -> None:
        controls, progress = attempt.controls, attempt.controls.progress
        step = "" if attempt.done else step_text(progress)
        # In a narrow window the step matters more than the item's name.
        item = "" if step and not self.has_class("-wide") else attempt.job.item or attempt.title
        self._title.show("  ".join(filter(None, (controls.run, item, step and f"▸ {step}"))))
        pace = [f"{attempt.speed:g}×" if attempt.speed else "max"] + ["auto"] * attempt.unattended
        self._count.show("  ".join([*(pace if attempt.on_twin and not attempt.done else []), progress_text(attempt)]))
        self._progress.update(total=max(progress.points_planned, 1), progress=progress.points_done)
        # The newest is first, since a small window shows only a line or two.
        warnings = list(dict.fromkeys(reversed(controls.warnings[-_MOST_WARNINGS:])))
        self.warnings.show("\n".join(f"! {warning}" for warning in warnings))
        self._warning_box.set_class(bool(warnings), "-some")
        title = f"Deviations and warnings: {len(set(controls.warnings))} (W shows all)"
        if title != self._warning_box.border_title:
            self._warning_box.border_title = title

    def _follow_bench(self, attempt: Attempt, station: Station | None) -> None:
        self._step.follow(attempt, station)
        for role, tile in self._tiles.items():
            tile.channel = channel_shown_for(station, role) if station else ""
            tile.follow(station)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if (attempt := self.desk.attempt) is None:
            return action not in (*_WHILE_RUNNING, *_ONCE_ENDED, "warnings")
        if action in _ONCE_ENDED:
            outcome = attempt.outcome if attempt.done and self.app.check_action("go", ()) else None
            return outcome is not None and (action != "resume" or outcome.record.status != "completed")
        if action not in _WHILE_RUNNING:
            return True
        applies = {
            "pause": not attempt.controls.paused,
            "go_on": attempt.controls.paused,
            "delegate": attempt.on_twin and attempt.question is not None and attempt.question.kind != "restart",
            "unattended": attempt.on_twin,
            "speed": attempt.on_twin,
        }
        return not attempt.done and applies.get(action, True)

    @property
    def _attempt(self) -> Attempt:
        """No action is offered without one."""
        assert self.desk.attempt is not None
        return self.desk.attempt

    def action_pause(self) -> None:
        self._attempt.controls.pause()
        self.tick()

    def action_go_on(self) -> None:
        self._attempt.controls.go_on()
        self.tick()

    def action_redo(self) -> None:
        steering.ask_redo(self.irribench, self._attempt)

    def action_skip(self) -> None:
        steering.ask_skip(self.irribench, self._attempt)

    def action_note(self) -> None:
        steering.ask_note(self.irribench, self._attempt)

    def action_speed(self) -> None:
        steering.pick_speed(self.irribench, self._attempt)

    def action_warnings(self) -> None:
        notes = [Note(warning, warning=True) for warning in dict.fromkeys(self._attempt.controls.warnings)]
        sections = [Section("", notes or [Note("There are none.")])]
        self.app.push_screen(FindingsPage(Findings("Deviations and warnings", sections, self._attempt.on_twin)))

    def action_delegate(self) -> None:
        if prompt := self._attempt.question:
            self._attempt.delegate(prompt)

    def action_unattended(self) -> None:
        self._attempt.unattended = not self._attempt.unattended

    def action_open(self) -> None:
        self.app.push_screen(RunPage(str(self._attempt.controls.run)))

    def action_preview(self) -> None:
        paperwork.ask_draft(self.irribench, str(self._attempt.controls.run))

    def action_again(self) -> None:
        if outcome := self._attempt.outcome:
            same_test_again(self.irribench, outcome.record)

    def action_resume(self) -> None:
        self.irribench.resume(str(self._attempt.controls.run))
