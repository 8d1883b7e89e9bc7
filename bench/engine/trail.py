"""How the script comes to each step, so that a point reached by a redo or after a break is measured the same way."""

from collections.abc import Sequence
from dataclasses import replace

from bench.engine import steps

Act = steps.Ask | steps.StopPump


class Trail:
    """One pass through a script. It has `jumped` while the bench may stand otherwise than the script has left it."""

    def __init__(self) -> None:
        self.jumped = True
        self._passed_asks: list[steps.Ask] = []
        self._visited: list[steps.Keyed] = []

    def visit(self, step: steps.Keyed) -> None:
        if step.set_point:
            self._visited.append(step)

    def stop_pump(self) -> None:
        self._visited.clear()

    def pass_over(self, acts: Sequence[Act]) -> None:
        """A stored step is passed over, and with it the acts that led up to it."""
        self.jumped = True
        self._passed_asks = [act for act in acts if isinstance(act, steps.Ask)] or self._passed_asks

    def asked(self) -> None:
        self._passed_asks = []

    def asks_owed(self, mount: steps.Mount | None) -> list[steps.Ask]:
        """The script's latest instructions for this specimen, if they were passed over."""
        return [ask for ask in self._passed_asks if ask.mount == mount]

    def is_at_rest(self, mount: steps.Mount | None) -> bool:
        """Whether the script has the pump stopped here."""
        return not self._visited or self._visited[-1].mount != mount

    def came_from(self, mount: steps.Mount | None, goal: steps.SetPoint) -> steps.SetPoint | None:
        """The set-point before this one, with no hold. None where the script comes from a standstill."""
        for step in reversed(self._visited):
            if step.mount != mount or step.set_point is None or step.set_point.role != goal.role:
                return None
            if step.set_point.value != goal.value:
                return replace(step.set_point, hold_s=0.0, overshoot=None)
        return None
