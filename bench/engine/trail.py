"""How the script comes to each step, so that a point reached by a redo or after a break is measured the same way."""

from collections.abc import Sequence
from dataclasses import replace

from bench.engine import steps

Act = steps.Ask | steps.StopPump


class Trail:
    """One pass through a script. It has `jumped` while the bench may stand otherwise than the script has left it."""

    def __init__(self) -> None:
        self.jumped = True
        self._passed_acts: Sequence[Act] = ()
        self._visited: list[steps.Keyed] = []

    def visit(self, step: steps.Keyed) -> None:
        if step.set_point:
            self._visited.append(step)

    def stop_pump(self) -> None:
        self._visited.clear()

    def pass_over(self, acts: Sequence[Act]) -> None:
        """A stored step is passed over, and with it the acts that led up to it."""
        self.jumped, self._passed_acts = True, acts or self._passed_acts

    def acted(self) -> None:
        self._passed_acts = ()

    def acts_owed(self, step: steps.Keyed) -> list[Act]:
        """The script's latest instructions for this specimen, if they were passed over."""
        return [act for act in self._passed_acts if isinstance(act, steps.StopPump) or act.mount == step.mount]

    def came_from(self, mount: steps.Mount | None, goal: steps.SetPoint) -> steps.SetPoint | None:
        """The set-point before this one, with no hold. None where the script comes from a standstill."""
        for step in reversed(self._visited):
            if step.mount != mount or step.set_point is None or step.set_point.role != goal.role:
                return None
            if step.set_point.value != goal.value:
                return replace(step.set_point, hold_s=0.0, overshoot=None)
        return None
