"""Checking a bench's config against its instruments."""

from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from bench.config.file import Config
from bench.store.locks import holding
from drivers.clock import Clock, RealClock
from drivers.commissioning.examination import Examination, Examiner, Finding
from drivers.ports import OpenPort, RealPorts
from drivers.reading import Reading
from drivers.sim.clock import SimClock
from drivers.wiring import ChannelInfo, InstrumentSetup


def check_bench(config: Config, *, simulated: bool = False, wire_log: Path | None = None) -> dict[str, Any]:
    """Try each bus in turn, so that one bad port does not hide the others. Nothing is written to any instrument."""
    on_twin = simulated or config.has_sim_ports
    clock: Clock = SimClock() if on_twin else RealClock()
    open_port: OpenPort = RealPorts()
    with ExitStack() as stack:
        if on_twin:
            from bench.engine.simulation import build_twin

            open_port = build_twin(config, clock, config.sim.seed)[1].open_port
        examiner = Examiner(
            clock,
            open_port,
            require_watchdog=config.safety.require_watchdog,
            spare=_spare_channels(config),
            wire_log=wire_log,
        )
        try:
            if not on_twin:
                refusal = "The bench and its ports are in use by another irribench. Close it, or wait for its run."
                stack.enter_context(holding(config.store_path, "bench", refusal))
        except InputError as error:
            examiner.found.findings.append(Finding("problem", "port-in-use", "bench", str(error)))
        else:
            for name, bus in config.wiring.buses.items():
                if setups := config.wiring.on_bus(name):
                    examiner.examine(bus, setups)
    found = examiner.found
    return {
        "ok": all(finding.severity != "problem" for finding in found.findings),
        "simulated": on_twin or config.sim.served,
        "instruments": [_instrument(setup, found) for setup in config.wiring.instruments.values()],
        "findings": [asdict(finding) for finding in found.findings],
    }


def _spare_channels(config: Config) -> set[str]:
    """What a sensor's model offers beside its first channel, and the config never mentions."""
    in_roles = {name for names in config.roles.values() for name in names}
    return {
        info.name
        for name, setup in config.wiring.instruments.items()
        if setup.kind == "sensor"
        for channel, info in list(setup.channels.items())[1:]
        if info.name not in in_roles and channel not in config.instruments[name].channels
    }


def _instrument(setup: InstrumentSetup, found: Examination) -> dict[str, Any]:
    identity, watchdog = found.identities.get(setup.name), found.watchdogs.get(setup.name)
    return {
        "name": setup.name,
        "model": setup.model,
        "place": setup.place,
        "answers": None if identity is None else identity.problem is None,
        "serial": identity and identity.serial,
        "firmware": identity and identity.firmware,
        "watchdog_s": watchdog.seconds if watchdog and watchdog.armed else None,
        "readings": [
            _reading(info, found.readings[info.name]) for info in setup.channels.values() if info.name in found.readings
        ],
    }


def _reading(info: ChannelInfo, reading: Reading) -> dict[str, Any]:
    value = reading.value
    if value is not None:
        factor, offset = info.to_base[reading.unit]
        value = value * factor + offset
    return {"channel": info.name, "value": value, "unit": info.unit, "quality": reading.quality.value}
