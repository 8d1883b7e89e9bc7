"""A dry run of a script: what it needs, what it will do and how long it should take."""

from dataclasses import dataclass, field

from bench.config.roles import ROLE_UNITS
from bench.engine import steps
from protocols.record import Key, Measurement, Point
from protocols.wording import Words

_MOUNT_S, _SETTLE_S, _TYPE_S, _COLLECTOR_S = 60.0, 12.0, 10.0, 6.0
# A script that loops until a reading changes would never end on stand-in values.
_MOST_STEPS = 200_000


class EndlessScript(BaseException):
    """Ends a dry run that has gone on too long."""


@dataclass
class Plan:
    """`seconds` holds each point's expected time. A plan is not `whole` if the script failed on stand-in values."""

    roles: set[str] = field(default_factory=set)
    set_points: list[steps.SetPoint] = field(default_factory=list)
    specimens: list[str] = field(default_factory=list)
    seconds: dict[Key, float] = field(default_factory=dict)
    calibrating: set[str] = field(default_factory=set)
    deviations: list[Words] = field(default_factory=list)
    whole: bool = False

    @property
    def total_seconds(self) -> float:
        return sum(self.seconds.values())


class Planner:
    def __init__(self) -> None:
        self.plan = Plan()
        self._mount: steps.Mount | None = None
        self._set_point: steps.SetPoint | None = None
        self._preparing_s = 0.0
        self._steps = 0

    def act(self, step: steps.Ask | steps.StopPump) -> None:
        self._prepare(step)
        if isinstance(step, steps.StopPump):
            self._set_point = None

    def perform(self, step: steps.Keyed) -> Point:
        self._prepare(step)
        self.plan.calibrating.update(step.labels.get("calibrating", ()))
        values: dict[str, tuple[float | None, str]] = {}
        seconds = step.duration_s if isinstance(step, steps.Wait | steps.Measure) else 0.0
        if isinstance(step, steps.Measure):
            self.plan.roles.update(step.roles)
            held: dict[str, float] = {step.set_point.role: step.set_point.value} if step.set_point else {}
            values = {role: (held.get(role, 1.0), ROLE_UNITS.get(role, "")) for role in step.roles}
        if isinstance(step, steps.Collect):
            self.plan.roles.update(watch.role for watch in step.watch)
            self.plan.roles.update(["diverter"] * step.diverted + ["balance"] * step.weigh)
            values |= {"time": (step.duration_s, "s")} | ({"mass": (1.0, "g")} if step.weigh else {})
        elif isinstance(step, steps.Enter):
            values, seconds = {step.name: (1.0, step.unit)}, _TYPE_S
        elif isinstance(step, steps.Keep):
            values = dict(step.values)
        self._count(step.key, seconds)
        return Point(step.key, {name: Measurement(*value, "computed") for name, value in values.items()}, step.labels)

    def read_collectors(self, step: steps.ReadCollectors) -> list[Point]:
        if step.by == "mass":
            self.plan.roles.add("balance")
        for collector in step.collectors:
            self._count(step.key_of(collector), _COLLECTOR_S)
        catch: dict[str, Measurement] = {step.by: Measurement(1.0, step.unit, "computed")}
        return [Point(step.key_of(collector), catch, step.labels_of(collector)) for collector in step.collectors]

    def remark(self, kind: str, text: Words, code: str = "") -> None:
        if kind == "deviation" and text not in self.plan.deviations:
            self.plan.deviations.append(text)

    def _prepare(self, step: steps.Step) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise EndlessScript
        if step.mount and step.mount != self._mount:
            self._mount, self._set_point = step.mount, None
            self.plan.specimens.append(step.mount.specimen)
            self._preparing_s += _MOUNT_S
        if step.set_point and step.set_point != self._set_point:
            self._set_point = step.set_point
            self.plan.set_points.append(step.set_point)
            self.plan.roles.update(("pump", step.set_point.role))
            self._preparing_s += _SETTLE_S + step.set_point.hold_s

    def _count(self, key: Key, seconds: float) -> None:
        self.plan.seconds[key], self._preparing_s = seconds + self._preparing_s, 0.0
