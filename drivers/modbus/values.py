"""Numbers out of registers and into them, in each of the four byte orders."""

import math
import struct
from collections.abc import Sequence
from typing import get_args

from drivers.descriptions.modbus import ModbusChannel, Order, Register
from drivers.reading import Quality

ORDERS: tuple[Order, ...] = get_args(Order)
_FORMATS = {"uint16": ">H", "int16": ">h", "uint32": ">I", "int32": ">i", "float32": ">f", "float64": ">d"}
# What instruments commonly send for "no value". A channel's `missing` replaces these.
_SENTINELS = {
    "uint16": (0x7FFF, 0x8000, 0xFFFF),
    "int16": (0x7FFF, -0x8000),
    "uint32": (0x7FFFFFFF, 0x80000000, 0xFFFFFFFF),
    "int32": (0x7FFFFFFF, -0x80000000),
}
_SMALLEST_NORMAL = 2.0**-126
_SUSPICIOUSLY_SMALL = 1e-12
_ABSURDLY_LARGE = 1e12
_READINGS_TO_REGAIN_TRUST = 20


def _big_endian(raw: bytes, order: Order) -> bytes:
    """Each reordering is its own inverse. A single register always travels high byte first."""
    if order == "ABCD" or len(raw) == 2:
        return raw
    if order == "DCBA":
        return raw[::-1]
    words = [raw[index : index + 2] for index in range(0, len(raw), 2)]
    return b"".join(reversed(words)) if order == "CDAB" else b"".join(word[::-1] for word in words)


def decode(raw: bytes, register: Register, order: Order) -> float:
    number: float = struct.unpack(_FORMATS[register.type], _big_endian(raw, order))[0]
    return number if register.mask is None else int(number) & register.mask


def encode(number: float, register: Register, order: Order) -> list[int]:
    raw = _big_endian(struct.pack(_FORMATS[register.type], number if register.is_float else round(number)), order)
    return list(struct.unpack(f">{register.count}H", raw))


def is_ordinary(number: float) -> bool:
    """Whether a float is of a size that instruments report."""
    return 1e-6 <= abs(number) <= 1e8


def sentinels(channel: ModbusChannel) -> Sequence[float]:
    return _SENTINELS.get(channel.type, ()) if channel.missing is None else channel.missing


def objection(number: float, raw: bytes, channel: ModbusChannel) -> tuple[Quality, str] | None:
    """Why the register's content, before any scaling, is not a measurement."""
    if number in sentinels(channel):
        return Quality.NO_VALUE, f"sent {number:.10g}, which stands for no value"
    if math.isnan(number):
        return Quality.DEVICE_FAULT, "sent NaN: the channel is faulty or switched off"
    if math.isinf(number):
        return Quality.OUT_OF_RANGE, f"is {'over' if number > 0 else 'under'} its range"
    if channel.valid and not channel.valid[0] <= number <= channel.valid[1]:
        cure = ". Look for a broken or shorted loop" if channel.signal else ""
        return Quality.OUT_OF_RANGE, f"sent {number:g}, outside {channel.valid[0]:g} to {channel.valid[1]:g}{cure}"
    if 0 < abs(number) < _SUSPICIOUSLY_SMALL and (abs(number) < _SMALLEST_NORMAL or _fits_another_order(raw, channel)):
        return Quality.GARBLED, f"sent {number:.3g}, as if its words were swapped. Run `irribench check`"
    return None


class OrderWatch:
    """Swapped words turn a noisy value into numbers of every size, and about one in five of those looks ordinary.

    So once a float has been absurdly large twice in a short while, the ordinary ones between are not believed either.
    """

    def __init__(self) -> None:
        self._absurd: float | None = None
        self._readings_since = 0
        self._is_distrusted = False

    def distrusts(self, number: float, raw: bytes, channel: ModbusChannel) -> bool:
        if _ABSURDLY_LARGE < abs(number) < math.inf and _fits_another_order(raw, channel):
            self._is_distrusted |= self._absurd not in (None, number)
            self._absurd, self._readings_since = number, 0
        elif self._absurd is not None:
            self._readings_since += 1
            if self._readings_since > _READINGS_TO_REGAIN_TRUST:
                self._absurd, self._is_distrusted = None, False
        return self._is_distrusted


def _fits_another_order(raw: bytes, channel: ModbusChannel) -> bool:
    return any(is_ordinary(decode(raw, channel, order)) for order in ORDERS)
