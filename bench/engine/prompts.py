"""Questions for the technician. A front answers from any thread; the engine takes the answers in order."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from analysis.errors import InputError
from analysis.quantities import parse_quantity, split_quantity
from protocols.rig import Collector
from protocols.wording import Words

MISSING_WORDS = ("missing", "m", "x", "-", "falta")


class Answer(NamedTuple):
    action: Literal["confirm", "decline", "absent", "typed", "imported", "weigh"]
    value: float | None = None
    label: str = ""


@dataclass(eq=False)
class Prompt:
    """`confirm` may be given by `--yes`; `by_hand` and `restart` need a person. A `number` is typed in `unit`.

    For `collectors`, `entered` holds what is saved so far and `problem` why the last weighing failed; confirming
    ends the entry once every collector has an answer. On the twin, `suggested` holds what the simulated operator
    reads, by collector or under "".
    """

    kind: Literal["confirm", "by_hand", "restart", "number", "collectors"]
    text: Words
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    may_be_missing: bool = True
    collectors: Sequence[Collector] = ()
    weighable: bool = False
    entered: dict[str, float | None] = field(default_factory=dict)
    problem: str = ""
    suggested: dict[str, float] = field(default_factory=dict)
    answers: deque[Answer] = field(default_factory=deque)

    def confirm(self) -> None:
        self.answers.append(Answer("confirm"))

    def decline(self) -> None:
        """End the run here."""
        self.answers.append(Answer("decline"))

    def nobody_there(self) -> None:
        """Leave the run to be resumed when somebody is."""
        self.answers.append(Answer("absent"))

    def give(self, value: float | None, label: str = "", *, imported: bool = False) -> None:
        """Answer with a number, or None for a missing one. Giving a collector again amends it."""
        self.answers.append(Answer("imported" if imported else "typed", value, label))

    def weigh(self, label: str) -> None:
        """This collector now stands on the balance."""
        self.answers.append(Answer("weigh", None, label))

    def unanswered(self) -> list[Collector]:
        return [collector for collector in self.collectors if collector.label not in self.entered]

    def parse(self, typed: str, shown_unit: str | None = None) -> float | None:
        """What was typed, in `unit`. A bare number is in `shown_unit`; a flow may be typed as `10 L in 42,3 s`."""
        if self.may_be_missing and typed.strip().lower() in MISSING_WORDS:
            return None
        if not typed.strip():
            raise InputError("Type a number, or `missing`." if self.may_be_missing else "Type a number.")
        volume, timed, time = typed.partition(" in ")
        if timed and self.unit == "L/h":
            if (hours := parse_quantity(time, "h")) <= 0:
                raise InputError("The time must be above zero.")
            value = parse_quantity(volume, "L") / hours
        elif split_quantity(typed)[1] == self.unit:
            value = split_quantity(typed)[0]
        else:
            value = parse_quantity(typed, self.unit, assume=shown_unit or self.unit)
        if self.at_least is not None and value < self.at_least:
            raise InputError(f"{value:g} {self.unit} is below {self.at_least:g} {self.unit}. Type it again.")
        if self.at_most is not None and value > self.at_most:
            raise InputError(f"{value:g} {self.unit} is above {self.at_most:g} {self.unit}. Type it again.")
        return value


Operator = Callable[[Prompt], None]
"""Called again and again while a prompt waits. It must not block."""


def simulated_operator(prompt: Prompt) -> None:
    """Answers with what the twin shows. It does not restart a pump after a trip, since that takes a person."""
    if prompt.kind == "restart":
        prompt.nobody_there()
    elif prompt.kind == "number":
        prompt.give(prompt.suggested.get(""))
    elif prompt.kind == "collectors" and (waiting := prompt.unanswered()):
        for collector in waiting:
            if prompt.weighable and not prompt.problem:
                prompt.weigh(collector.label)
            else:
                prompt.give(prompt.suggested.get(collector.label), collector.label)
    else:
        prompt.confirm()
