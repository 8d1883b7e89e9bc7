"""Statements of conformity by the decision rules of ILAC G8."""

from collections.abc import Iterable
from typing import Literal

Rule = Literal["simple", "guarded"]
Verdict = Literal["pass", "conditional pass", "conditional fail", "fail"]
_BEST_FIRST: tuple[Verdict, ...] = ("pass", "conditional pass", "conditional fail", "fail")


def judge(
    value: float, expanded: float, rule: Rule, *, at_least: float | None = None, at_most: float | None = None
) -> Verdict:
    """With the guard band w (the expanded uncertainty, or 0 under the simple rule): pass at least w inside the
    limits, conditional pass up to them, conditional fail up to w outside, and fail beyond. A limit itself is inside."""
    margins = [value - at_least] if at_least is not None else []
    margins += [at_most - value] if at_most is not None else []
    margin = round(min(margins), 12)
    guard = round(expanded, 12) if rule == "guarded" else 0.0
    if margin >= 0:
        return "pass" if margin >= guard else "conditional pass"
    return "conditional fail" if margin >= -guard else "fail"


def worst(verdicts: Iterable[Verdict]) -> Verdict | None:
    return max(verdicts, key=_BEST_FIRST.index, default=None)


def conforms(verdict: Verdict | None) -> bool | None:
    """A conditional pass shows neither that the item conforms nor that it does not."""
    return None if verdict in (None, "conditional pass") else verdict == "pass"
