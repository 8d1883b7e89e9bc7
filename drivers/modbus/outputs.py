"""Relays and analog outputs. Like a drive's, each procedure is a generator that yields the seconds to wait."""

import math
from collections.abc import Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass

from drivers.line import Interrupted, NoAnswer
from drivers.modbus.drive import READ_WAIT_S, RETRY_S, WRITE_WAIT_S, Steps
from drivers.modbus.framing import write_coil_request
from drivers.modbus.instrument import ModbusInstrument
from drivers.modbus.link import Refused

_WRITE_FRAME_BYTES = 8
_UNREAD_BEFORE_WRITING_ALL = 4


@dataclass(frozen=True)
class Switched:
    """When a relay took its command, on the clock, with the standard uncertainty that the line leaves in that."""

    time_s: float
    uncertainty_s: float


class Outputs:
    def __init__(self, instrument: ModbusInstrument) -> None:
        self.instrument = instrument
        self.levels: dict[str, float] = {}
        self.trouble = ""
        self._line = instrument.link.bus.line

    def switching(self, name: str, on: bool) -> Generator[float, None, Switched]:
        self.levels[name], self.trouble = float(on), "It did not answer."
        window: tuple[float, float] | None = None
        while True:
            acknowledged = self._write(name, on)
            if window is None:
                window = self._acting_window() if acknowledged else (self._line.sent_s, math.inf)
            holds = self._holds(name, on)
            if holds:
                earliest_s, latest_s = window[0], min(window[1], self._line.heard_s)
                return Switched((earliest_s + latest_s) / 2, (latest_s - earliest_s) / math.sqrt(12))
            if holds is False:
                window = None
            yield 0.02

    def following(self, name: str) -> Steps:
        """Ends once the output reads back as its latest level."""
        while True:
            level = self.levels[name]
            self._write(name, level)
            if self._holds(name, level):
                return
            yield 5 * RETRY_S

    def stopping(self, names: Iterable[str]) -> Steps:
        """What was moved from here is written at once; the rest only if it reads back as unsafe."""
        safe = {name: self.instrument.model.channels[name].safe for name in names}
        unsafe = [name for name in safe if self.levels.get(name, safe[name]) != safe[name]]
        self.trouble, unread = "It did not answer.", 0
        while True:
            for name in unsafe:
                self._write(name, safe[name])
                yield 0.0
            if (found := self._unsafe(safe)) == []:
                self.levels.update(safe)
                return
            unread = 0 if found else unread + 1
            is_news = found is not None and found != unsafe
            # A board that cannot be read may still hear.
            unsafe = found or (list(safe) if unread == _UNREAD_BEFORE_WRITING_ALL else unsafe)
            yield 0.0 if is_news else RETRY_S

    def _unsafe(self, safe: dict[str, float]) -> list[str] | None:
        try:
            readings = self.instrument.sample(self.instrument.link.conversation.patience_s(READ_WAIT_S))
        except Interrupted:
            return None
        found = []
        for name, level in safe.items():
            channel = self.instrument.model.channels[name]
            if (value := readings[name].value) is None:
                return None
            if round((value - channel.offset) / channel.scale) != self._counts(name, level):
                self.trouble = f"Its {name} did not change."
                found.append(name)
        return found

    def _acting_window(self) -> tuple[float, float]:
        """The board acts after the request's last byte and before its reply's first."""
        line = self._line
        frame_s = _WRITE_FRAME_BYTES * line.character_s
        if line.heard_s - line.sent_s < 2 * frame_s:
            return line.sent_s, line.heard_s
        return line.sent_s + frame_s, line.heard_s - frame_s

    def _counts(self, name: str, level: float) -> int:
        low, high = self.instrument.model.channels[name].signal or (0, 1)
        return round(low + level * (high - low))

    def _write(self, name: str, level: float) -> bool:
        channel, counts = self.instrument.model.channels[name], self._counts(name, level)
        patience_s = self.instrument.link.conversation.patience_s(WRITE_WAIT_S)
        try:
            if channel.table == "coil":
                self.instrument.link.write(write_coil_request(channel.start, bool(counts)), patience_s)
            else:
                self.instrument.write_words(channel.start, [counts], patience_s)
        except Refused as refusal:
            self.trouble = f"It refused the command ({refusal})."
            return False
        except NoAnswer:
            return False
        return True

    def _holds(self, name: str, level: float) -> bool | None:
        with suppress(NoAnswer, Refused):
            patience_s = self.instrument.link.conversation.patience_s(READ_WAIT_S)
            holds = self.instrument.read_number(self.instrument.model.channels[name], patience_s) == self._counts(
                name, level
            )
            if not holds:
                self.trouble = f"Its {name} did not change."
            return holds
        return None
