"""Try every instrument of one bus, and say what is wrong and what to change."""

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from drivers.clock import Clock
from drivers.commissioning.mapping import ChannelDoctor, Remedy
from drivers.commissioning.port_list import other_users
from drivers.errors import DriverError
from drivers.hardware import Hardware
from drivers.instrument import Identity, Instrument
from drivers.modbus.drive import Watchdog
from drivers.modbus.instrument import ModbusInstrument
from drivers.ports import OpenPort, PortInUse
from drivers.reading import Quality, Reading
from drivers.wiring import BusSetup, InstrumentSetup, Wiring

_LEAST_POLLING_S, _MOST_POLLING_S = 1.2, 6.0
_TRIAL_PAUSE_S = 0.05
_LINE_TROUBLE = (Quality.TIMEOUT, Quality.GARBLED, Quality.STALE)


@dataclass(frozen=True)
class Finding:
    severity: Literal["problem", "warning"]
    code: str
    subject: str
    message: str


@dataclass
class Examination:
    """`readings` holds each channel's last good reading, or failing that its last."""

    identities: dict[str, Identity] = field(default_factory=dict)
    watchdogs: dict[str, Watchdog] = field(default_factory=dict)
    readings: dict[str, Reading] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


class Examiner:
    """A fault of a `spare` channel is only a warning: not every instrument of a model has all of them."""

    def __init__(
        self,
        clock: Clock,
        open_port: OpenPort,
        *,
        require_watchdog: bool = True,
        spare: Container[str] = (),
        wire_log: Path | None = None,
    ) -> None:
        self._spare = spare
        self._clock = clock
        self._open_port = open_port
        self._require_watchdog = require_watchdog
        self._wire_log = wire_log
        self.found = Examination()

    def examine(self, bus: BusSetup, setups: list[InstrumentSetup]) -> None:
        findings = self.found.findings
        try:
            silent = self._examine_open(bus, setups)
            findings += [self._why_silent(setup) for setup in silent]
        except DriverError as error:
            findings.append(
                Finding("problem", "port-in-use" if isinstance(error, PortInUse) else "port", bus.name, str(error))
            )
        if users := other_users(bus.port):
            message = f"{bus.port} is also in use by {', '.join(users)}, which can take its bytes. Close that program."
            findings.append(Finding("warning", "port-in-use", bus.name, message))

    def _hardware(self, bus: BusSetup, setups: list[InstrumentSetup], readings: list[Reading]) -> Hardware:
        channels = {info.name: info for setup in setups for info in setup.channels.values()}
        wiring = Wiring({bus.name: bus}, {setup.name: replace(setup, bus=bus) for setup in setups}, channels)
        hardware = Hardware(wiring, self._clock, readings.append, open_port=self._open_port, wire_log=self._wire_log)
        hardware.open()
        return hardware

    def _examine_open(self, bus: BusSetup, setups: list[InstrumentSetup]) -> list[InstrumentSetup]:
        readings: list[Reading] = []
        hardware = self._hardware(bus, setups, readings)
        try:
            identities = hardware.identify()
            self.found.identities |= identities
            answering = [setup for setup in setups if not identities[setup.name].problem]
            remedies = {setup.name: hardware.use(setup.name, _remedies) for setup in answering}
            self.found.watchdogs |= {one.name: hardware.watchdog(one.name) for one in answering if one.kind == "drive"}
            self._poll(hardware, answering, readings)
            echoes = hardware.use(setups[0].name, lambda instrument: instrument.line.echoes)
        finally:
            hardware.close()
        if hardware.failure:
            raise hardware.failure
        self.found.findings += _echo_findings(bus, echoes)
        for setup in answering:
            self.found.findings += self._instrument_findings(setup, readings, remedies[setup.name])
        return [setup for setup in setups if setup not in answering]

    def _poll(self, hardware: Hardware, setups: list[InstrumentSetup], readings: list[Reading]) -> None:
        """Until every channel has had its say: a value, or a reason for none that is not the line's fault."""
        wanted = {info.name for setup in setups for info in setup.channels.values()}
        began_s = self._clock.now()
        hardware.start()
        while wanted and (elapsed_s := self._clock.now() - began_s) < _MOST_POLLING_S:
            heard = Counter(reading.channel for reading in readings)
            settled = {one.channel for one in readings if one.quality not in _LINE_TROUBLE or heard[one.channel] >= 3}
            if elapsed_s >= _LEAST_POLLING_S and wanted <= settled:
                return
            self._clock.sleep_until(self._clock.now() + 0.1)

    def _instrument_findings(
        self, setup: InstrumentSetup, readings: list[Reading], remedies: dict[str, list[Remedy]]
    ) -> Iterator[Finding]:
        for warning in self.found.identities[setup.name].warnings:
            yield Finding("warning", "setting", setup.name, warning)
        spoilt = total = 0
        for name, info in setup.channels.items():
            own = [reading for reading in readings if reading.channel == info.name]
            good = [reading for reading in own if reading.quality is Quality.GOOD]
            absent = Reading(0.0, info.name, None, "", Quality.TIMEOUT, f"{setup} gave no reading of {name}.")
            self.found.readings[info.name] = last = (good or own or [absent])[-1]
            for remedy in remedies.get(name, ()):
                yield self._finding(remedy.code, info.name, remedy.message, is_grave=remedy.is_certain)
            if any(remedy.is_certain for remedy in remedies.get(name, ())):
                self.found.readings[info.name] = last._replace(value=None, quality=Quality.GARBLED)
            elif not good:
                # A moving pan, or no direction in a calm, is not the instrument's fault.
                is_calm = last.quality is Quality.NO_VALUE and info.quantity == "angle"
                is_grave = not is_calm and last.quality is not Quality.UNSTABLE
                yield self._finding("reading", info.name, last.detail, is_grave=is_grave)
            else:
                spoilt += sum(reading.quality in _LINE_TROUBLE for reading in own)
                total += len(own)
        if spoilt:
            message = (
                f"{setup}: {spoilt} of {total} readings were lost or garbled. Check the cable's shield and "
                f'termination, or try a longer timeout, or pause = "50 ms", in [buses.{setup.bus.name}].'
            )
            yield Finding("warning", "line", setup.name, message)
        if setup.kind == "drive":
            yield from self._drive_findings(setup)

    def _finding(self, code: str, channel: str, message: str, *, is_grave: bool) -> Finding:
        return Finding("problem" if is_grave and channel not in self._spare else "warning", code, channel, message)

    def _drive_findings(self, setup: InstrumentSetup) -> Iterator[Finding]:
        if self.found.readings[f"{setup.name}.fault"].value:
            yield Finding(
                "problem", "drive-fault", setup.name, f"{setup} has tripped. Read and reset it on its keypad."
            )
        if self.found.readings[f"{setup.name}.running"].value:
            yield Finding("warning", "drive-running", setup.name, f"{setup} is running. `check` does not stop it.")
        if not (watchdog := self.found.watchdogs[setup.name]).armed:
            state = "is off" if watchdog.armed is False else "could not be read"
            message = f"{setup}: its watchdog {state}, so the pump may keep running if this PC dies. {watchdog.advice}"
            yield Finding("problem" if self._require_watchdog else "warning", "watchdog", setup.name, message)
        elif watchdog.seconds and watchdog.seconds < 1:
            message = f"{setup}: one lost reply can trip a watchdog of {watchdog.seconds:g} s. Set it to about 3 s."
            yield Finding("warning", "watchdog", setup.name, message)

    def _why_silent(self, setup: InstrumentSetup) -> Finding:
        """Some instruments miss a request that closely follows a reply, so it gets one more try, unhurried."""
        problem = self.found.identities[setup.name].problem or ""
        if setup.bus.pause_s < _TRIAL_PAUSE_S and setup.description.protocol == "modbus":
            hardware = self._hardware(replace(setup.bus, pause_s=_TRIAL_PAUSE_S), [setup], [])
            try:
                if not hardware.identify()[setup.name].problem:
                    cure = f'Add pause = "{1000 * _TRIAL_PAUSE_S:g} ms" to [buses.{setup.bus.name}].'
                    return Finding("problem", "pause", setup.name, f"{setup} answers only if it is not hurried. {cure}")
            finally:
                hardware.close()
        return Finding("problem", "no-answer", setup.name, problem)


def _remedies(instrument: Instrument) -> dict[str, list[Remedy]]:
    if not isinstance(instrument, ModbusInstrument) or instrument.model.kind != "sensor":
        return {}
    return {name: ChannelDoctor(instrument, name).diagnose() for name in instrument.setup.channels}


def _echo_findings(bus: BusSetup, echoes: bool) -> Iterator[Finding]:
    if echoes and not bus.echo:
        message = f"The adapter on {bus.port} echoes every request. Put echo = true in [buses.{bus.name}]."
        yield Finding("problem", "echo", bus.name, message)
    elif bus.echo and not echoes:
        message = f"The adapter on {bus.port} does not echo. Put echo = false in [buses.{bus.name}]."
        yield Finding("warning", "echo", bus.name, message)
