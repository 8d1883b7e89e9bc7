"""Requests into frames, and replies out of a stream of bytes. This is the only module that imports pymodbus.

Its requests, framers and checksums are used. Its decoders are not: they drop a good reply that follows noise.
"""

import re
from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple, Protocol

from pymodbus.framer import FramerAscii, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU, bit_message, register_message

from drivers.descriptions.modbus import Table
from drivers.wiring import BusSetup

_READS: dict[Table, type[ModbusPDU]] = {
    "coil": bit_message.ReadCoilsRequest,
    "discrete": bit_message.ReadDiscreteInputsRequest,
    "holding": register_message.ReadHoldingRegistersRequest,
    "input": register_message.ReadInputRegistersRequest,
}
_DECODER = DecodePDU(is_server=False)
_RTU, _ASCII, _TCP = FramerRTU(_DECODER), FramerAscii(_DECODER), FramerSocket(_DECODER)
_ASCII_FRAME = re.compile(rb":((?:[0-9A-Fa-f]{2}){4,})\r\n")
_MBAP_HEADER = re.compile(rb"(?=..\x00\x00\x00[\x03-\xfe])", re.DOTALL)


def _pdu(request: ModbusPDU) -> bytes:
    return bytes([request.function_code]) + _DECODER.encode(request)


def read_request(table: Table, start: int, count: int) -> bytes:
    return _pdu(_READS[table](address=start, count=count))


def write_coil_request(coil: int, on: bool) -> bytes:
    return _pdu(bit_message.WriteSingleCoilRequest(address=coil, bits=[on]))


def write_register_request(register: int, word: int) -> bytes:
    return _pdu(register_message.WriteSingleRegisterRequest(address=register, registers=[word]))


def write_registers_request(start: int, words: list[int]) -> bytes:
    return _pdu(register_message.WriteMultipleRegistersRequest(address=start, registers=words))


class Frame(NamedTuple):
    """A reply with a valid checksum, which ends at `end` in the bytes that were searched."""

    address: int
    pdu: bytes
    end: int
    may_be_current: bool = True


class Framing(Protocol):
    def wrap(self, address: int, pdu: bytes) -> bytes: ...

    def find(self, received: bytes, addresses: Container[int]) -> Frame | None:
        """The first whole reply, whatever lies around it. Frames end by length, never by a gap in time."""


class RtuFraming:
    def wrap(self, address: int, pdu: bytes) -> bytes:
        return _rtu_frame(address, pdu)

    def find(self, received: bytes, addresses: Container[int]) -> Frame | None:
        for start in range(len(received) - 4):
            if received[start] not in addresses:
                continue
            function = received[start + 1]
            end = start + (5 if function & 0x80 else 5 + received[start + 2] if function <= 4 else 8)
            if end <= len(received) and FramerRTU.check_CRC(
                received[start : end - 2], int.from_bytes(received[end - 2 : end])
            ):
                return Frame(received[start], received[start + 1 : end - 2], end)
        return None


@lru_cache(maxsize=1024)
def _rtu_frame(address: int, pdu: bytes) -> bytes:
    return _RTU.encode(pdu, address, 0)


class AsciiFraming:
    def wrap(self, address: int, pdu: bytes) -> bytes:
        return _ASCII.encode(pdu, address, 0)

    def find(self, received: bytes, addresses: Container[int]) -> Frame | None:
        for match in _ASCII_FRAME.finditer(received):
            message = bytes.fromhex(match[1].decode())
            if message[0] in addresses and FramerAscii.check_LRC(message[:-1], message[-1]):
                return Frame(message[0], message[1:-1], match.end())
        return None


class TcpFraming:
    def __init__(self) -> None:
        self._transaction = 0

    def wrap(self, address: int, pdu: bytes) -> bytes:
        self._transaction = _TCP.next_transaction_id(self._transaction)
        return _TCP.encode(pdu, address, self._transaction)

    def find(self, received: bytes, addresses: Container[int]) -> Frame | None:
        for header in _MBAP_HEADER.finditer(received):
            start = header.start()
            end = start + 6 + received[start + 5]
            if end > len(received):
                return None
            if received[start + 6] in addresses:
                is_current = int.from_bytes(received[start : start + 2]) == self._transaction
                return Frame(received[start + 6], received[start + 7 : end], end, is_current)
        return None


def framing_for(bus: BusSetup) -> Framing:
    if bus.is_modbus_tcp:
        return TcpFraming()
    return AsciiFraming() if bus.framing == "ascii" else RtuFraming()
