"""Whole lines out of a stream of bytes, and their checksums."""

import re
from functools import reduce
from operator import xor

from drivers.descriptions.text import Checksum, TextModel

_LINE_END = re.compile(rb"[\r\n\0]")
_LONGEST_LINE = 512
# Switching a bus's direction leaves 0xFF before a line, and some balances acknowledge with a bare 0x06.
_HARMLESS_LEAD = b"\xff\x06"
_XOR_FRAMES = {
    "xor-stx": re.compile(r"\x02([^\x02\x03]*)\x03([0-9A-Fa-f]{2})$"),
    "nmea": re.compile(r"\$([^$*]*)\*([0-9A-Fa-f]{2})$"),
}


class LineSplitter:
    """A line ends at CR, LF or NUL, never at a gap in time."""

    def __init__(self) -> None:
        self._partial = b""
        self._is_headless = False

    def drop_first_line(self) -> None:
        """The port was opened in the middle of a line, and the end of `192.21 g` still reads as a weight."""
        self._partial, self._is_headless = b"", True

    def drop_partial_line(self) -> None:
        self._partial = b""

    def feed(self, data: bytes) -> list[bytes]:
        *lines, self._partial = _LINE_END.split(self._partial + data)
        if lines and self._is_headless:
            lines, self._is_headless = lines[1:], False
        if len(self._partial) > _LONGEST_LINE:
            self.drop_first_line()
        return [line for line in (line.lstrip(_HARMLESS_LEAD) for line in lines) if 0 < len(line) <= _LONGEST_LINE]


def unseal(line: bytes, checksum: Checksum) -> str | None:
    """The line's text without its checksum, or None if it is damaged."""
    if not line.isascii():
        return None
    text = line.decode()
    if checksum == "none":
        return text
    if checksum == "vaisala-crc":
        return text[:-3] if _vaisala_crc(text[:-3]) == text[-3:] else None
    match = _XOR_FRAMES[checksum].search(text)
    return match[1] if match and reduce(xor, match[1].encode(), 0) == int(match[2], 16) else None


def request_bytes(model: TextModel, message: str, address: int | None) -> bytes:
    text = (model.messages[message].request or "").replace("{address}", str(address))
    return (
        text + (_vaisala_crc(text) if model.text.checksum == "vaisala-crc" else "") + model.text.request_end
    ).encode()


def _vaisala_crc(text: str) -> str:
    """CRC-16 (reflected 0xA001, from 0), as three printable characters."""
    crc = 0
    for byte in text.encode():
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return "".join(chr(0x40 | part & 0x3F) for part in (crc >> 12, crc >> 6, crc))
