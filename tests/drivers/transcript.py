"""A port that answers with literal bytes, so that the drivers are tried against something other than their twin."""

from drivers.hardware import Hardware
from drivers.sim.clock import SimClock
from tests.drivers.lab import wire


def rtu(text):
    """A frame with its CRC, for the requests and replies that no manual prints."""
    message, crc = bytes.fromhex(text), 0xFFFF
    for byte in message:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return message + crc.to_bytes(2, "little")


def as_bytes(frame):
    return bytes.fromhex(frame) if isinstance(frame, str) else frame


class Transcript:
    """`replies` maps a request to its reply, or to a function that gives one. `stream` arrives unasked, in turn."""

    def __init__(self, config, replies, stream=()):
        self.clock = SimClock()
        self.replies = {as_bytes(request): reply for request, reply in replies.items()}
        self.sent = []
        self.readings = []
        self._pending = [(0.5 * turn, data) for turn, data in enumerate(stream, 1)]
        wiring = wire(config)
        self._is_rtu = wiring.instruments["it"].description.protocol == "modbus"
        self.hardware = Hardware(wiring, self.clock, self.readings.append, open_port=lambda bus: self)
        self.hardware.open()

    def write(self, data):
        self.sent.append(data)
        reply = self.replies.get(data)
        if reply is None and self._is_rtu:
            reply = rtu(bytes([data[0], data[1] | 0x80, 2]).hex())
        if reply is not None:
            self._pending.append((self.clock.now() + 0.02, as_bytes(reply() if callable(reply) else reply)))

    def read(self, wait_s):
        if not self._pending or self._pending[0][0] > self.clock.now() + wait_s:
            self.clock.sleep_until(self.clock.now() + wait_s)
            return b""
        time_s, data = self._pending.pop(0)
        self.clock.sleep_until(time_s)
        return data

    def close(self):
        self._pending.clear()

    def run(self, seconds=2.0):
        """Each channel's last reading: its value and unit if it is good, or else its quality."""
        self.hardware.start()
        self.clock.sleep_until(self.clock.now() + seconds)
        assert self.hardware.failure is None
        return {
            one.channel.removeprefix("it."): one.quality if one.value is None else (one.value, one.unit)
            for one in self.readings
        }
