"""Which calibration is in force for an instrument on a given day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import TYPE_CHECKING

from bench.calibrations.log import LogEntry, history_of, how_to_name, identity_of, read_log
from bench.store.ledger import Ledger
from protocols.record import Calibration, Channel

if TYPE_CHECKING:
    from bench.config.file import Config

_RENEWALS = {
    "calibration": "Calibrate it, or enter its certificate with `irribench calibrations add`.",
    "check": "Run its calibration protocol with --set purpose=check.",
}
_CITED = ("reference", "issuer", "traceable")


def in_force(
    ledger: Ledger, config: "Config", channels: Mapping[str, Channel], *, simulated: bool, now: datetime
) -> dict[str, Calibration]:
    """For each channel. Where the state is not "valid", `details["cure"]` says what to do about it."""
    log = read_log(ledger, simulated=simulated)
    standings = {}
    for name, channel in channels.items():
        if identity := identity_of(channel, simulated=simulated):
            standings[name] = standing(history_of(log, identity), now.astimezone().date())
        else:
            cure = f"It has no serial number, so no calibration can be tied to it. {how_to_name(name)}."
            standings[name] = Calibration(details={"cure": cure})
    return standings


def standing(history: Sequence[LogEntry], today: date) -> Calibration:
    """An overdue calibration still corrects, as the best that is known. A failure corrects nothing, and only
    a new calibration ends it: a check that happens to pass does not."""
    starts = [place for place, entry in enumerate(history) if entry.purpose == "calibration"]
    current = history[starts[-1] :] if starts else history
    if failure := next((entry for entry in current if entry.verdict == "failed"), None):
        cure = f"See {failure.number} of {failure.date}. Repair it if need be, then calibrate it."
        return Calibration("failed", _source(failure), failure.date, details={"entry": failure.number, "cure": cure})
    if not starts:
        return Calibration(details={"cure": _RENEWALS["calibration"]})
    calibration, latest = current[0], current[-1]
    details = {"entry": calibration.number} | {fact: getattr(calibration, fact) for fact in _CITED}
    valid = Calibration(
        state="valid",
        certificate=_source(calibration),
        date=calibration.date,
        due=min(filter(None, (calibration.due, latest.check_due)), default=""),
        correction=list(calibration.correction),
        lowest=calibration.lowest,
        highest=calibration.highest,
        u_constant=calibration.u_constant,
        u_relative=calibration.u_relative,
        details=details | ({"checked": latest.date} if latest is not calibration else {}),
    )
    for due, work in ((calibration.due, "calibration"), (latest.check_due, "check")):
        if due and due < today.isoformat():
            cure = f"Its {work} was due on {due}. {_RENEWALS[work]}"
            return replace(valid, state="overdue", details={**valid.details, "cure": cure})
    return valid


def _source(entry: LogEntry) -> str:
    return entry.certificate or f"{entry.number} ({entry.run})"
