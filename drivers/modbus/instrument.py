"""A Modbus instrument, read as its description says."""

from contextlib import suppress

from drivers.descriptions.modbus import Alarm, ModbusChannel, ModbusModel, Register
from drivers.errors import DriverError
from drivers.instrument import Identity, Instrument
from drivers.line import Interrupted, NoAnswer
from drivers.modbus import values
from drivers.modbus.blocks import Block, cut, lookups, plan_blocks, probes_for
from drivers.modbus.framing import write_register_request, write_registers_request
from drivers.modbus.link import Link, ModbusBus, Refused, read_question
from drivers.reading import Quality, Reading
from drivers.wiring import InstrumentSetup

_MOST_DECIMALS = 6
_SILENCES_BEFORE_SPLITTING = 2
_OPTIONAL_WAIT_S = 0.15


class _NoValue(Exception):
    def __init__(self, quality: Quality, cause: str) -> None:
        self.quality = quality
        self.cause = cause


class ModbusInstrument(Instrument):
    def __init__(self, setup: InstrumentSetup, model: ModbusModel, bus: ModbusBus) -> None:
        super().__init__(setup, bus.line)
        self.model = model
        self._order_watches = {name: values.OrderWatch() for name in setup.channels}
        self._plan(merge=True)
        known = [other.question for block in self._polled for other in (block, *self._needs[block])]
        extras = (model.serial, model.firmware, *model.all_settings())
        known += [read_question(extra.table, extra.start, extra.count) for extra in extras if extra]
        first = model.channels[next(iter(setup.channels))]
        self.link = Link(bus, setup.address or 0, probes_for(first, known))

    def poll(self) -> list[Reading]:
        readings = self._read_block(min(self._polled, key=lambda block: block.turn.due_s), only_due=True)
        self.due_s = min(block.turn.due_s for block in self._polled)
        return readings

    def sample(self, timeout_s: float | None = None) -> dict[str, Reading]:
        """Every channel now, by its short name."""
        polled = self._polled
        readings = [
            reading for block in polled if polled is self._polled for reading in self._read_block(block, timeout_s)
        ]
        if polled is not self._polled:
            return self.sample(timeout_s)
        return {reading.channel.partition(".")[2]: reading for reading in readings}

    def read_raw(self, register: Register, timeout_s: float | None = None) -> bytes:
        data = self.link.read(read_question(register.table, register.start, register.count), timeout_s)
        return cut(data, register.start, register)

    def read_number(self, register: Register, timeout_s: float | None = None) -> float:
        return values.decode(self.read_raw(register, timeout_s), register, self.model.order_of(register))

    def write_words(self, start: int, words: list[int], timeout_s: float) -> None:
        single = len(words) == 1 and 6 in self.model.modbus.functions
        self.link.write(
            write_register_request(start, words[0]) if single else write_registers_request(start, words), timeout_s
        )

    def identify(self) -> Identity:
        first = self.model.channels[next(iter(self.setup.channels))]
        timeout_s = self.setup.bus.timeout_s
        try:
            with suppress(Refused):
                for_s = self.link.conversation.forgets_after_s + 2 * timeout_s
                self.persist(lambda: self.read_raw(first, timeout_s), for_s)
        except Interrupted:
            raise
        except NoAnswer as failure:
            return Identity(problem=self.why(failure))
        serial, version = self._optional(self.model.serial), self._optional(self.model.firmware)
        firmware = f"{version * self.model.firmware.scale:g}" if version and self.model.firmware else None
        warnings = tuple(
            f"{self.setup}: {setting.means}"
            for setting in self.model.all_settings()
            if self._optional(setting) not in (None, *setting.expected)
        )
        return Identity(f"{serial:.0f}" if serial else None, firmware, warnings=warnings)

    def read_serial(self) -> str | None:
        try:
            return f"{self.read_number(self.model.serial):.0f}" if self.model.serial else None
        except Refused:
            return None

    def zero(self) -> None:
        if (zeroing := self.model.zero) is None:
            raise DriverError(f"{self.setup} cannot be zeroed over the line. Zero it on the instrument.")
        words = values.encode(zeroing.value, zeroing, self.model.order_of(zeroing))
        try:
            self.write_words(zeroing.start, words, self.setup.bus.timeout_s)
        except Refused as refusal:
            raise DriverError(f"{self.setup} refused to zero ({refusal}). Zero it on the instrument.") from None

    def restart(self) -> None:
        self.link.conversation.restart()
        self._plan(merge=True)

    def _optional(self, register: Register | None) -> float | None:
        """A register that not every instrument of the model has."""
        if register is None:
            return None
        patience_s = self.link.conversation.patience_s(_OPTIONAL_WAIT_S)
        try:
            return self.persist(lambda: self.read_number(register, patience_s), 2 * patience_s)
        except Interrupted:
            raise
        except (NoAnswer, Refused):
            return None

    def _plan(self, *, merge: bool) -> None:
        blocks = plan_blocks(self.setup, self.model, merge=merge)
        self._polled = [block for block in blocks if block.channels]
        self._lookups = {
            name: [
                (register, next(block for block in blocks if block.holds(register)))
                for register in lookups(self.model.channels[name])
            ]
            for name in self.setup.channels
        }
        self._needs = {
            block: list(dict.fromkeys(other for name in block.channels for _, other in self._lookups[name]))
            for block in self._polled
        }
        self.due_s = 0.0

    def _read_block(self, block: Block, timeout_s: float | None = None, *, only_due: bool = False) -> list[Reading]:
        polled = self._polled
        try:
            for other in self._needs[block]:
                if other is not block and other.turn.due_s <= self.line.clock.now():
                    self._refresh(other, timeout_s)
            data = self._fetch(block, timeout_s)
        except Interrupted:
            raise
        except NoAnswer as failure:
            block.turn.missed(self.line.clock.now(), failure)
            is_alive = any(other.turn.has_worked and not other.turn.misses for other in polled)
            if is_alive and failure.asked and not (failure.garbled or block.turn.has_worked):
                return self.without_value(Quality.TIMEOUT, f"{self.setup} {block.trouble}.", block.channels)
            return self.unanswered(failure, block.channels)
        except Refused:
            block.turn.refused(self.line.clock.now())
            if polled is not self._polled:
                return []
            return self.without_value(Quality.DEVICE_FAULT, f"{self.setup} {block.trouble}.", block.channels)
        if polled is not self._polled:
            return []
        return [self._reading(name, block, data) for name in (block.due_channels() if only_due else block.channels)]

    def _refresh(self, block: Block, timeout_s: float | None) -> None:
        """Fetch units or alarms. An instrument that lacks them is asked again only now and then."""
        turn = block.turn
        try:
            self._fetch(block, timeout_s)
        except (NoAnswer, Refused) as failure:
            if isinstance(failure, Interrupted) or (isinstance(failure, NoAnswer) and not failure.asked):
                raise
            turn.misses += 1
            is_doubtful = turn.has_worked or turn.misses < 3
            turn.due_s = self.line.clock.now() + (0.2 * min(turn.misses - 1, 5) if is_doubtful else 10.0 * turn.misses)

    def _fetch(self, block: Block, timeout_s: float | None) -> bytes:
        """Registers that were merged, and have never been given together, are asked for one by one from then on."""
        may_split = block.is_merged and not block.turn.has_worked
        if not block.turn.has_worked and 1 <= block.turn.misses <= 2:
            timeout_s = self.link.conversation.patience_s(_OPTIONAL_WAIT_S)
        try:
            data = self.link.read(block.question, timeout_s)
        except Refused as refusal:
            block.trouble = f"refused to give {block.table} register {block.start} ({refusal})"
            if may_split:
                self._plan(merge=False)
            raise
        except NoAnswer as failure:
            block.trouble = f"did not give {block.table} register {block.start}"
            if may_split and failure.asked and block.turn.misses + 1 >= _SILENCES_BEFORE_SPLITTING:
                self._plan(merge=False)
            raise
        block.data, block.read_s = data, self.line.heard_s
        block.turn.succeeded(block.read_s)
        return data

    def _reading(self, name: str, block: Block, data: bytes) -> Reading:
        channel = self.model.channels[name]
        raw = cut(data, block.start, channel)
        number = values.decode(raw, channel, self.model.order_of(channel))
        if channel.is_state:
            return Reading(block.read_s, self.setup.channels[name].name, float(number != 0), "")
        try:
            unit, scale = self._meaning(name, channel, block.read_s)
            if self._order_watches[name].distrusts(number, raw, channel):
                raise _NoValue(Quality.GARBLED, "leaps as if its words were swapped. Run `irribench check`")
            if objection := values.objection(number, raw, channel):
                raise _NoValue(*objection)
            if part := channel.fraction:
                fraction = values.decode(cut(data, block.start, part), part, self.model.order_of(part))
                if not 0 <= fraction <= 1:
                    raise _NoValue(Quality.GARBLED, f"has a fraction of {fraction:g}. Check the word order")
                number += fraction
        except _NoValue as reason:
            return self._vetting.bad(name, block.read_s, reason.quality, f"{self.setup}: {name} {reason.cause}.")
        value = number * scale + channel.offset
        if self.model.kind == "analog-output":
            value = max(value, 0.0)
        return self._vetting.reading(name, block.read_s, value, unit)

    def _meaning(self, name: str, channel: ModbusChannel, now: float) -> tuple[str, float]:
        """The unit and the size of one count, as the instrument's other registers give them."""
        unit, scale = channel.unit, channel.scale
        for register, block in self._lookups[name]:
            if block.data is None and isinstance(register, Alarm) and block.turn.misses:
                continue
            if block.data is None:
                cure = "State the channel's unit in the config" if register is channel.unit_code else "Check the model"
                raise _NoValue(Quality.NO_VALUE, f"has no known scale, as the instrument {block.trouble}. {cure}")
            if now - block.read_s > 3 * max(block.turn.period_s, 1.0):
                raise _NoValue(Quality.STALE, f"cannot be trusted, as the instrument {block.trouble}")
            code = values.decode(cut(block.data, block.start, register), register, self.model.order_of(register))
            if isinstance(register, Alarm):
                if code != register.normal:
                    raise _NoValue(register.quality, f"has an alarm: {register.means}")
            elif channel.unit_code and register is channel.unit_code:
                if code not in channel.unit_code.codes:
                    raise _NoValue(
                        Quality.NO_VALUE, f"has the unknown unit code {code:g}. State the channel's unit in the config"
                    )
                unit = channel.unit_code.codes[int(code)]
            elif 0 <= code <= _MOST_DECIMALS:
                scale /= 10**code
            else:
                raise _NoValue(Quality.GARBLED, f"claims {code:g} decimal places. Check the model")
        return unit, scale
