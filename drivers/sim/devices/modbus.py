"""A Modbus instrument's side of the line: a map of registers, and the exceptions of a real one."""

import math
import struct
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from drivers.descriptions.modbus import Alarm, ModbusChannel, ModbusModel, Register
from drivers.sim.devices.device import Device
from drivers.sim.plant import Plant
from drivers.wiring import InstrumentSetup

NO_SUCH_FUNCTION, NO_SUCH_REGISTER, BAD_VALUE = 1, 2, 3
_TABLES = {1: "coil", 2: "discrete", 3: "holding", 4: "input"}
_FLOATS = {"float32": struct.Struct(">f"), "float64": struct.Struct(">d")}
_LARGEST_FLOAT32 = 3.4e38
# Where each byte on the wire comes from: its index in the big-endian number, XOR this (for 4 and for 8 bytes).
_SHUFFLES = {"ABCD": (0, 0), "BADC": (1, 1), "CDAB": (2, 6), "DCBA": (3, 7)}
_SWAPPED = {"ABCD": "CDAB", "CDAB": "ABCD", "BADC": "DCBA", "DCBA": "BADC"}
_DECIMALS = 2

Source = Callable[[], bytes]


def _lowest_bit(mask: int | None) -> int:
    return mask & -mask if mask else 1


