"""Puts the engine's prompts to whoever is at the command line."""

from collections.abc import Callable, Mapping

from analysis.errors import InputError
from bench.cli.keyboard import Keyboard
from bench.engine.prompts import Prompt

_YES, _NO = ("y", "yes", "s", "sim"), ("n", "no", "não", "nao", "q", "quit", "stop")


class Questions:
    """An `Operator`. `yes` answers plain confirmations; `units` maps a base unit to the lab's."""

    def __init__(self, say: Callable[[str], None], units: Mapping[str, str], *, yes: bool) -> None:
        self._say, self._units, self._yes = say, units, yes
        self._keyboard = Keyboard()
        self._asked: tuple[Prompt, str, str] | None = None
        self._confirmed = ""

    def __call__(self, prompt: Prompt) -> None:
        waiting = prompt.unanswered()
        label = waiting[0].label if waiting else ""
        if prompt.kind == "collectors" and not waiting:
            prompt.confirm()
        elif self._yes and prompt.kind == "confirm":
            if self._confirmed != (text := str(prompt.text)):
                self._say(f"{text} (confirmed by --yes)")
            self._confirmed = text
            prompt.confirm()
        elif self._yes and prompt.kind == "restart" and not self._keyboard.is_terminal:
            prompt.nobody_there()
        else:
            self._ask(prompt, label)

    def _ask(self, prompt: Prompt, label: str) -> None:
        keyboard = self._keyboard
        if self._asked != (prompt, label, prompt.problem):
            if self._asked is None or self._asked[0] is not prompt:
                keyboard.forget_typing()
            self._asked = (prompt, label, prompt.problem)
            self._say(self._wording(prompt, label))
            keyboard.listen()
        if not keyboard.lines:
            return
        if keyboard.lines[0] is None:
            prompt.nobody_there()
            return
        try:
            self._answer(prompt, label, keyboard.lines.popleft() or "")
        except InputError as error:
            self._say(str(error))

    def _wording(self, prompt: Prompt, label: str) -> str:
        if prompt.kind == "restart":
            return f"{prompt.text} [y/n]"
        if prompt.kind in ("confirm", "by_hand"):
            return f"{prompt.text} [Enter; q stops the test]"
        hints = [self._units.get(prompt.unit, prompt.unit) or "a number"]
        if prompt.weighable:
            hints.append("Enter weighs it")
        elif label in prompt.suggested:
            hints.append(f"Enter takes the twin's {prompt.suggested[label]:g} {prompt.unit}")
        hints += ["m if missing"] * prompt.may_be_missing
        what = f"Collector {label} ({len(prompt.entered) + 1} of {len(prompt.collectors)})" if label else prompt.text
        return f"{prompt.problem} {what} [{'; '.join(hints)}]".strip()

    def _answer(self, prompt: Prompt, label: str, typed: str) -> None:
        if typed.lower() in _NO:
            prompt.decline()
        elif prompt.kind in ("confirm", "by_hand", "restart"):
            if typed.lower() not in _YES and (typed or prompt.kind == "restart"):
                raise InputError("Type y or n.")
            prompt.confirm()
        elif not typed and prompt.weighable:
            prompt.weigh(label)
        elif not typed and label in prompt.suggested:
            prompt.give(prompt.suggested[label], label)
        else:
            prompt.give(prompt.parse(typed, self._units.get(prompt.unit)), label)
