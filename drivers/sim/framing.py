"""The devices' side of each framing: requests out of bytes, and replies into bytes."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from drivers.sim.devices.device import Device
from drivers.sim.devices.modbus import ModbusDevice
from drivers.sim.devices.text import TextDevice
from drivers.wiring import BusSetup

_LONGEST_REQUEST = 600
_ASCII_REQUEST = re.compile(rb":((?:[0-9A-F]{2}){3,})\r")
_TEXT_END = re.compile(rb"\r\n|[\r\n\0]")


def _crc_of_byte(crc: int) -> int:
    for _ in range(8):
        crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return crc


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def _with_crc(message: bytes) -> bytes:
    crc, table = 0xFFFF, _CRC_TABLE
    for byte in message:
        crc = crc >> 8 ^ table[(crc ^ byte) & 0xFF]
    return message + crc.to_bytes(2, "little")


@lru_cache(maxsize=256)
def _is_intact(frame: bytes) -> bool:
    return _with_crc(frame[:-2]) == frame


class Listener:
    """Gathers what the master sends, and gives each device's reply to it."""

    def __init__(self, bus: BusSetup, devices: Sequence[Device]) -> None:
        self._heard = b""
        self._modbus = {device.setup.address: device for device in devices if isinstance(device, ModbusDevice)}
        self._text = [device for device in devices if isinstance(device, TextDevice)]
        if self._text:
            self._replies = self._text_replies
        elif bus.is_modbus_tcp:
            self._replies = self._tcp_replies
        else:
            self._replies = self._ascii_replies if bus.framing == "ascii" else self._rtu_replies

    def hear(self, data: bytes, now: float) -> Iterator[tuple[Device, bytes]]:
        self._heard = self._heard[-_LONGEST_REQUEST:] + data
        return self._replies(now)

    def _answer(self, message: bytes, now: float) -> Iterator[tuple[Device, bytes]]:
        """Address and PDU in, address and PDU out."""
        if (device := self._modbus.get(message[0])) and not device.dead and (pdu := device.answer(message[1:], now)):
            yield device, message[:1] + pdu

    def _rtu_replies(self, now: float) -> Iterator[tuple[Device, bytes]]:
        start = 0
        while start + 8 <= len(self._heard):
            heard = self._heard
            end = start + (9 + heard[start + 6] if heard[start + 1] in (15, 16) else 8)
            if end <= len(heard) and _is_intact(heard[start:end]):
                self._heard = heard[end:]
                for device, reply in self._answer(heard[start : end - 2], now):
                    yield device, _with_crc(reply)
                start = 0
            else:
                start += 1

    def _ascii_replies(self, now: float) -> Iterator[tuple[Device, bytes]]:
        *lines, self._heard = self._heard.split(b"\n")
        for match in filter(None, map(_ASCII_REQUEST.search, lines)):
            message = bytes.fromhex(match[1].decode())
            for device, reply in self._answer(message[:-1], now) if sum(message) % 256 == 0 else ():
                yield device, f":{reply.hex().upper()}{-sum(reply) % 256:02X}\r\n".encode()

    def _tcp_replies(self, now: float) -> Iterator[tuple[Device, bytes]]:
        while len(self._heard) >= (end := 6 + max(int.from_bytes(self._heard[4:6]), 2)):
            frame, self._heard = self._heard[:end], self._heard[end:]
            for device, reply in self._answer(frame[6:], now):
                yield device, frame[:4] + len(reply).to_bytes(2) + reply

    def _text_replies(self, now: float) -> Iterator[tuple[Device, bytes]]:
        *lines, self._heard = _TEXT_END.split(self._heard)
        for line in lines:
            for device in self._text:
                if not device.dead and (reply := device.answer(line.decode("latin-1"))):
                    yield device, reply
