"""The twin of a config's wiring: a simulated device for each instrument, on a simulated line for each bus."""

import shutil
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import TypeVar

from drivers.clock import Clock
from drivers.descriptions.text import TextModel
from drivers.errors import DriverError
from drivers.ports import Port
from drivers.sim.devices.actuators import DriveDevice, OutputsDevice
from drivers.sim.devices.device import Device
from drivers.sim.devices.modbus import ModbusDevice
from drivers.sim.devices.text import TextDevice
from drivers.sim.faults import SPOILINGS, FaultPlan
from drivers.sim.line import SimLine, SimPort
from drivers.sim.plant import Plant
from drivers.sim.serving import ServedLine
from drivers.wiring import BusSetup, InstrumentSetup, Wiring

Kind = TypeVar("Kind", bound=Device)


def _build_device(setup: InstrumentSetup, plant: Plant) -> Device:
    model = setup.description
    if isinstance(model, TextModel):
        return TextDevice(setup, model, plant)
    if model.drive:
        return DriveDevice(setup, model, model.drive, plant)
    return ModbusDevice(setup, model, plant) if model.kind == "sensor" else OutputsDevice(setup, model, plant)


class SimNetwork:
    """While it is served, whoever advances the plant from another thread holds `lock`."""

    def __init__(self, wiring: Wiring, plant: Plant, clock: Clock, seed: int, faults: FaultPlan | None = None) -> None:
        self.devices = {name: _build_device(setup, plant) for name, setup in wiring.instruments.items()}
        self.lines = {
            name: SimLine(bus, [self.devices[one.name] for one in wiring.on_bus(name)], Random(f"{seed} line {name}"))
            for name, bus in wiring.buses.items()
        }
        self.lock = threading.Lock()
        self._clock = clock
        self._served: list[ServedLine] = []
        self._folder: Path | None = None
        if faults:
            self._inject(faults)

    def open_port(self, bus: BusSetup) -> Port:
        line = self.lines[bus.name]
        if line.is_unplugged(self._clock.now()):
            raise DriverError(f"The simulated adapter of the bus {bus.name} is unplugged.")
        return SimPort(line, self._clock)

    def unplug(self, bus: str) -> None:
        self.lines[bus].unplugged = True

    def replug(self, bus: str) -> None:
        self.lines[bus].unplugged = False

    def serve(self, *, sockets: bool = False) -> dict[str, str]:
        """Put each bus on a pseudo-terminal, or on a loopback socket, and give the ports' names. Needs real time."""
        self._folder = Path(tempfile.mkdtemp(prefix="irribench-sim-"))
        for number, line in enumerate(self.lines.values()):
            link = None if sockets else self._folder / f"tty{number}"
            self._served.append(ServedLine(line, self._clock, self.lock, link))
        return {name: served.port for name, served in zip(self.lines, self._served, strict=True)}

    def close(self) -> None:
        while self._served:
            self._served.pop().close()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _inject(self, faults: FaultPlan) -> None:
        for line in self.lines.values():
            line.shares = {how: share for how in SPOILINGS if (share := getattr(faults, how))}
            line.echo |= faults.echo
            line.deaf_for_s = faults.deaf_for
        for device in self._named("dead", faults.dead, Device):
            device.dead = True
        for device in self._named("word_swapped", faults.word_swapped, ModbusDevice):
            device.word_swapped = True
        for device in self._named("off_by_one", faults.off_by_one, ModbusDevice):
            device.shift = -1
        for device in self._named("watchdog_off", faults.watchdog_off, DriveDevice):
            device.watchdog_s = 0.0
        for outage in faults.unplug:
            if outage.bus not in self.lines:
                raise DriverError(f"[sim.faults] unplug: there is no bus '{outage.bus}'. Use: {', '.join(self.lines)}.")
            start_s = self._clock.now() + outage.at
            self.lines[outage.bus].outages.append((start_s, start_s + outage.lasts))

    def _named(self, key: str, names: Sequence[str], kind: type[Kind]) -> Iterator[Kind]:
        fitting = {name: device for name, device in self.devices.items() if isinstance(device, kind)}
        for name in names:
            if name not in fitting:
                raise DriverError(f"[sim.faults] {key}: '{name}' cannot have this fault. Use: {', '.join(fitting)}.")
            yield fitting[name]
