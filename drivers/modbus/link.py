"""Reads and writes of the Modbus instruments on one line."""

from collections.abc import Sequence
from functools import lru_cache

from drivers.conversation import Conversation, Question
from drivers.descriptions.modbus import BIT_TABLES, Table
from drivers.line import Line, NoAnswer
from drivers.modbus.framing import Frame, framing_for, read_request

_EXCEPTIONS = {
    1: "it does not have that function",
    2: "it has no such register",
    3: "the value or the count is out of range",
    4: "it has an internal fault",
    6: "it is busy",
}
_BUSY = 6
# "Still working" and a gateway's "no reply" do not end a request: the instrument may answer yet.
NOT_FINAL = (5, 10, 11)
_LONGEST_KEPT = 1024
_FRAME_OVERHEAD = 6


class Refused(Exception):
    """The instrument answered with a Modbus exception."""

    def __init__(self, code: int) -> None:
        super().__init__(f"Modbus exception {code}" + (f", {_EXCEPTIONS[code]}" if code in _EXCEPTIONS else ""))
        self.code = code


@lru_cache(maxsize=1024)
def read_question(table: Table, start: int, count: int) -> Question:
    request = read_request(table, start, count)
    size = (count + 7) // 8 if table in BIT_TABLES else 2 * count
    wire_bytes = len(request) + 2 + size + _FRAME_OVERHEAD
    return Question(request, bytes([request[0], size]), bytes([request[0] | 0x80]), wire_bytes)


class ModbusBus:
    """Hands every reply to the link of its address, and takes the adapter's echo out of the way."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.links: dict[int, Link] = {}
        self._framing = framing_for(line.bus)
        self._received = b""
        self._echo = b""
        self._is_write = False
        self._addressed = 0
        line.on_bytes = self._take

    def send(self, address: int, pdu: bytes) -> None:
        frame = self._framing.wrap(address, pdu)
        self._is_write = pdu[0] > 4
        self._echo = frame if self.line.echoes or not self._is_write else b""
        self._addressed = address
        if not self.line.bus.is_modbus_tcp:
            self._received = b""
        self.line.send(frame)

    def _take(self, data: bytes) -> None:
        received = self._received[-_LONGEST_KEPT:] + data
        if self._echo and self._echo in received:
            received = received.replace(self._echo, b"", 1)
            self._echo, self.line.echoes = b"", True
        elif self.line.echoes and self._echo.startswith(received):
            self._received = received
            return
        while received and (frame := self._framing.find(received, self.links)):
            received = received[frame.end :]
            if self._echo and not self._is_write and frame.address == self._addressed:
                self.line.echoes = False
            self.links[frame.address].hear(frame)
        self._received = received
        if link := self.links.get(self._addressed):
            link.conversation.garbled = len(received) > 2


class Link:
    def __init__(self, bus: ModbusBus, address: int, probes: Sequence[Question]) -> None:
        self.bus = bus
        self.conversation: Conversation[bytes] = Conversation(bus.line, lambda pdu: bus.send(address, pdu), probes)
        self._address = address
        self._write = b""
        self._acknowledgement: bytes | None = None
        bus.links[address] = self

    def read(self, question: Question, timeout_s: float | None = None) -> bytes:
        reply = self.conversation.ask(question, timeout_s)
        if reply[0] & 0x80 and reply[1] == _BUSY:
            reply = self.conversation.ask(question, timeout_s)
        if reply[0] & 0x80:
            raise Refused(reply[1])
        return reply[2:]

    def write(self, pdu: bytes, timeout_s: float) -> None:
        """Send at once, in step or not. An acknowledgement may be an echo or an old one: only a read is proof."""
        line = self.bus.line
        line.clear_way()
        self._write, self._acknowledgement = pdu, None
        self.bus.send(self._address, pdu)
        deadline_s = line.sent_s + (len(pdu) + 5 + _FRAME_OVERHEAD) * line.character_s + timeout_s
        while (reply := self._acknowledgement) is None:
            if not line.listen(deadline_s):
                raise NoAnswer
        if reply[0] & 0x80:
            raise Refused(reply[1])

    def hear(self, frame: Frame) -> None:
        pdu = frame.pdu
        is_refusal = pdu[0] & 0x80
        if is_refusal and pdu[1] in NOT_FINAL:
            return
        if pdu[0] & 0x7F > 4:
            if frame.may_be_current and self._write and (pdu == self._write[:5] or pdu[0] == self._write[0] | 0x80):
                self._acknowledgement = pdu
        elif is_refusal or len(pdu) == 2 + pdu[1]:
            self.conversation.hear(pdu[:1] if is_refusal else pdu[:2], pdu, may_be_current=frame.may_be_current)
