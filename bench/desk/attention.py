"""What the technician should know, wherever they are looking."""

from __future__ import annotations

from datetime import date, timedelta
from typing import TYPE_CHECKING

from bench.config.roles import ACTUATOR_ROLES
from bench.desk.attempt import Attempt
from bench.desk.desk import Desk
from bench.desk.notice import Notice
from bench.display.rounding import clock_time
from bench.display.style import Style
from bench.engine.controls import Progress
from protocols.sections import Value

if TYPE_CHECKING:
    from bench.engine.station import Station
    from bench.engine.steps import SetPoint

VERDICTS = {True: "conforms", False: "DOES NOT CONFORM", None: ""}
_DUE_SOON = timedelta(days=14)
_STATES = {"missing": "Not calibrated", "overdue": "Calibration overdue", "failed": "Failed its calibration"}


def goal_text(goal: SetPoint, style: Style) -> str:
    return style.cell(Value(goal.value, goal.unit))


def step_text(progress: Progress) -> str:
    return progress.point if progress.key and progress.phase != "mounting" else progress.specimen


def progress_text(attempt: Attempt) -> str:
    controls, progress = attempt.controls, attempt.controls.progress
    if not progress.points_planned:
        return ""
    left = "" if attempt.done else f", {clock_time(controls.seconds_left())} left"
    return f"{progress.points_done}/{progress.points_planned} points{left}"


def ending_text(attempt: Attempt) -> str:
    if (outcome := attempt.outcome) is None:
        run = attempt.controls.run
        return f"✗ {f'Run {run} did not go on' if run else 'The test did not start'}. {attempt.problem}"
    record, verdict = outcome.record, VERDICTS[outcome.results.get("conforms")]
    status = record.status.upper() + f", {verdict}" * bool(verdict and record.status == "completed")
    said = (record.reason, attempt.safe_state, *outcome.notices, attempt.problem)
    return " ".join(filter(None, (f"{'✓' if attempt.went_well else '✗'} {status}.", *said)))


def headline(desk: Desk, style: Style) -> Notice | None:
    """The one thing that matters most about the bench now."""
    if attempt := desk.running:
        name = attempt.controls.run or "The test"
        if attempt.question:
            return Notice(f"{name} needs you. Press F4.", alarm=True)
        return Notice(f"{name} is {'paused' if attempt.controls.paused else 'running'}. {progress_text(attempt)}")
    if (standby := desk.standby) is None:
        return Notice(desk.problem, alarm=True) if desk.problem else None
    if standby.trip:
        return Notice(f"TRIPPED. {standby.trip} {standby.doubt}", alarm=True)
    if standby.doubt:
        return Notice(standby.doubt, alarm=True)
    goal = standby.goal
    return Notice(f"THE PUMP IS ON, under manual control, holding {goal_text(goal, style)}.") if goal else None


def calibrations_due(station: Station, today: date) -> list[str]:
    """A sentence for each kind of trouble among the instruments that play a role."""
    troubles: dict[str, dict[str, None]] = {}
    for role in station.config.roles:
        for name in [] if role in ACTUATOR_ROLES else station.config.roles[role]:
            calibration = station.channels[name].calibration
            if calibration.state != "valid":
                troubles.setdefault(_STATES[calibration.state], {})[name] = None
            elif calibration.due and date.fromisoformat(calibration.due) <= today + _DUE_SOON:
                troubles.setdefault(f"Calibration or check due on {calibration.due}", {})[name] = None
    return [f"{trouble}: {', '.join(names)}." for trouble, names in troubles.items()]
