"""Starting, steering and stopping a pump's drive.

Each procedure is a generator that yields the seconds to wait, so that the line is free between its steps.
"""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass

from drivers.descriptions.modbus import DriveRegisters, Register
from drivers.line import Interrupted, NoAnswer
from drivers.modbus.instrument import ModbusInstrument
from drivers.modbus.link import Refused

Steps = Generator[float, None, None]

WRITE_WAIT_S = 0.15
READ_WAIT_S = 0.25
RETRY_S = 0.1
FEEDING_PERIOD_S = 0.5
_SLOWING_PCT = 0.2
_ROUNDS_WITHOUT_STATUS = 3


@dataclass(frozen=True)
class Watchdog:
    """`armed` is None when the drive would not tell. `advice` says what to set, unless it is armed."""

    armed: bool | None
    seconds: float | None
    advice: str


class Drive:
    def __init__(self, instrument: ModbusInstrument, registers: DriveRegisters) -> None:
        self.instrument = instrument
        self.level = 0.0
        self.has_started = False
        self.trouble = ""
        self.needs_writes = registers.watchdog is not None and registers.watchdog.fed_by == "writes"
        self._registers = registers
        self._control = Register(register=registers.control)
        self._clock = instrument.link.bus.line.clock

    def running(self) -> Steps:
        """Start, then follow `level`. A drive that stops by itself afterwards is never started again from here."""
        self.has_started = False
        yield from self._starting()
        self.has_started = True
        written, written_s = None, 0.0
        while True:
            reference = self._reference()
            if reference != written or self._clock.now() - written_s >= FEEDING_PERIOD_S:
                written = reference if self._write(self._registers.reference, reference) else None
                written_s = self._clock.now()
            yield FEEDING_PERIOD_S

    def idling(self) -> Steps:
        """Keep a stopped drive from tripping, where only writes feed its watchdog."""
        while True:
            self._write(self._registers.control, self._registers.stop)
            yield FEEDING_PERIOD_S

    def stopping(self) -> Steps:
        """Ends once the drive is seen to have stopped or to be slowing down. Until then `trouble` says why not."""
        self.level, fastest_pct, blind_rounds = 0.0, 0.0, 0
        self.trouble = "It did not answer."
        while True:
            acknowledged = self._write(self._registers.control, self._registers.stop)
            yield 0.0
            commanded = self._is_commanded_to_run()
            if commanded:
                self.trouble = "It still holds the run command."
            elif acknowledged or commanded is False:
                running, speed_pct = self._motion()
                fastest_pct = max(fastest_pct, speed_pct or 0.0)
                is_slowing = speed_pct is not None and (speed_pct == 0 or speed_pct < fastest_pct - _SLOWING_PCT)
                blind_rounds += commanded is False and running is None and not fastest_pct
                if running is False or is_slowing or blind_rounds >= _ROUNDS_WITHOUT_STATUS:
                    return
                if running or speed_pct:
                    self.trouble = "It keeps turning. Check that it takes its commands from the serial line."
            yield RETRY_S

    def watchdog(self) -> Watchdog:
        instrument, registers = self.instrument, self._registers.watchdog
        if registers is None:
            return Watchdog(None, None, f"The description of {instrument.setup} names no watchdog registers.")
        timeout_s = instrument.setup.bus.timeout_s
        for_s = instrument.link.conversation.forgets_after_s
        try:
            count = instrument.persist(lambda: instrument.read_number(registers.time, timeout_s), for_s)
            action = instrument.persist(lambda: instrument.read_number(registers.action, timeout_s), for_s)
        except Interrupted:
            raise
        except (NoAnswer, Refused):
            return Watchdog(None, None, registers.advice)
        armed = count > 0 and action in registers.stopping_actions
        return Watchdog(armed, count * registers.time.scale, "" if armed else registers.advice)

    def _starting(self) -> Steps:
        registers = self._registers
        while True:
            # The reference goes first, or the drive would leap to the speed that it was last given.
            if self._write(registers.reference, self._reference()):
                for index, word in enumerate(registers.start):
                    yield registers.start_pause_s if index == 1 else 0.0
                    if not self._write(registers.control, word):
                        break
                else:
                    yield 0.0
                    if self._is_commanded_to_run() is not False or self._motion()[0]:
                        return
            yield FEEDING_PERIOD_S

    def _reference(self) -> int:
        return round(self.level * self._registers.full_speed)

    def _write(self, register: int, word: int) -> bool:
        try:
            self.instrument.write_words(register, [word], self.instrument.link.conversation.patience_s(WRITE_WAIT_S))
        except Refused as refusal:
            self.trouble = f"It refused the command ({refusal})."
            return False
        except NoAnswer:
            return False
        return True

    def _is_commanded_to_run(self) -> bool | None:
        with suppress(NoAnswer, Refused):
            word = self.instrument.read_number(self._control, self.instrument.link.conversation.patience_s(READ_WAIT_S))
            return bool(int(word) & self._registers.run_mask)
        return None

    def _motion(self) -> tuple[bool | None, float | None]:
        """Whether it says that it is running, and how fast."""
        with suppress(Interrupted):
            readings = self.instrument.sample(self.instrument.link.conversation.patience_s(READ_WAIT_S))
            running, speed = readings["running"].value, readings["speed"].value
            return None if running is None else bool(running), None if speed is None else abs(speed)
        return None, None
