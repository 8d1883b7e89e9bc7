"""The bench's instruments as the log knows them, without opening a real port."""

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
from bench.engine.station import Simulation, open_station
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
    configured, gone = _known_instruments(ledger, config, simulated)
    return (
        [one for one in configured if one.roles] + [one for one in configured if one.entries and not one.roles] + gone
    )


def find_instrument(ledger: Ledger, config: Config, name: str, *, simulated: bool) -> LoggedInstrument:
    """By channel, role, instrument or serial number."""
    configured, gone = _known_instruments(ledger, config, simulated)
    known = configured + gone
    found = (
        [one for one in known if one.channel.name == name][:1]
        or [one for one in known if name in one.roles]
        or [one for one in configured if one.channel.name.startswith(f"{name}.")]
        or [one for one in known if one.identity and one.identity.serial == name]
    )
    found = [one for one in found if one.roles or one.entries] or found
    if len(found) > 1:
        raise InputError(f"'{name}' could be {' or '.join(one.channel.name for one in found)}. Name one of them.")
    if not found:
        names = dict.fromkeys(one.channel.name for one in known if one.roles or one.entries)
        raise InputError(f"There is no channel, role or serial number '{name}'. {suggestion(name, names)}")
    return found[0]


def _known_instruments(
    ledger: Ledger, config: Config, simulated: bool
) -> tuple[list[LoggedInstrument], list[LoggedInstrument]]:
    """The config's channels, and the instruments of the log that are no longer among them."""
    log, equipment = read_log(ledger, simulated=simulated), read_equipment(ledger, simulated=simulated)

    def logged(channel: Channel, identity: Identity | None, roles: list[str]) -> LoggedInstrument:
        record = equipment.get(identity, {}) if identity else {}
        channel = replace(channel, firmware=channel.firmware or record.get("firmware", ""))
        entries = [entry for entry in log if entry.identity == identity]
        return LoggedInstrument(channel, identity, record.get("location", ""), roles, entries)

    # With no serial number in the config, an instrument is taken to be the one that last answered under its name.
    answered = {record["name"]: identity.serial for identity, record in equipment.items() if record["answered"]}
    configured = []
    for name, channel in (_twin_channels(config) if simulated else config.channels).items():
        if channel.unit in QUANTITIES:
            named = replace(channel, serial=channel.serial or answered.get(name, ""))
            roles = [role for role, names in config.roles.items() if name in names and role not in ACTUATOR_ROLES]
            configured.append(logged(named, identity_of(named, simulated=simulated), roles))
    present = {one.identity for one in configured}
    gone = [logged(_as_recorded(one, record), one, []) for one, record in equipment.items() if one not in present]
    return configured, gone


def _twin_channels(config: Config) -> dict[str, Channel]:
    """The twin's instruments make up their own serial numbers, and can be asked for them at no risk."""
    with open_station(config, Simulation()) as station:
        station.identify()
        return station.channels


def _as_recorded(identity: Identity, record: dict[str, Any]) -> Channel:
    facts = {fact: record[fact] for fact in EQUIPMENT_FACTS}
    return Channel(record["name"], identity.unit, identity.model, serial=identity.serial, **facts)