class Refusal(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


class ModbusDevice(Device):
    """Faults: `word_swapped`; `shift`, added to every register's number; `alarms`, by what they mean; `held`
    registers, which read as given; `absent` ones, refused or, with `ignores_absent`, not answered at all."""

    def __init__(self, setup: InstrumentSetup, model: ModbusModel, plant: Plant) -> None:
        super().__init__(setup, plant)
        self.model = model
        self.word_swapped = False
        self.shift = 0
        self.alarms: set[str] = set()
        self.held: dict[int, int] = {}
        self.absent: set[int] = set()
        self.ignores_absent = False
        self.most_registers = model.modbus.most_registers
        self.writes: list[tuple[int, int]] | None = None
        self._sources: dict[str, list[tuple[int, int, Source]]] = {table: [] for table in _TABLES.values()}
        self._plans: dict[tuple[str, int, int], list[tuple[int, int, Source]] | None] = {}
        for name, channel in model.channels.items():
            self._add_channel(name, channel)
        for setting in model.all_settings():
            self._add(setting, partial(float, setting.expected[0]))
        if model.serial:
            self._add(model.serial, lambda: int("".join(filter(str.isdigit, self.serial))[-9:] or 0))
        if model.firmware:
            self._add(model.firmware, lambda: 100)

    def answer(self, pdu: bytes, now: float) -> bytes | None:
        function = pdu[0]
        try:
            if function not in self.model.modbus.functions or function not in (1, 2, 3, 4, 5, 6, 16) or len(pdu) < 5:
                raise Refusal(NO_SUCH_FUNCTION)
            start, operand = (pdu[1] << 8 | pdu[2]) - self.shift, pdu[3] << 8 | pdu[4]
            if function <= 4:
                data = self._read(_TABLES[function], start, operand)
                return bytes((function, len(data))) + data
            words = [int.from_bytes(pdu[at : at + 2]) for at in range(6, len(pdu), 2)] if function == 16 else [operand]
            for register, word in enumerate(words, start):
                if self.writes is not None:
                    self.writes.append((register, word))
                self._write("coil" if function == 5 else "holding", register, word, now)
        except Refusal as refusal:
            return None if self.ignores_absent else bytes((function | 0x80, refusal.code))
        return pdu[:5]

    def _write(self, table: str, register: int, word: int, now: float) -> None:
        zeroing = self.model.zero
        if zeroing is None or table != "holding" or not 0 <= register - zeroing.start < zeroing.count:
            raise Refusal(NO_SUCH_REGISTER)
        if register == zeroing.start:
            self.zero()

    def _read(self, table: str, start: int, count: int) -> bytes:
        is_bits = table in ("coil", "discrete")
        if not 1 <= count <= (2000 if is_bits else self.most_registers):
            raise Refusal(BAD_VALUE)
        if (table, start, count) not in self._plans:
            self._plans[table, start, count] = self._plan(table, start, start + count)
        plan = self._plans[table, start, count]
        if plan is None or (self.absent and not self.absent.isdisjoint(range(start, start + count))):
            raise Refusal(NO_SUCH_REGISTER)
        # Several sources may each give some bits of one status word.
        bits = 0
        for _, end, source in plan:
            words, places = int.from_bytes(source()), 16 * (start + count - end)
            bits |= words << places if places >= 0 else words >> -places
        data = bytearray((bits & (1 << 16 * count) - 1).to_bytes(2 * count))
        for register, word in self.held.items():
            if 0 <= (index := register - start) < count:
                data[2 * index : 2 * index + 2] = word.to_bytes(2)
        if is_bits:
            return sum(bool(data[2 * index + 1]) << index for index in range(count)).to_bytes(
                (count + 7) // 8, "little"
            )
        return bytes(data)

    def _plan(self, table: str, start: int, end: int) -> list[tuple[int, int, Source]] | None:
        """The sources in a span, or None if it holds a register that is neither described nor in a small gap."""
        sources = sorted(self._sources[table], key=lambda source: source[:2])
        known = {register for first, last, _ in sources for register in range(first, last)}
        for before, after in pairwise(sources):
            if after[0] - before[1] <= self.model.modbus.largest_gap:
                known.update(range(before[1], after[0]))
        if not known.issuperset(range(start, end)):
            return None
        return [source for source in sources if source[0] < end and source[1] > start and source[2] is not bytes]

    def _add(self, register: Register, number: Callable[[], float]) -> None:
        self._add_bytes(register, register.count, lambda: self._encode(number(), register))

    def _add_bytes(self, register: Register, count: int, source: Source) -> None:
        self._sources[register.table].append((register.start, register.start + count, source))

    def _add_channel(self, name: str, channel: ModbusChannel) -> None:
        scale = channel.scale / (10**_DECIMALS if channel.decimals else 1)

        def counts() -> float:
            return (self.sense(name) - channel.offset) / scale

        def whole_and_fraction(fraction: Register) -> bytes:
            whole, part = divmod(counts(), 1)
            return self._encode(whole, channel) + self._encode(part, fraction)

        if not channel.enabled:
            # Nothing is attached to it, so its registers are there and hold zeros.
            self._add_bytes(channel, channel.count + (channel.fraction.count if channel.fraction else 0), bytes)
            return
        if channel.is_state and any(
            not other.is_state and (other.table, other.start) == (channel.table, channel.start)
            for other in self.model.channels.values()
        ):
            return  # It is worked out from the other channel's number.
        if channel.is_state:
            self._add(channel, lambda: _lowest_bit(channel.mask) * bool(self.sense(name)))
        elif channel.fraction:
            self._add_bytes(
                channel, channel.count + channel.fraction.count, partial(whole_and_fraction, channel.fraction)
            )
        else:
            self._add(channel, counts)
        if channel.decimals:
            self._add(channel.decimals, lambda: _DECIMALS)
        if channel.unit_code:
            code = next((code for code, unit in channel.unit_code.codes.items() if unit == channel.unit), 0xFFFF)
            self._add(channel.unit_code, lambda: code)
        for alarm in channel.alarms:
            self._add(alarm, partial(self._alarm_bits, alarm))

    def _alarm_bits(self, alarm: Alarm) -> int:
        return alarm.normal ^ _lowest_bit(alarm.mask) if alarm.means in self.alarms else alarm.normal

    def _encode(self, number: float, register: Register) -> bytes:
        size = 2 * register.count
        if packer := _FLOATS.get(register.type):
            raw = packer.pack(math.copysign(math.inf, number) if abs(number) > _LARGEST_FLOAT32 else number)
        else:
            signed = register.type[0] == "i"
            top = 1 << 8 * size - signed
            whole = top - 1 if math.isnan(number) else round(max(-top * signed, min(number, top - 1)))
            raw = whole.to_bytes(size, signed=signed)
        if size == 2:
            return raw
        order = register.order or self.model.modbus.order
        shuffle = _SHUFFLES[_SWAPPED[order] if self.word_swapped else order][size == 8]
        return bytes(raw[index ^ shuffle] for index in range(size)) if shuffle else raw
