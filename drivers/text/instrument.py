"""ASCII instruments: the ones that are asked, and the ones that stream."""

from abc import abstractmethod
from contextlib import suppress

from drivers.conversation import Conversation, Question
from drivers.descriptions.text import TextModel
from drivers.errors import DriverError
from drivers.instrument import Identity, Instrument, Turn
from drivers.line import Interrupted, Line, NoAnswer
from drivers.reading import Quality, Reading
from drivers.text.lines import LineSplitter, request_bytes, unseal
from drivers.text.parser import ERROR, RESTART, Lack, Parser, Said
from drivers.wiring import InstrumentSetup

_USUAL_REPLY_BYTES = 40
_ZEROING_S = 5.0
_MISSED_LINES = 3
_START_UP_S = 5.0


class TextBus:
    """Hands every line to each instrument on the bus, which knows its own by their shape."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.splitter = LineSplitter()
        self.instruments: list[TextInstrument] = []
        self._echo = b""
        line.on_bytes = self._take

    def send(self, request: bytes) -> None:
        self.splitter.drop_partial_line()
        self._echo = request.rstrip(b"\r\n\0")
        self.line.send(request)

    def _take(self, data: bytes) -> None:
        for text in self.splitter.feed(data):
            if text == self._echo:
                self.line.echoes = True
                continue
            for instrument in self.instruments:
                instrument.take(text)


class TextInstrument(Instrument):
    def __init__(self, setup: InstrumentSetup, model: TextModel, bus: TextBus) -> None:
        super().__init__(setup, bus.line)
        self.model = model
        self._bus = bus
        self._parser = Parser(model, setup.address)
        self._channels_of: dict[str, list[str]] = {}
        for name in setup.channels:
            self._channels_of.setdefault(model.channels[name].message, []).append(name)
        self._has_measured = False
        self._lost_its_zero = False
        bus.instruments.append(self)

    def take(self, line: bytes) -> None:
        said = self._parser.take(unseal(line, self.model.text.checksum))
        if said and said.message == RESTART:
            self._lost_its_zero = self._has_measured
        else:
            self._hear(said)

    @abstractmethod
    def _hear(self, said: Said | None) -> None:
        """None stands for a line of no known shape."""

    def _readings(self, message: str, said: Said, time_s: float) -> list[Reading]:
        if self._lost_its_zero:
            detail = f"{self.setup} restarted, which clears its zero. Zero it and start again."
            return self.without_value(Quality.DEVICE_FAULT, detail, self._channels_of[message])
        self._has_measured = True
        readings = []
        for name in self._channels_of[message]:
            found = self._parser.value(name, said)
            if isinstance(found, Lack):
                readings.append(self._vetting.bad(name, time_s, found.quality, f"{self.setup}: {name} {found.cause}."))
            else:
                readings.append(self._vetting.reading(name, time_s, *found))
        return readings

    def _request(self, message: str) -> bytes:
        return request_bytes(self.model, message, self.setup.address)

    def _refuse_unless_zeroable(self) -> None:
        if "zero" not in self.model.messages:
            raise DriverError(f"{self.setup} cannot be zeroed over the line. Zero it on the instrument.")


class PolledInstrument(TextInstrument):
    def __init__(self, setup: InstrumentSetup, model: TextModel, bus: TextBus) -> None:
        super().__init__(setup, model, bus)
        self._turns = {
            message: Turn(min(setup.channels[name].period_s for name in names))
            for message, names in self._channels_of.items()
        }
        self._questions = {
            name: Question(self._request(name), name, ERROR, _USUAL_REPLY_BYTES) for name in model.messages
        }
        probes = [self._questions[name] for name in (model.text.probe, *self._turns) if name]
        self._conversation: Conversation[Said] = Conversation(bus.line, bus.send, probes)

    def poll(self) -> list[Reading]:
        message, turn = min(self._turns.items(), key=lambda item: item[1].due_s)
        try:
            said = self._conversation.ask(self._questions[message])
        except Interrupted:
            raise
        except NoAnswer as failure:
            turn.missed(self.line.clock.now(), failure)
            readings = self.unanswered(failure, self._channels_of[message])
        else:
            turn.succeeded(self.line.heard_s)
            readings = self._readings(message, said, self.line.heard_s)
        self.due_s = min(turn.due_s for turn in self._turns.values())
        return readings

    def identify(self) -> Identity:
        question, timeout_s = self._questions[next(iter(self._turns))], self.setup.bus.timeout_s
        try:
            for_s = self._conversation.forgets_after_s + 2 * timeout_s
            self.persist(lambda: self._conversation.ask(question, timeout_s), for_s)
        except NoAnswer as failure:
            return Identity(problem=self.why(failure))
        with suppress(NoAnswer):
            return Identity(self.persist(self.read_serial, 0.0))
        return Identity()

    def read_serial(self) -> str | None:
        if "serial" not in self._questions:
            return None
        return self._parser.serial(self._conversation.ask(self._questions["serial"]))

    def zero(self) -> None:
        self._refuse_unless_zeroable()
        if self.model.messages["zero"].reply is None:
            self.line.clear_way()
            self._bus.send(self._request("zero"))
        elif (said := self._conversation.ask(self._questions["zero"], _ZEROING_S)).complaint:
            raise DriverError(f"{self.setup} did not zero: {said.complaint.means}. Zero it on the instrument.")
        self._lost_its_zero = False

    def restart(self) -> None:
        self._conversation.restart()

    def _hear(self, said: Said | None) -> None:
        if said:
            self._conversation.hear(said.message, said)
        else:
            self._conversation.garbled = True


class StreamingInstrument(TextInstrument):
    """It is listened to all the time, so a line's time is when it arrived, and no queue of old lines builds up."""

    def __init__(self, setup: InstrumentSetup, model: TextModel, bus: TextBus) -> None:
        super().__init__(setup, model, bus)
        period_s = max(channel.period_s for channel in setup.channels.values())
        self._expires_after_s = max(_MISSED_LINES * period_s, 1.0)
        self._newest: dict[str, Said] = {}
        self._garbled = False
        self._listened_s = 0.0
        self.restart()

    def poll(self) -> list[Reading]:
        self._listen()
        now = self.line.clock.now()
        readings = []
        for message, names in self._channels_of.items():
            if said := self._newest.pop(message, None):
                readings += self._readings(message, said, self.line.heard_s)
                self._garbled = False
            elif now - self._fresh_s[message] > self._expires_after_s:
                quality = Quality.GARBLED if self._garbled else Quality.STALE
                readings += self.without_value(quality, self._silence(), names)
            else:
                continue
            self._fresh_s[message] = now
        self.due_s = now
        return readings

    def identify(self) -> Identity:
        deadline_s = self.line.clock.now() + max(_START_UP_S, self._expires_after_s)
        while not self._newest and self.line.clock.now() < deadline_s:
            self._listen()
        return Identity(problem=None if self._newest else self._silence())

    def read_serial(self) -> None:
        return None

    def zero(self) -> None:
        self._refuse_unless_zeroable()
        self.line.send(self._request("zero"))
        self._lost_its_zero = False

    def restart(self) -> None:
        if self.model.text.checksum == "none":
            self._bus.splitter.drop_first_line()
        else:
            self._bus.splitter.drop_partial_line()
        self._newest.clear()
        self._fresh_s = dict.fromkeys(self._channels_of, self.line.clock.now())

    def _listen(self) -> None:
        clock = self.line.clock
        if clock.now() - self._listened_s > 0.5:
            # Nobody was listening, so the lines that wait in the port are of unknown age.
            self.line.clear_way()
            self.restart()
        self.line.listen(clock.now() + 1.0)
        self._listened_s = clock.now()

    def _silence(self) -> str:
        sent = "only garbled lines" if self._garbled else "nothing"
        return (
            f"{self.setup} sent {sent} for {self._expires_after_s:g} s. "
            f"Check its power, the wires, and that it streams at {self.setup.bus.settings}."
        )

    def _hear(self, said: Said | None) -> None:
        if said and said.message in self._channels_of:
            self._newest[said.message] = said
        else:
            self._garbled = True
