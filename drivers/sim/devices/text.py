"""An ASCII instrument's side of the line, which fills in the `simulated` templates of its description."""

from string import Formatter
from typing import Any

from drivers.descriptions.text import Checksum, Message, TextModel
from drivers.errors import DriverError
from drivers.sim.devices.device import Device
from drivers.sim.plant import Plant
from drivers.wiring import InstrumentSetup


def _sealed(text: str, checksum: Checksum) -> str:
    if checksum == "none":
        return text
    if checksum == "vaisala-crc":
        crc = 0
        for bit in (byte >> place & 1 for byte in text.encode() for place in range(8)):
            crc = crc >> 1 ^ (0xA001 if (crc ^ bit) & 1 else 0)
        return text + chr(64 + crc // 4096) + chr(64 + crc // 64 % 64) + chr(64 + crc % 64)
    parity = 0
    for byte in text.encode():
        parity ^= byte
    return f"\x02{text}\x03{parity:02X}" if checksum == "xor-stx" else f"${text}*{parity:02X}"


class TextDevice(Device):
    """Faults: `complaints` names, by what they mean, replies that it gives in place of values."""

    reply_delay_s = 0.01

    def __init__(self, setup: InstrumentSetup, model: TextModel, plant: Plant) -> None:
        super().__init__(setup, plant)
        self.model = model
        self.complaints: set[str] = set()
        self.period_s = max(min(channel.period_s for channel in setup.channels.values()), 0.05)
        self._messages = {
            self._as_heard(message.request): name
            for name, message in model.messages.items()
            if message.request is not None
        }
        self._first_channel = next(iter(setup.channels.values())).name
        for name in setup.channels:
            if model.messages[message := model.channels[name].message].simulated is None:
                raise DriverError(f"{setup.model} cannot be simulated. Add `simulated` to its [messages.{message}].")

    def answer(self, request: str) -> bytes | None:
        name = self._messages.get(request)
        if name is None:
            # Several can share a line only if each keeps quiet about the others' requests.
            errors = [error.simulated for error in self.model.text.errors if error.simulated]
            return self._lines(errors[0]) if errors and self.setup.address is None else None
        if name == "zero":
            self.zero()
        return self._say(self.model.messages[name])

    def stream(self) -> bytes:
        return b"".join(self._say(one) or b"" for one in self.model.messages.values() if one.request is None)

    def _as_heard(self, request: str) -> str:
        request = request.replace("{address}", str(self.setup.address))
        return _sealed(request, "vaisala-crc") if self.model.text.checksum == "vaisala-crc" else request

    def _say(self, message: Message) -> bytes | None:
        template = message.simulated
        if message.simulated_moving and self._plant.is_moving(self._first_channel):
            template = message.simulated_moving
        for complaint in (*message.complaints, *self.model.text.errors) if self.complaints else ():
            if complaint.means in self.complaints:
                template = complaint.simulated
        return self._lines(template) if template else None

    def _lines(self, template: str) -> bytes:
        is_anyone = self.setup.address == self.model.text.any_address
        fields: dict[str, Any] = {"address": 1 if is_anyone else self.setup.address, "serial": self.serial}
        try:
            for _, name, _, _ in Formatter().parse(template):
                if name and name not in fields:
                    channel = self.model.channels[name]
                    fields[name] = (self.sense(name) - channel.offset) / channel.scale
            text = template.format_map(fields)
        except (KeyError, ValueError, IndexError) as error:
            raise DriverError(f"{self.setup.model}: the template {template!r} cannot be filled in ({error}).") from None
        grammar = self.model.text
        sealed = "".join(_sealed(line, grammar.checksum) + grammar.reply_end for line in text.split("\n"))
        return sealed.encode("ascii", "replace")
