"""The bench's instruments as the log knows them, without opening a port."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from analysis.errors import InputError, suggestion
from bench.calibrations.log import (
    EQUIPMENT_FACTS,
    Identity,
    LogEntry,
    history_of,
    identity_of,
    read_equipment,
    read_log,
)
from bench.calibrations.standing import standing
from bench.config.calibration import QUANTITIES
from bench.config.file import Config
from bench.config.roles import ACTUATOR_ROLES
from bench.store.ledger import Ledger
from protocols.record import Channel


@dataclass(frozen=True)
class LoggedInstrument:
    """`identity` is None while its serial number is unknown. `entries` include the withdrawn ones."""

    channel: Channel
    identity: Identity | None
    location: str
    roles: list[str]
    entries: list[LogEntry]

    def summary(self, today: date) -> dict[str, Any]:
        """The equipment record and its standing, as plain data."""
        channel, calibration = self.channel, standing(history_of(self.entries, self.identity), today)
        return {
            "channel": channel.name,
            "unit": channel.unit,
            "maker": channel.maker,
            "model": channel.model,
            "serial": self.identity.serial if self.identity else None,
            "firmware": channel.firmware,
            "location": self.location,
            "roles": self.roles,
            "state": calibration.state,
            "certificate": calibration.certificate or None,
            "date": calibration.date or None,
            "due": calibration.due or None,
            "correction": list(calibration.correction),
            "lowest": calibration.lowest,
            "highest": calibration.highest,
        }


def is_simulated(config: Config, asked: bool) -> bool:
    """A bench that can only simulate has no real log to show."""
    return asked or config.has_sim_ports or config.sim.served


def logged_instruments(ledger: Ledger, config: Config, *, simulated: bool) -> list[LoggedInstrument]:
    """The instruments that play a role, then every other one that the log has met."""
    log, equipment = read_log(ledger, simulated=simulated), read_equipment(ledger, simulated=simulated)
    roles: dict[str, list[str]] = {}
    for role, names in config.roles.items():
        for name in names if role not in ACTUATOR_ROLES else ():
            roles.setdefault(name, []).append(role)
    present = [_on_bench(config, name, roles[name], log, equipment, simulated) for name in roles]
    others = [
        LoggedInstrument(_as_recorded(identity, record), identity, record["location"], [], _entries(log, identity))
        for identity, record in equipment.items()
        if identity not in {instrument.identity for instrument in present}
    ]
    return present + others


def find_instrument(ledger: Ledger, config: Config, name: str, *, simulated: bool) -> LoggedInstrument:
    """By channel, role, instrument or serial number."""
    known = logged_instruments(ledger, config, simulated=simulated)
    in_use = [one for one in known if one.roles]
    if name in config.channels and config.channels[name].unit in QUANTITIES:
        log, equipment = read_log(ledger, simulated=simulated), read_equipment(ledger, simulated=simulated)
        roles = [role for role, names in config.roles.items() if name in names]
        return _on_bench(config, name, roles, log, equipment, simulated)
    found = (
        [one for one in in_use if name in one.roles or one.channel.name.startswith(f"{name}.")]
        or [one for one in known if one.identity and one.identity.serial == name]
        or [one for one in known if one.channel.name == name][-1:]
    )
    if len(found) > 1:
        raise InputError(f"'{name}' could be {' or '.join(one.channel.name for one in found)}. Name one of them.")
    if not found:
        names = dict.fromkeys(one.channel.name for one in known)
        raise InputError(f"There is no channel, role or serial number '{name}'. {suggestion(name, names)}")
    return found[0]


def _on_bench(
    config: Config,
    name: str,
    roles: list[str],
    log: list[LogEntry],
    equipment: dict[Identity, dict[str, Any]],
    simulated: bool,
) -> LoggedInstrument:
    """With no serial number in the config, it is taken to be the one that last answered under this name."""
    channel = config.channels[name]
    seen = [one for one, record in equipment.items() if record["name"] == name and record["answered"]]
    if not channel.serial and seen:
        channel = replace(channel, serial=seen[-1].serial)
    identity = identity_of(channel, simulated=simulated)
    record = equipment.get(identity, {}) if identity else {}
    channel = replace(channel, firmware=record.get("firmware", ""))
    return LoggedInstrument(channel, identity, record.get("location", ""), roles, _entries(log, identity))


def _as_recorded(identity: Identity, record: dict[str, Any]) -> Channel:
    facts = {fact: record[fact] for fact in EQUIPMENT_FACTS}
    return Channel(record["name"], identity.unit, identity.model, serial=identity.serial, **facts)


def _entries(log: list[LogEntry], identity: Identity | None) -> list[LogEntry]:
    return [entry for entry in log if entry.identity == identity]
