"""The dialogs that steer a run."""

from typing import TYPE_CHECKING

from analysis.errors import InputError
from bench.desk.attempt import Attempt
from bench.display.points import point_title, point_values
from bench.tui.dialogs.ask import Ask
from bench.tui.dialogs.pick import Pick
from protocols.parameters import REQUIRED, text

if TYPE_CHECKING:
    from bench.tui.app import Irribench

_SPEEDS = (1.0, 5.0, 20.0, 100.0, None)
_REASON = {"reason": text(REQUIRED, "Reason", help="The report shows it.")}


def _still_running(attempt: Attempt) -> None:
    if attempt.done or attempt.controls.progress.phase == "ended":
        raise InputError("The run has ended meanwhile, so this was not recorded.")


def ask_note(app: "Irribench", attempt: Attempt) -> None:
    def note(typed: dict[str, str]) -> str:
        _still_running(attempt)
        attempt.controls.note(typed["note"].strip())
        return "The note is in the run's record."

    app.push_screen(Ask("Add a note", {"note": text(REQUIRED, "Note")}, "Add", note, quick=True))


def ask_skip(app: "Irribench", attempt: Attempt) -> None:
    """The run is held while the reason is typed, or it would move on and another point would be skipped."""
    controls = attempt.controls
    if (key := controls.progress.key) is None:
        app.tell("No point is under way.")
        return
    # A timed collection is not interrupted for a question that may yet be cancelled.
    holds = not controls.paused and controls.progress.phase != "collecting"
    if holds:
        controls.pause()

    def skip(typed: dict[str, str]) -> None:
        _still_running(attempt)
        if controls.progress.key != key:
            raise InputError("That point was finished meanwhile. Redo it, or exclude it once the run has ended.")
        controls.skip(typed["reason"].strip())

    def closed(_: bool | None) -> None:
        if holds:
            controls.go_on()

    app.push_screen(Ask(f"Skip {controls.progress.point}", _REASON, "Skip it", skip, quick=True), closed)


def ask_redo(app: "Irribench", attempt: Attempt) -> None:
    if attempt.view is None or not attempt.view.record.points:
        app.tell("No point is finished yet.")
        return
    record = attempt.view.record
    stored = record.points
    keys = {point.key for point in stored}
    # What was read from a collection is redone with it.
    points = [one for one in reversed(stored) if not any(one.key[:end] in keys for end in range(1, len(one.key)))]
    titles = [point_title(record, one.key, app.style) for one in points]

    def chosen(index: int | None) -> None:
        if index is None:
            return

        def redo(typed: dict[str, str]) -> str:
            _still_running(attempt)
            attempt.controls.redo(points[index].key, typed["reason"].strip())
            return "It will be measured again after the present point."

        app.push_screen(Ask(f"Redo {titles[index]}", _REASON, "Redo it", redo, quick=True))

    values = (one.excluded or point_values(one, app.style) for one in points)
    options = [f"{title}: {value}" for title, value in zip(titles, values, strict=True)]
    app.push_screen(Pick("Redo a point (newest first)", options), chosen)


def pick_speed(app: "Irribench", attempt: Attempt) -> None:
    def chosen(index: int | None) -> None:
        if index is not None:
            app.desk.speed = attempt.speed = _SPEEDS[index]

    options = [f"{speed:g}× real time" if speed else "As fast as it can go" for speed in _SPEEDS]
    app.push_screen(Pick("Speed of the simulated bench", options), chosen)
