"""What a script asks for, as data. The planner counts these steps, and the performer carries them out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from protocols.record import Key
from protocols.rig import Collector, Cue, Watch
from protocols.wording import Words


@dataclass(frozen=True)
class Mount:
    specimen: str
    instruction: Words
    kind: str
    description: Mapping[str, Any]


@dataclass(frozen=True)
class SetPoint:
    role: Literal["pressure", "flow"]
    value: float
    hold_s: float = 0.0
    tolerance_pct: float = 2.0
    overshoot: float | None = None

    @property
    def unit(self) -> str:
        return "kPa" if self.role == "pressure" else "L/h"

    @property
    def label(self) -> str:
        return "set_pressure_kpa" if self.role == "pressure" else "set_flow_lph"

    @property
    def tolerance(self) -> float:
        return self.value * self.tolerance_pct / 100


@dataclass(frozen=True, kw_only=True)
class Step:
    """`mount` and `set_point` say how the bench must stand before the step begins."""

    mount: Mount | None
    set_point: SetPoint | None


@dataclass(frozen=True, kw_only=True)
class Ask(Step):
    instruction: Words
    cue: Cue | None
    by_hand: bool


@dataclass(frozen=True, kw_only=True)
class StopPump(Step):
    pass


@dataclass(frozen=True, kw_only=True)
class Keyed(Step):
    key: Key
    labels: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Wait(Keyed):
    duration_s: float
    why: Words


@dataclass(frozen=True, kw_only=True)
class Measure(Keyed):
    roles: Sequence[str]
    duration_s: float


@dataclass(frozen=True, kw_only=True)
class Collect(Measure):
    watch: Sequence[Watch]
    weigh: bool
    diverted: bool
    log_s: float | None


@dataclass(frozen=True, kw_only=True)
class Enter(Keyed):
    question: Words
    unit: str
    name: str
    cue: Cue | None
    at_least: float | None
    at_most: float | None


@dataclass(frozen=True, kw_only=True)
class Keep(Keyed):
    values: Mapping[str, tuple[float | None, str]]


@dataclass(frozen=True, kw_only=True)
class ReadCollectors(Keyed):
    collectors: Sequence[Collector]
    by: Literal["volume", "mass"]

    @property
    def unit(self) -> str:
        return "mL" if self.by == "volume" else "g"

    def key_of(self, collector: Collector) -> Key:
        return (*self.key, collector.label)

    def labels_of(self, collector: Collector) -> dict[str, Any]:
        return {**self.labels, **vars(collector)}
