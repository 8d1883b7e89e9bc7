"""A run as it is stored. Every result is a function of this data alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from protocols.standards import Standard
from protocols.wording import Words

Key = tuple[str | int | float, ...]
Status = Literal["running", "completed", "aborted", "failed", "interrupted"]
Results = dict[str, Any]
AnyStandard = TypeVar("AnyStandard", bound=Standard)


def key_text(key: Key) -> str:
    return " / ".join(f"{part:.5g}" if isinstance(part, float) else str(part) for part in key)


@dataclass(frozen=True)
class Measurement:
    """One value of a point: the mean of a channel's readings, or a number that was typed, timed or computed.

    `value` is corrected by the calibration in force and `raw` is not. `standard_error` is that of the mean, with
    `dof` degrees of freedom, and allows for readings that are not independent. A missing value is None.
    """

    value: float | None
    unit: str
    source: Literal["instrument", "typed", "timed", "computed", "imported"]
    channel: str | None = None
    raw: float | None = None
    count: int = 1
    sd: float | None = None
    standard_error: float | None = None
    dof: float | None = None
    lowest: float | None = None
    highest: float | None = None
    resolution: float | None = None


@dataclass(frozen=True)
class Point:
    """One finished step of a script. Its readings are those stored from `start_s` to `end_s`, less the `gaps`.

    `labels` are the script's own, with `specimen` and the set-point (`set_pressure_kpa` or `set_flow_lph`) added.
    A point that was skipped, or excluded later, has the reason in `excluded`.
    """

    key: Key
    values: Mapping[str, Measurement]
    labels: Mapping[str, Any] = field(default_factory=dict)
    start_s: float = 0.0
    end_s: float = 0.0
    gaps: Sequence[tuple[float, float]] = ()
    excluded: str | None = None

    def value(self, name: str) -> float | None:
        """The value so named, or None where it is missing or the point does not count."""
        measurement = self.values.get(name)
        return None if measurement is None or self.excluded is not None else measurement.value


@dataclass(frozen=True)
class Calibration:
    """What was known of a channel when a run began. `correction` is a polynomial in the raw value, constant first,
    that is added to it. The standard uncertainty of a corrected value v is hypot(u_constant, u_relative·v)."""

    state: Literal["valid", "missing", "overdue", "failed"] = "missing"
    certificate: str = ""
    date: str = ""
    due: str = ""
    correction: Sequence[float] = ()
    lowest: float | None = None
    highest: float | None = None
    u_constant: float = 0.0
    u_relative: float = 0.0
    details: Mapping[str, Any] = field(default_factory=dict)

    def corrected(self, raw: float) -> float:
        return raw + sum(term * raw**power for power, term in enumerate(self.correction))


@dataclass(frozen=True)
class Channel:
    """A source of values: `instrument.channel`, or `manual.ROLE` for a dial that the technician reads.

    The maker's limit of error is `accuracy` (in `unit`) plus `accuracy_pct` of the reading.
    """

    name: str
    unit: str
    model: str
    maker: str = ""
    serial: str = ""
    firmware: str = ""
    resolution: float | None = None
    accuracy: float | None = None
    accuracy_pct: float | None = None
    lowest: float | None = None
    highest: float | None = None
    calibration: Calibration = Calibration()


@dataclass(frozen=True)
class Event:
    """Something that happened: a `deviation`, `note`, `pause`, `trip`, `break`, `safe-state` or `prompt`."""

    kind: str
    text: Words
    time_s: float = 0.0
    key: Key | None = None
    code: str = ""


@dataclass(frozen=True)
class Amendment:
    """A later change to a point: `amend` one value, `exclude` the point, or `redo` it and all that it led to."""

    action: Literal["amend", "exclude", "redo"]
    key: Key
    who: str
    reason: str
    time: str
    name: str = ""
    old: float | None = None
    new: float | None = None
    unit: str = ""


@dataclass(frozen=True)
class Setting:
    """A parameter as the report's table shows it."""

    name: str
    label: Words
    typed: str


@dataclass(frozen=True)
class Job:
    """Who tested what, and for whom. All of it is the user's own text."""

    operator: str = ""
    customer: str = ""
    item: str = ""
    item_id: str = ""
    condition: str = ""
    received: str = ""
    sampling: str = ""
    notes: str = ""


@dataclass(frozen=True)
class Site:
    """What the config says of the bench. None means that it was not stated, and that the default is assumed."""

    gauge_height_m: float | None = None
    pressure_tap: Literal["wall", "pitot"] = "wall"
    pipe_bore_mm: float | None = None
    water_temperature_c: float | None = None
    gravity_mps2: float | None = None


@dataclass(frozen=True)
class RunRecord:
    """`points` stand as amended, in the order measured; a point that was redone appears once.

    `roles` maps each role to its channels. `site.gauge_height_m` is the gauge's height above the outlet.
    `channels` are those that the run used, and `units` covers every one that was recorded.
    """

    run: str
    protocol: str
    title: Words
    evaluation: str
    status: Status
    simulated: bool
    started: str
    ended: str | None = None
    bench_seconds: float = 0.0
    reason: str = ""
    job: Job = Job()
    site: Site = Site()
    parameters: Mapping[str, Any] = field(default_factory=dict)
    settings: Sequence[Setting] = ()
    limits: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    decision_rule: Literal["simple", "guarded"] = "guarded"
    roles: Mapping[str, Sequence[str]] = field(default_factory=dict)
    channels: Mapping[str, Channel] = field(default_factory=dict)
    points: Sequence[Point] = ()
    events: Sequence[Event] = ()
    amendments: Sequence[Amendment] = ()
    seed: int | None = None
    version: str = ""
    units: Mapping[str, str] = field(default_factory=dict)

    def limits_of(self, standard: type[AnyStandard]) -> AnyStandard:
        return standard.from_values(self.limits.get(standard.name, {}))

    def points_with(self, name: str) -> list[Point]:
        """The points that count and that have a value so named."""
        return [point for point in self.points if point.value(name) is not None]

    @property
    def deviations(self) -> list[Event]:
        return [event for event in self.events if event.kind == "deviation"]
