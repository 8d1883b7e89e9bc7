"""Asking one instrument, so that a late reply is never taken for the answer to a later question.

A reply does not say which request it answers. What is known is that an instrument answers in order, and may skip any
request. So every unanswered request stays in a backlog. A reply is put down to the oldest request that it could
answer, which strikes off that one and all before it. The backlog thus always holds whatever may still be answered.

A question is asked only when nothing in the backlog would get a reply of the same shape. Until then the instrument
gets probes: harmless reads with replies of another shape. A refusal of a probe serves as well as its data.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from drivers.line import Line, NoAnswer

Reply = TypeVar("Reply")

_LONGEST_BACKLOG = 128
_MOST_PROBES_AT_ONCE = 30
_MISSES_BEFORE_REST = 3
_REST_S = 0.4


class Question(NamedTuple):
    """`answer` and `refusal` are the shapes that its reply can have."""

    request: bytes
    answer: Hashable
    refusal: Hashable
    wire_bytes: int


# Stands for whatever another program asked before the port was opened. No reply matches it, and it blocks everything.
_UNKNOWN = Question(b"", None, None, 0)


@dataclass(eq=False, slots=True)
class _Asked(Generic[Reply]):
    question: Question
    time_s: float
    is_probe: bool = False
    reply: Reply | None = None
    possible_reply: Reply | None = None


@dataclass(slots=True)
class _Probe:
    question: Question
    last_reply: Hashable = None
    doubt: float = 0.0


class Conversation(Generic[Reply]):
    def __init__(self, line: Line, send: Callable[[bytes], None], probes: Sequence[Question]) -> None:
        self._line = line
        self._send = send
        self._probes = [_Probe(question) for question in dict.fromkeys(probes)]
        self._backlog: list[_Asked[Reply]] = []
        self._current: _Asked[Reply] | None = None
        self._latency_s = 0.0
        self._misses = 0
        self._rest_until_s = 0.0
        self._past_unknown = True
        self._answers_probes = False
        self._second_chances = 1
        # Only for an instrument that answers no probe: a reply later than this is taken to be lost.
        self.forgets_after_s = max(2.0, 3 * line.bus.timeout_s)
        self.garbled = False

    @property
    def ignores_probes(self) -> bool:
        return len(self._probes) > 1 and not self._answers_probes

    def restart(self) -> None:
        """The port has been opened again, and anything may have been asked meanwhile."""
        self._past_unknown = True
        self._wake()

    def patience_s(self, brief_s: float) -> float:
        """A short wait, but one that this instrument's usual reply fits in."""
        return min(self._line.bus.timeout_s, max(brief_s, 2 * self._latency_s))

    def ask(self, question: Question, timeout_s: float | None = None) -> Reply:
        """The answer or a refusal. With a `timeout_s` of its own, even a resting instrument is asked."""
        line = self._line
        line.clear_way()
        if timeout_s is None and line.clock.now() < self._rest_until_s:
            raise NoAnswer(asked=False)
        if self._past_unknown:
            self._assume_the_worst()
        if self._backlog:
            self._get_in_step(question, timeout_s)
        asked = self._exchange(question, timeout_s or line.bus.timeout_s)
        if asked.reply is not None:
            self._latency_s = line.heard_s - line.sent_s
            if self._second_chances and self.ignores_probes:
                # It may only have been switched off while it was probed.
                self._second_chances -= 1
                self._past_unknown = True
            return asked.reply
        if asked.possible_reply is not None:
            # Only a refusal can be in doubt, and a refusal carries no value.
            return asked.possible_reply
        self._miss()
        raise NoAnswer(garbled=self.garbled)

    def hear(self, shape: Hashable, reply: Reply, *, may_be_current: bool = True) -> None:
        """Take in a reply of this instrument, whenever it comes."""
        current = self._current if may_be_current else None
        for index, asked in enumerate(self._backlog):
            if shape in (asked.question.answer, asked.question.refusal) and not self._is_forgotten(asked):
                del self._backlog[: index + 1]
                self._answers_probes |= asked.is_probe
                self._wake()
                if asked is current:
                    asked.reply = reply
                elif current and shape in (current.question.answer, current.question.refusal):
                    current.possible_reply = reply
                if current and current.is_probe:
                    self._credit(current.question, shape)
                return

    def _assume_the_worst(self) -> None:
        self._past_unknown = False
        if len(self._probes) > 1:
            # The earlier program may have been this one, with probes of its own still unanswered.
            earlier = [self._probes[0].question, self._probes[1].question, _UNKNOWN]
            self._backlog += [_Asked(question, self._line.clock.now()) for question in earlier]

    def _is_forgotten(self, asked: _Asked[Reply]) -> bool:
        if self._answers_probes or asked.is_probe:
            return False
        return self._line.clock.now() - asked.time_s > self.forgets_after_s

    def _in_the_way(self, question: Question) -> list[_Asked[Reply]]:
        """The backlog, as far as the last request whose reply could pass for this one's."""
        for index in reversed(range(len(self._backlog))):
            asked = self._backlog[index]
            if asked.question.answer in (question.answer, None) and not self._is_forgotten(asked):
                return self._backlog[: index + 1]
        return []

    def _get_in_step(self, question: Question, timeout_s: float | None) -> None:
        usable = [probe for probe in self._probes if probe.question.answer != question.answer]
        for _ in range(_MOST_PROBES_AT_ONCE):
            if not (in_the_way := self._in_the_way(question)):
                return
            if not usable:
                break
            probe = min(usable, key=lambda probe: (int(probe.doubt), _rivals(probe, in_the_way) // 3))
            asked = self._exchange(probe.question, timeout_s or self._probe_patience_s(), is_probe=True)
            if asked.reply is None and asked.possible_reply is None:
                probe.doubt += 1.0 if probe.last_reply is None else 0.1
                self._miss()
                break
            self._line.clear_way()
        raise NoAnswer(asked=False, garbled=self.garbled)

    def _probe_patience_s(self) -> float:
        """A probe's reply counts whenever it comes, so a dead instrument need not hold the line for long."""
        is_slow_turn = self._misses < 2 or (not self._latency_s and self._misses % 8 == 7)
        return self.patience_s(0.3 if is_slow_turn else 0.05)

    def _exchange(self, question: Question, timeout_s: float, *, is_probe: bool = False) -> _Asked[Reply]:
        line = self._line
        asked: _Asked[Reply] = _Asked(question, line.clock.now(), is_probe)
        if len(self._backlog) >= _LONGEST_BACKLOG:
            self._backlog.remove(next((old for old in self._backlog if old.is_probe), self._backlog[0]))
        self._backlog.append(asked)
        self._current, self.garbled = asked, False
        try:
            self._send(question.request)
            deadline_s = line.sent_s + question.wire_bytes * line.character_s + timeout_s
            while asked.reply is None and not (is_probe and asked.possible_reply is not None):
                if not line.listen(deadline_s):
                    break
        finally:
            self._current = None
        return asked

    def _credit(self, question: Question, shape: Hashable) -> None:
        for probe in self._probes:
            if probe.question == question and shape in (question.answer, question.refusal):
                probe.last_reply = shape
            if probe.last_reply is not None:
                probe.doubt = 0.0

    def _miss(self) -> None:
        self._misses += 1
        if self._misses >= _MISSES_BEFORE_REST:
            silent = self._line.silent_instruments
            silent.add(self)
            self._rest_until_s = self._line.clock.now() + _REST_S * len(silent)

    def _wake(self) -> None:
        if self._misses:
            self._misses, self._rest_until_s = 0, 0.0
            self._line.silent_instruments.discard(self)


def _rivals(probe: _Probe, backlog: Sequence[_Asked[Reply]]) -> int:
    """How many older requests would claim this probe's reply first."""
    shape = probe.last_reply or probe.question.answer
    return sum(shape in (asked.question.answer, asked.question.refusal) for asked in backlog)
