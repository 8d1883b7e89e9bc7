"""A test before it starts: who and what it is for, and what it will do."""

from operator import attrgetter

from bench.config.roles import is_manual
from bench.desk.attention import goal_text
from bench.display.style import Style
from bench.engine.order import Order
from protocols.parameters import Parameter, text

JOB_FIELDS: dict[str, Parameter] = {
    "operator": text("", "Operator", help="Left empty, the login name."),
    "customer": text("", "Customer"),
    "item": text("", "Item", help="What is tested: its maker and model."),
    "item_id": text("", "Item's number", help="The lab's own mark on this specimen or batch."),
    "condition": text("", "Condition on arrival", advanced=True),
    "received": text("", "Received on", advanced=True),
    "sampling": text("", "Sampling", advanced=True),
    "notes": text("", "Notes for the report", advanced=True),
}


def plan_lines(order: Order, style: Style) -> list[str]:
    plan = order.plan
    counts = [_counted(len(plan.seconds), "point"), *[_counted(len(plan.specimens), "mounting")] * bool(plan.specimens)]
    lines = [f"{'About' if plan.whole else 'At least'} {_duration(plan.total_seconds)}: {', '.join(counts)}."]
    for role in ("pressure", "flow"):
        goals = sorted(
            {goal.value: goal for goal in plan.set_points if goal.role == role}.values(), key=attrgetter("value")
        )
        if len(goals) == 1:
            lines.append(f"At {goal_text(goals[0], style)}.")
        elif goals:
            ends = f"{goal_text(goals[0], style)} to {goal_text(goals[-1], style)}"
            lines.append(f"{_counted(len(goals), role)}, from {ends}.")
    by_hand = [role.replace("_", " ") for role in sorted(plan.roles) if any(map(is_manual, order.roles.get(role, ())))]
    if by_hand:
        lines.append(f"By hand: {', '.join(by_hand)}.")
    return lines + [f"! {deviation}" for deviation in plan.deviations]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _duration(seconds: float) -> str:
    hours, minutes = divmod(max(round(seconds / 60), 1), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
