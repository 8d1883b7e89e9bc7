"""Why a Modbus channel reads nonsense: its words are in another order, or its register is a neighbour."""

from contextlib import suppress
from typing import NamedTuple

from drivers.descriptions.modbus import ModbusChannel
from drivers.line import NoAnswer
from drivers.modbus import values
from drivers.modbus.instrument import ModbusInstrument
from drivers.modbus.link import Refused
from drivers.vetting import limits

_SAMPLES = 5
# Manuals often print the table as a leading digit, and count from 1.
_PREFIXES = ((400001, "holding"), (300001, "input"), (40001, "holding"), (30001, "input"))


class Remedy(NamedTuple):
    """`is_certain` is false where the channel's present reading could also be true."""

    code: str
    message: str
    is_certain: bool = True


class _Guess(NamedTuple):
    code: str
    cause: str
    cure: str
    shown: float
    is_round: bool


class ChannelDoctor:
    def __init__(self, instrument: ModbusInstrument, name: str) -> None:
        self._instrument = instrument
        self._name = name
        self._channel = instrument.model.channels[name]
        self._info = instrument.setup.channels[name]
        self._order = instrument.model.order_of(self._channel)

    def diagnose(self) -> list[Remedy]:
        """The changes to the config that give a sound reading, where the config as it stands gives none."""
        if self._channel.is_state:
            return []
        try:
            samples = self._sample(self._channel)
        except Refused:
            return self._remedies("cannot be read", self._other_registers() or self._other_numberings())
        if not samples:
            return []
        numbers = [values.decode(raw, self._channel, self._order) for raw in samples]
        if not any(numbers) and self._channel.is_float and not self._instrument.model.maker:
            # The empty low half of a round number, with the empty register after it, reads as a perfect zero.
            guesses = [guess for guess in self._other_registers(-1) if guess.is_round]
            return [one._replace(is_certain=False) for one in self._remedies("reads exactly 0", guesses)]
        if all(number == 0 or self._is_sound(number) for number in numbers):
            return []
        worst = next(number for number in numbers if number and not self._is_sound(number))
        guesses = self._other_orders(samples) + self._other_registers()
        # Half of a number beside an empty register is a round number too. A guess that uses both halves is likelier.
        return self._remedies(f"reads {worst:.4g}", [guess for guess in guesses if not guess.is_round] or guesses)

    def _remedies(self, symptom: str, guesses: list[_Guess]) -> list[Remedy]:
        return [
            Remedy(
                guess.code,
                f"{self._info.name} {symptom}: {guess.cause}. With {guess.cure} it reads "
                f"{guess.shown:.6g} {self._channel.unit}. If the instrument's display agrees, put that in the config.",
            )
            for guess in guesses
        ]

    def _other_orders(self, samples: list[bytes]) -> list[_Guess]:
        guesses = []
        for order in values.ORDERS if self._channel.count > 1 else ():
            numbers = [values.decode(raw, self._channel, order) for raw in samples]
            if order != self._order and all(map(self._is_sound, numbers)):
                spread = (max(numbers) - min(numbers)) / abs(numbers[0])
                guess = self._guess("word-order", "the word order looks wrong", f'order = "{order}"', numbers)
                guesses.append((spread, guess))
        return [min(guesses, key=lambda found: found[0])[1]] if guesses else []

    def _other_registers(self, *shifts: int) -> list[_Guess]:
        return [
            guess
            for shift in shifts or (-1, 1)
            for guess in self._try("off-by-one", "its register looks off by one", self._channel.start + shift, None)
        ]

    def _other_numberings(self) -> list[_Guess]:
        start, table = self._channel.start, self._channel.table
        places = [(start - first, other) for first, other in _PREFIXES if 0 <= start - first < 10000]
        places.append((start, "input" if table == "holding" else "holding"))
        return [guess for place in places for guess in self._try("register", "it is elsewhere in the map", *place)]

    def _try(self, code: str, cause: str, start: int, table: str | None) -> list[_Guess]:
        if not 0 <= start <= 0x10000 - self._channel.count:
            return []
        moved = self._channel.model_copy(update={"start": start, "table": table or self._channel.table})
        with suppress(Refused):
            numbers = [values.decode(raw, moved, self._order) for raw in self._sample(moved)]
            if numbers and all(map(self._is_sound, numbers)):
                cure = (f'table = "{table}", ' if table else "") + f"register = {start}"
                return [self._guess(code, cause, cure, numbers)]
        return []

    def _guess(self, code: str, cause: str, cure: str, numbers: list[float]) -> _Guess:
        channel = self._channel
        is_round = channel.is_float and all(values.encode(number, channel, "ABCD")[-1] == 0 for number in numbers)
        return _Guess(code, cause, cure, numbers[-1] * channel.scale + channel.offset, is_round)

    def _sample(self, channel: ModbusChannel) -> list[bytes]:
        samples: list[bytes] = []
        with suppress(NoAnswer):
            timeout_s = self._instrument.setup.bus.timeout_s
            for _ in range(_SAMPLES):
                samples.append(self._instrument.persist(lambda: self._instrument.read_raw(channel, timeout_s), 0.0))
        return samples

    def _is_sound(self, number: float) -> bool:
        channel = self._channel
        if channel.is_float and not values.is_ordinary(number):
            return False
        if number in values.sentinels(channel) or (
            channel.valid and not channel.valid[0] <= number <= channel.valid[1]
        ):
            return False
        lowest, highest = limits(self._info)
        value = number * channel.scale + channel.offset
        return bool(channel.decimals) or any(
            lowest <= value * factor + offset <= highest for factor, offset in self._info.to_base.values()
        )
