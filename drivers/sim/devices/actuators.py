"""Simulated drives, relay boards and analog outputs."""

import math

from drivers.descriptions.modbus import DriveRegisters, ModbusModel, Register
from drivers.sim.devices.modbus import BAD_VALUE, NO_SUCH_REGISTER, ModbusDevice, Refusal
from drivers.sim.plant import Plant
from drivers.wiring import InstrumentSetup

_STANDSTILL = 0.005
_COIL_ON = 0xFF00


class DriveDevice(ModbusDevice):
    """Faults: `watchdog_s = 0` turns its watchdog off; `trip()` faults it; `local` ignores the line's commands."""

    def __init__(self, setup: InstrumentSetup, model: ModbusModel, registers: DriveRegisters, plant: Plant) -> None:
        super().__init__(setup, model, plant)
        self.running = False
        self.tripped = False
        self.local = False
        self.watchdog_s = 3.0 if registers.watchdog else 0.0
        self.watchdog_fired = False
        self.control = 0
        self.reference = 0
        self._registers = registers
        self._fed_s = math.inf
        self._start_step = 0
        self._ready_s = 0.0
        self._add(Register(register=registers.control), lambda: self.control)
        self._add(Register(register=registers.reference), lambda: self.reference)
        if watchdog := registers.watchdog:
            self._add(watchdog.time, lambda: self.watchdog_s / watchdog.time.scale)
            self._add(watchdog.action, lambda: watchdog.stopping_actions[0])
        plant.on_step(self._mind_watchdog)

    def trip(self) -> None:
        self.tripped = True
        self._run(False)

    def sense(self, name: str) -> float:
        if name == "speed":
            return 100 * self._plant.level(self.setup.name)
        if name == "running":
            return self.running or self._plant.level(self.setup.name) > _STANDSTILL
        return self.tripped if name == "fault" else self.forced.get(name, 0.0)

    def answer(self, pdu: bytes, now: float) -> bytes | None:
        if (watchdog := self._registers.watchdog) and watchdog.fed_by == "any":
            self._fed_s = now
        return super().answer(pdu, now)

    def _write(self, table: str, register: int, word: int, now: float) -> None:
        if table != "holding" or register not in (self._registers.control, self._registers.reference):
            raise Refusal(NO_SUCH_REGISTER)
        self._fed_s = now
        if register == self._registers.reference:
            self.reference, running = word, self.running
        else:
            self.control, running = word, self._obey(word, now)
        if not self.local:
            self._run(running and not self.tripped)

    def _obey(self, word: int, now: float) -> bool:
        """Whether it runs after this control word. A start of several words must come in order, and not too fast."""
        registers, start = self._registers, self._registers.start
        if not word & registers.run_mask:
            if word == start[0] and self._start_step != 1:
                self._ready_s = now + registers.start_pause_s
            self._start_step = int(word == start[0])
            return False
        if len(start) == 1 or self.running:
            return True
        if 0 < self._start_step < len(start) and word == start[self._start_step] and now >= self._ready_s - 1e-6:
            self._start_step += 1
            return self._start_step == len(start)
        return False

    def _run(self, running: bool) -> None:
        self.running = running
        level = min(self.reference / self._registers.full_speed, 1.0) if self.reference < 0x8000 else 0.0
        self._plant.set_level(self.setup.name, level if running else 0.0)

    def _mind_watchdog(self, now: float) -> None:
        if self.running and self.watchdog_s and not self.local and now - self._fed_s > self.watchdog_s:
            self.watchdog_fired = True
            self._run(False)


class OutputsDevice(ModbusDevice):
    """A relay board or an analog output. It has no watchdog, and reads back what it was told. Fault: `stuck`."""

    def __init__(self, setup: InstrumentSetup, model: ModbusModel, plant: Plant) -> None:
        super().__init__(setup, model, plant)
        self.levels = {name: model.channels[name].safe for name in setup.channels}
        self.stuck = False

    def sense(self, name: str) -> float:
        channel = self.model.channels[name]
        low, high = channel.signal or (0, 1)
        return (low + self.levels.get(name, 0.0) * (high - low)) * channel.scale + channel.offset

    def _write(self, table: str, register: int, word: int, now: float) -> None:
        channels = self.model.channels
        name = next(
            (name for name in self.levels if (channels[name].table, channels[name].start) == (table, register)), ""
        )
        if not name:
            raise Refusal(NO_SUCH_REGISTER)
        if table == "coil" and word not in (0, _COIL_ON):
            raise Refusal(BAD_VALUE)
        if self.stuck:
            return
        low, high = channels[name].signal or (0, _COIL_ON)
        self.levels[name] = level = (word - low) / (high - low)
        if table == "coil":
            self._plant.switch(f"{self.setup.name}.{name}", bool(level))
        else:
            self._plant.set_level(f"{self.setup.name}.{name}", min(max(level, 0.0), 1.0))
