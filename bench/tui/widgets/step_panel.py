"""The present step: its countdown in large figures, and the reading against the set-point's band."""

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Digits

from bench.desk.attempt import Attempt
from bench.desk.attention import goal_text
from bench.display.rounding import clock_time
from bench.display.style import Style
from bench.engine.controls import Progress
from bench.engine.station import Station
from bench.tui.widgets.line import Line, plain

_BAND_CELLS = 2


def band(offset: float | None) -> str:
    """A needle against the band, as in `···[··●··]···`. The offset is in tolerances."""
    cells = list(f"{'·' * 3}[{'·' * (2 * _BAND_CELLS + 1)}]{'·' * 3}")
    middle = len(cells) // 2
    if offset is not None and abs(offset) <= 1:
        cells[middle + round(offset * _BAND_CELLS)] = "●"
    elif offset is not None:
        beyond = _BAND_CELLS + 1 + min(int(abs(offset)), 3)
        cells[middle + (beyond if offset > 0 else -beyond)] = "▲" if offset > 0 else "▼"
    return "".join(cells)


class StepPanel(Vertical):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self._display_style = style
        self._countdown, self._band = Digits(""), Line(classes="history")
        self._titles = ("", "")

    def compose(self) -> ComposeResult:
        yield self._countdown
        yield self._band

    def follow(self, attempt: Attempt, station: Station | None) -> None:
        progress = attempt.controls.progress
        ends_s, goal = progress.ends_s, progress.set_point
        left = clock_time(max(ends_s - station.now(), 0.0)) if station and ends_s is not None else "-:--"
        if left != self._countdown.value:
            self._countdown.update(left)
        phase = "pausing" if attempt.controls.paused and progress.phase != "paused" else progress.phase
        aim = f"{goal_text(goal, self._display_style)} ±{goal.tolerance_pct:g} %" if goal and station else ""
        if (phase, aim) != self._titles:
            self._titles = (phase, aim)
            self.border_title, self.border_subtitle = plain(phase[:1].upper() + phase[1:]), plain(aim)
        self._band.show(_against_band(progress, station) if station else "")


def _against_band(progress: Progress, station: Station) -> str:
    if (goal := progress.set_point) is None:
        return ""
    if not station.automatic(goal.role):
        return "read by hand"
    value = station.live(station.channel_for(goal.role))[0]
    offset = None if value is None or not goal.tolerance else (value - goal.value) / goal.tolerance
    if offset is None:
        return f"{band(None)} no value"
    return f"{band(offset)} {'outside' if abs(offset) > 1 else 'steady' if progress.steady else 'settling'}"
