"""Find the instruments on one port. Only reads are sent: a write could start an unknown drive."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from drivers.clock import Clock
from drivers.conversation import Question
from drivers.descriptions.catalogue import built_in_models, load_description
from drivers.descriptions.modbus import ModbusModel, Register
from drivers.descriptions.text import TextModel
from drivers.line import Line
from drivers.modbus.blocks import lookups
from drivers.modbus.framing import framing_for
from drivers.modbus.link import NOT_FINAL, read_question
from drivers.ports import OpenPort, is_pseudo_terminal
from drivers.text.lines import LineSplitter, request_bytes, unseal
from drivers.text.parser import Parser
from drivers.wiring import BusSetup

_USUAL_ADDRESSES = (*range(1, 11), 247)
_LISTENING_S = 2.2
_SLOWEST_REPLY_S = 0.5
_ANY_READ = read_question("holding", 0, 1)


@dataclass(frozen=True)
class Found:
    """`models` are the built-in ones that fit what it answered, the best fit first."""

    address: int | None
    protocol: str
    settings: str
    models: list[str]
    echo: bool = False


def _question(register: Register) -> Question:
    return read_question(register.table, register.start, register.count)


def _fingerprint(model: ModbusModel) -> list[Question]:
    """Reads that every instrument of the model answers."""
    channels = [channel for channel in model.channels.values() if channel.enabled] or [*model.channels.values()][:1]
    registers = [*channels, *(one for channel in channels for one in lookups(channel) if one is channel.unit_code)]
    if model.drive:
        registers += [Register(register=model.drive.control), Register(register=model.drive.reference)]
    return list(dict.fromkeys(map(_question, registers)))


class _ModbusSweep:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._framing = framing_for(line.bus)
        self._sent = self._received = b""
        self._replies: list[tuple[int, bytes]] = []
        self.present: set[int] = set()
        line.on_bytes = self._take

    def ask(self, address: int, question: Question, wait_s: float) -> bool:
        """Whether the read gave data. Any reply at all, even one that comes later, shows that its sender is there."""
        line = self._line
        line.clear_way()
        self._sent, self._received, self._replies = self._framing.wrap(address, question.request), b"", []
        line.send(self._sent)
        deadline_s = line.sent_s + question.wire_bytes * line.character_s + wait_s
        while not (own := [pdu for sender, pdu in self._replies if sender == address]):
            if not line.listen(deadline_s):
                return False
        return own[0][:2] == question.answer

    def _take(self, data: bytes) -> None:
        self._received = self._received[-1024:] + data
        if self._sent and self._sent in self._received:
            self._received, self._line.echoes = self._received.replace(self._sent, b"", 1), True
        while not self._sent.startswith(self._received) and (
            frame := self._framing.find(self._received, range(1, 256))
        ):
            self._received = self._received[frame.end :]
            if not (frame.pdu[0] & 0x80 and frame.pdu[1] in NOT_FINAL):
                self.present.add(frame.address)
                self._replies.append((frame.address, frame.pdu))


class Scanner:
    def __init__(self, clock: Clock, open_port: OpenPort, progress: Callable[[str], None]) -> None:
        self._clock = clock
        self._open_port = open_port
        self._progress = progress
        models = {name: load_description(name, Path()) for name in built_in_models()}
        self._text = {name: model for name, model in models.items() if isinstance(model, TextModel)}
        self._modbus = {name: one for name, one in models.items() if isinstance(one, ModbusModel) and one.channels}
        self._fingerprints = {name: _fingerprint(model) for name, model in self._modbus.items()}

    def scan(self, bus: BusSetup, addresses: Sequence[int], *, other_settings: bool) -> list[Found]:
        """`bus` gives the settings to try first. With `other_settings`, each model's factory settings follow."""
        if streaming := [] if bus.is_modbus_tcp else self._listen(bus):
            return streaming
        found = self._sweep(bus, addresses)
        others = other_settings and "://" not in bus.port and not is_pseudo_terminal(bus.port)
        for other in self._factory_settings(bus, self._modbus.values(), on_the_wire=others) if other_settings else ():
            known = {one.address for one in found}
            found += self._sweep(other, [one for one in (1, 2, 247) if one in addresses and one not in known])
        if found or bus.is_modbus_tcp:
            return sorted(found, key=lambda one: one.address or 0)
        for other in (bus, *(self._factory_settings(bus, self._text.values(), on_the_wire=True) if others else ())):
            if found := (self._listen(other) if other is not bus else []) or self._ask_in_text(other):
                break
        return found

    def _factory_settings(
        self, bus: BusSetup, models: Iterable[ModbusModel | TextModel], *, on_the_wire: bool
    ) -> list[BusSetup]:
        keys = {"framing", "baudrate", "bytesize", "parity", "stopbits"} if on_the_wire else {"framing"}
        others = dict.fromkeys(replace(bus, **model.line.model_dump(include=keys)) for model in models)
        return [] if bus.is_modbus_tcp else [other for other in others if other != bus]

    @contextmanager
    def _opened(self, bus: BusSetup) -> Iterator[Line]:
        line = Line(bus, self._clock)
        line.port = self._open_port(bus)
        try:
            yield line
        finally:
            line.close()

    def _wait(self, line: Line, seconds: float, until: Callable[[], object] = lambda: False) -> None:
        deadline_s = self._clock.now() + seconds
        while not until() and line.listen(deadline_s):
            pass

    def _sweep(self, bus: BusSetup, addresses: Sequence[int]) -> list[Found]:
        if not addresses:
            return []
        protocol = "modbus-tcp" if bus.is_modbus_tcp else f"modbus-{bus.framing}"
        settings = "" if bus.is_modbus_tcp else bus.settings
        self._progress(
            f"Asking in {protocol} {settings}".strip() + (", for half a minute" if len(addresses) > 200 else "")
        )
        # Some instruments keep quiet about a register that they lack, so the usual addresses get each model's own.
        first_reads = list(dict.fromkeys([_ANY_READ, *(reads[0] for reads in self._fingerprints.values())]))
        with self._opened(bus) as line:
            sweep = _ModbusSweep(line)
            for address in addresses:
                for question in first_reads if address in _USUAL_ADDRESSES or len(addresses) < 12 else [_ANY_READ]:
                    if address not in sweep.present:
                        sweep.ask(address, question, bus.timeout_s)
            self._wait(line, _SLOWEST_REPLY_S)
            present = sorted(sweep.present.intersection(addresses))
            return [Found(one, protocol, settings, self._fitting(sweep, one), line.echoes) for one in present]

    def _fitting(self, sweep: _ModbusSweep, address: int) -> list[str]:
        answered: dict[Question, bool] = {}

        def gives(question: Question) -> bool:
            if question not in answered:
                answered[question] = sweep.ask(address, question, _SLOWEST_REPLY_S / 2)
            return answered[question]

        fitting = [name for name, reads in self._fingerprints.items() if all(map(gives, reads))]
        return sorted(fitting, key=lambda name: -len(self._fingerprints[name]))

    def _listen(self, bus: BusSetup) -> list[Found]:
        self._progress(f"Listening at {bus.settings}")
        streaming = {name: model for name, model in self._text.items() if model.streams}
        with self._opened(bus) as line:
            heard = self._hear_text(line, streaming, _LISTENING_S)
        return [Found(None, "text", bus.settings, heard)] if heard else []

    def _ask_in_text(self, bus: BusSetup) -> list[Found]:
        self._progress(f"Asking for a reading in each ASCII dialect at {bus.settings}")
        with self._opened(bus) as line:
            for name, model in self._text.items():
                if not model.streams:
                    # An empty line first ends whatever the instrument made of the bytes before.
                    line.send(model.text.request_end.encode())
                    self._hear_text(line, {}, 0.1)
                    line.send(request_bytes(model, next(iter(model.channels.values())).message, model.address))
                    if self._hear_text(line, {name: model}, _SLOWEST_REPLY_S):
                        return [Found(model.address, "text", bus.settings, [name])]
        return []

    def _hear_text(self, line: Line, models: dict[str, TextModel], seconds: float) -> list[str]:
        splitter, heard = LineSplitter(), set()
        parsers = {name: Parser(model, model.address) for name, model in models.items()}

        def take(data: bytes) -> None:
            for text in splitter.feed(data):
                for name, model in models.items():
                    said = parsers[name].take(unseal(text, model.text.checksum))
                    if said and any(channel.message == said.message for channel in model.channels.values()):
                        heard.add(name)

        line.on_bytes = take
        self._wait(line, seconds, lambda: heard)
        return sorted(heard)
