"""The log's records: equipment, calibrations and checks. Simulated and real ones never meet."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from analysis.errors import InputError
from bench.config.calibration import QUANTITIES
from bench.config.roles import MANUAL
from bench.store.ledger import Entry, Ledger
from protocols.record import Channel

EQUIPMENT_FACTS = ("maker", "firmware", "resolution", "accuracy", "accuracy_pct", "lowest", "highest")


@dataclass(frozen=True)
class Identity:
    """One channel of one physical instrument, whatever the config calls it and wherever it is wired."""

    model: str
    serial: str
    channel: str
    unit: str
    simulated: bool


@dataclass(frozen=True)
class LogEntry:
    """A calibration sets the correction; a check only confirms it.

    The verdict "corrected" means out of tolerance as found, and within it with the new correction. Each of the
    `points` has a `reference`, the raw `indication`, their difference `error`, and its expanded `uncertainty`.
    """

    identity: Identity
    name: str
    purpose: Literal["calibration", "check"]
    verdict: Literal["pass", "corrected", "failed"]
    time: str
    date: str
    due: str | None
    check_due: str | None
    who: str
    reference: str
    certificate: str = ""
    run: str = ""
    traceable: bool = True
    issuer: str = ""
    attachment: str = ""
    tolerance: float | None = None
    tolerance_pct: float | None = None
    correction: Sequence[float] = ()
    lowest: float | None = None
    highest: float | None = None
    u_constant: float = 0.0
    u_relative: float = 0.0
    points: Sequence[dict[str, Any]] = ()
    number: str = field(default="", compare=False)
    withdrawn: str = field(default="", compare=False)


def identity_of(channel: Channel, *, simulated: bool) -> Identity | None:
    """None for a real instrument with no serial number: nothing would tell it from its replacement."""
    instrument, _, own_name = channel.name.partition(".")
    serial = channel.serial.strip()
    if not serial and simulated:
        serial = f"SIM-{own_name if instrument == MANUAL else instrument}"
    if instrument == MANUAL:
        # A dial keeps its calibration when it moves to another role.
        return Identity(MANUAL, serial, QUANTITIES.get(channel.unit, ""), channel.unit, simulated) if serial else None
    return Identity(channel.model, serial, own_name, channel.unit, simulated) if serial else None


def how_to_name(channel: str) -> str:
    """The cure for a missing serial number."""
    instrument = channel.partition(".")[0]
    section = channel if instrument == MANUAL else f"instruments.{instrument}"
    return f'Add serial = "…" under [{section}] in the config'


def read_log(ledger: Ledger, *, simulated: bool) -> list[LogEntry]:
    """Every entry, withdrawn ones too, in the order in which the work was done."""
    withdrawals = ledger.records(["calibration-withdrawal"])
    reasons = {record.subject: "{reason} ({who})".format(**record.body) for record in withdrawals}
    entries = [
        LogEntry(**record.body | {"identity": Identity(**record.body["identity"])})
        for record in ledger.records(["calibration"])
        if record.body["identity"]["simulated"] == simulated
    ]
    marked = [replace(entry, withdrawn=reasons.get(entry.number, "")) for entry in entries]
    return sorted(marked, key=lambda entry: entry.time)


def history_of(log: Sequence[LogEntry], identity: Identity | None) -> list[LogEntry]:
    """The entries that count for one instrument."""
    return [entry for entry in log if entry.identity == identity and not entry.withdrawn]


def add_entry(ledger: Ledger, entry: LogEntry) -> LogEntry:
    """Entries are numbered C1, C2…, and simulated ones SC1, SC2…"""
    simulated = entry.identity.simulated
    with ledger.transaction():
        numbered = replace(
            entry, number=f"{'SC' if simulated else 'C'}{len(read_log(ledger, simulated=simulated)) + 1}"
        )
        body = asdict(numbered)
        del body["withdrawn"]
        ledger.append(Entry("calibration", entry.identity.serial, body))
    return numbered


def find_entry(ledger: Ledger, number: str) -> LogEntry:
    number = number.strip().upper()
    for entry in read_log(ledger, simulated=number.startswith("S")):
        if entry.number == number:
            return entry
    raise InputError(f"The calibration log has no entry {number}. `irribench calibrations show CHANNEL` lists them.")


def withdraw_entry(ledger: Ledger, number: str, *, who: str, reason: str) -> LogEntry:
    """Take a mistaken entry out of force. It stays in the log, and runs that used it keep their results."""
    if not (who.strip() and reason.strip()):
        raise InputError("Withdrawing an entry needs a name and a reason. Give both.")
    with ledger.transaction():
        entry = find_entry(ledger, number)
        if entry.withdrawn:
            raise InputError(f"{entry.number} was withdrawn already: {entry.withdrawn}")
        ledger.append(Entry("calibration-withdrawal", entry.number, {"who": who.strip(), "reason": reason.strip()}))
    return find_entry(ledger, number)


def read_equipment(ledger: Ledger, *, simulated: bool) -> dict[Identity, dict[str, Any]]:
    """Each instrument as it was last seen, the most recent last."""
    equipment: dict[Identity, dict[str, Any]] = {}
    for record in ledger.records(["equipment"]):
        if (identity := Identity(**record.body["identity"])).simulated == simulated:
            equipment.pop(identity, None)
            equipment[identity] = record.body
    return equipment


def note_equipment(ledger: Ledger, identity: Identity, channel: Channel, location: str, *, answered: bool) -> None:
    """Add an equipment record, unless the last one under this name says the same. `answered` means that the
    serial number came from the instrument itself."""
    body = {"identity": asdict(identity), "name": channel.name, "location": location, "answered": answered}
    body |= {fact: getattr(channel, fact) for fact in EQUIPMENT_FACTS}
    known = read_equipment(ledger, simulated=identity.simulated).values()
    if [record for record in known if record["name"] == channel.name][-1:] != [body]:
        ledger.append(Entry("equipment", identity.serial, body))
