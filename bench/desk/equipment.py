"""The calibration log, as the screen uses it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from analysis.errors import InputError
from bench.calibrations.affected import affected_since_last_good
from bench.calibrations.instruments import LoggedInstrument, logged_instruments
from bench.calibrations.log import withdraw_entry
from bench.calibrations.views import affected_sections, instrument_sections
from bench.desk.recipes import Recipe
from bench.desk.workplace import Workplace
from bench.store.ledger import Ledger
from protocols.sections import Section

_PROTOCOLS = {"kPa": ("gauge-calibration", "gauges"), "L/h": ("flowmeter-calibration", "meter")}


@dataclass(frozen=True)
class Equipment:
    instrument: LoggedInstrument
    summary: Mapping[str, Any]
    sections: list[Section]

    def recipe(self, purpose: str) -> Recipe:
        """The test that calibrates or checks it."""
        channel = self.instrument.channel
        if channel.unit not in _PROTOCOLS:
            raise InputError(f"No protocol calibrates {channel.name} on this bench. Enter its certificate instead.")
        protocol, parameter = _PROTOCOLS[channel.unit]
        return Recipe(protocol, {parameter: channel.name, "purpose": purpose})


def list_equipment(workplace: Workplace) -> list[Equipment]:
    config, simulated, today = workplace.config, workplace.simulated, datetime.now(UTC).astimezone().date()
    listed = []
    with Ledger(config.store_path) as ledger:
        for one in logged_instruments(ledger, config, simulated=simulated):
            first, *rest = instrument_sections(one, today, simulated=simulated)
            sections = [Section("State", first.blocks), *rest]
            if one.identity and one.entries:
                affected = affected_since_last_good(ledger, one.identity)
                sections += affected_sections(one.channel.name, affected, simulated=simulated)
            listed.append(Equipment(one, one.summary(today), sections))
    return listed


def enter_certificate(workplace: Workplace, channel: str, typed: Mapping[str, str], who: str) -> str:
    from bench.calibrations.outside import Certificate, add_certificate

    config, given = workplace.sound_config(), Certificate.parse(typed)
    with Ledger(config.store_path) as ledger:
        now = datetime.now(UTC)
        return " ".join(
            add_certificate(ledger, config, channel, given, who=who, simulated=workplace.simulated, now=now)[1]
        )


def withdraw(workplace: Workplace, number: str, who: str, reason: str) -> str:
    with Ledger(workplace.config.store_path) as ledger:
        entry = withdraw_entry(ledger, number, who=who, reason=reason)
    return f"{entry.number} is withdrawn. Runs that used it keep their results."
