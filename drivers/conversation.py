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
_BRIEF_S = 0.05
_LONGEST_HOLD_S = 1.0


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
    """`possible_reply` has the right shape, but an older request had the first claim on it."""

    question: Question
    time_s: float
    is_probe: bool = False
    reply: Reply | None = None
    possible_reply: Reply | None = None


@dataclass(slots=True)
class _Probe:
    question: Question
    last_shape: Hashable = None
    doubt: float = 0.0

    def rivals(self, backlog: Sequence[_Asked[Reply]]) -> int:
        """How many older requests would claim its reply first."""
        shape = self.last_shape or self.question.answer
        return sum(shape in (asked.question.answer, asked.question.refusal) for asked in backlog)


class Conversation(Generic[Reply]):
    def __init__(self, line: Line, send: Callable[[bytes], None], probes: Sequence[Question]) -> None:
        self._line = line
        self._send = send
        self._probes = {question: _Probe(question) for question in probes}
        self._backlog: list[_Asked[Reply]] = []
        self._current: _Asked[Reply] | None = None
        self._latency_s = 0.0
        self._slowest_s = 0.0
        self._misses = 0
        self._rest_until_s = 0.0
        self._is_past_unknown = True
        self._has_forgotten = False
        self._second_chances = 1
        # Only where no probe has ever been answered: a reply later than this is taken to be lost.
        self.forgets_after_s = max(2.0, 3 * line.bus.timeout_s)
        self.garbled = False

    def restart(self) -> None:
        """The port has been opened again, and anything may have been asked meanwhile."""
        self._is_past_unknown = True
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
        if self._is_past_unknown:
            self._assume_the_worst()
        if self._backlog:
            self._get_in_step(question, timeout_s)
        asked = self._exchange(question, timeout_s or self._full_wait_s())
        if asked.reply is not None:
            self._latency_s = line.heard_s - line.sent_s
            if self._has_forgotten and self._second_chances:
                # It may only have been switched off while it was probed.
                self._second_chances -= 1
                self._is_past_unknown = True
            return asked.reply
        if asked.possible_reply is not None:
            # Nothing older could give this answer, so it is a refusal, which carries no value.
            return asked.possible_reply
        self._miss()
        raise NoAnswer(garbled=self.garbled)

    def hear(self, shape: Hashable, reply: Reply, *, may_be_current: bool = True) -> None:
        """Take in a reply of this instrument, whenever it comes."""
        for index, asked in enumerate(self._backlog):
            if shape in (asked.question.answer, asked.question.refusal):
                del self._backlog[: index + 1]
                break
        else:
            return
        if (delay_s := self._line.heard_s - asked.time_s) <= self._line.bus.timeout_s:
            self._slowest_s = max(self._slowest_s, delay_s)
        current = self._current if may_be_current else None
        if asked is current:
            asked.reply = reply
        elif current and shape in (current.question.answer, current.question.refusal):
            current.possible_reply, asked = reply, current
        if probe := self._probes.get(asked.question):
            probe.last_shape, probe.doubt = shape, 0.0
        self._wake()

    def _full_wait_s(self) -> float:
        """A long timeout is not spent on an instrument that has always been prompt: the interlocks are waiting."""
        timeout_s = self._line.bus.timeout_s
        if self._slowest_s:
            return min(timeout_s, max(_LONGEST_HOLD_S, 2 * self._slowest_s))
        return timeout_s

    def _assume_the_worst(self) -> None:
        self._is_past_unknown = False
        if len(self._probes) > 1:
            # The earlier program may have been this one, with probes of its own still unanswered.
            earlier = [*list(self._probes)[:2], _UNKNOWN]
            self._backlog += [_Asked(question, self._line.clock.now()) for question in earlier]

    def _in_the_way(self, question: Question) -> list[_Asked[Reply]]:
        """The backlog, as far as the last request whose reply could pass for this one's."""
        for index in reversed(range(len(self._backlog))):
            if self._backlog[index].question.answer in (question.answer, None):
                return self._backlog[: index + 1]
        return []

    def _get_in_step(self, question: Question, timeout_s: float | None) -> None:
        usable = [probe for probe in self._probes.values() if probe.question.answer != question.answer]
        for _ in range(_MOST_PROBES_AT_ONCE):
            if not (in_the_way := self._in_the_way(question)):
                return
            is_old = self._line.clock.now() - in_the_way[-1].time_s > self.forgets_after_s
            if is_old and not any(probe.last_shape for probe in usable):
                del self._backlog[: len(in_the_way)]
                self._has_forgotten = True
                return
            if not usable:
                break
            probe = min(usable, key=lambda probe: (int(probe.doubt), probe.rivals(in_the_way) // 3))
            asked = self._exchange(probe.question, timeout_s or self._probe_wait_s(), is_probe=True)
            if asked.reply is None and asked.possible_reply is None:
                probe.doubt += 0.1 if probe.last_shape else 1.0
                self._miss()
                break
            self._line.clear_way()
        raise NoAnswer(asked=False, garbled=self.garbled)

    def _probe_wait_s(self) -> float:
        """A probe's reply counts whenever it comes, so a dead instrument need not hold the line for long."""
        is_patient_turn = not self._latency_s and self._misses % 8 == 0
        return self.patience_s(0.3 if is_patient_turn else _BRIEF_S)

    def _exchange(self, question: Question, timeout_s: float, *, is_probe: bool = False) -> _Asked[Reply]:
        line = self._line
        asked: _Asked[Reply] = _Asked(question, line.clock.now(), is_probe)
        if len(self._backlog) >= _LONGEST_BACKLOG:
            self._backlog.remove(next((old for old in self._backlog if old.is_probe), self._backlog[0]))
        self._backlog.append(asked)
        self._current, self.garbled = asked, False
        try:
            self._send(question.request)
            wire_s = question.wire_bytes * line.character_s
            deadline_s = line.sent_s + wire_s + timeout_s
            while asked.reply is None and line.listen(deadline_s):
                if asked.possible_reply is not None:
                    # If that was an older request's, this one's own reply follows at once.
                    grace_s = 0.0 if is_probe else wire_s + self.patience_s(_BRIEF_S)
                    deadline_s = min(deadline_s, line.heard_s + grace_s)
        finally:
            self._current = None
        return asked

    def _miss(self) -> None:
        self._misses += 1
        if self._misses >= _MISSES_BEFORE_REST:
            silent = self._line.silent_instruments
            silent.add(self)
            # However many are dead, together they take the same small share of the line.
            self._rest_until_s = self._line.clock.now() + _REST_S * len(silent)

    def _wake(self) -> None:
        if not self._misses:
            return
        self._misses, self._rest_until_s = 0, 0.0
        self._line.silent_instruments.discard(self)
        for probe in self._probes.values():
            if probe.last_shape:
                probe.doubt = 0.0
