"""The bench as a script sees it.

Every call that takes a `key` stores one point under it. When a run resumes, the script starts again from the top:
a call whose key is stored returns that point at once, and the bench does not move until it meets one that is not.
The engine also runs the script once beforehand with stand-in values, to check and time it before the pump starts.
"""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from protocols.record import AnyStandard, Channel, Key, Point, Site
from protocols.wording import Words


@dataclass(frozen=True)
class Cue:
    """What a question is about, in the words of the simulated operator, who cannot read prose."""

    name: str
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Watch:
    """A limit on a role's mean over `over_s`, checked during a collection. A breach is recorded as a deviation;
    with `pause`, the collection also closes until the value is back within the limit."""

    role: str
    what: Words
    at_least: float | None = None
    at_most: float | None = None
    action: Literal["flag", "pause"] = "flag"
    over_s: float = 3.0


@dataclass(frozen=True)
class Collector:
    """A catch can or a vessel. `row` and `column` place it on the entry screen; `x_m` and `y_m` on the ground."""

    label: str
    row: int = 0
    column: int = 0
    x_m: float = 0.0
    y_m: float = 0.0
    area_cm2: float | None = None


class Rig(Protocol):
    site: Site
    """What the config says of the gauge's height, its tap and the water."""

    def has(self, role: str) -> bool:
        """Whether the bench has this role, by instrument or by hand."""

    def channels(self, role: str) -> Sequence[Channel]:
        """The channels behind a role, or the one channel so named. Empty where there is none."""

    def limits(self, standard: type[AnyStandard]) -> AnyStandard:
        """A standard's limits as this lab has set them."""

    def mount(self, specimen: str, instruction: Words = "", *, kind: str = "nozzle", **description: Any) -> None:
        """Have the technician fit a specimen, with the pump stopped. `kind` and `description` build its twin."""

    def ask(self, instruction: Words, *, cue: Cue | None = None, by_hand: bool = False) -> None:
        """Wait for a confirmation. `by_hand` marks work that a person must do, which `--yes` never confirms."""

    def at_pressure(
        self,
        pressure_kpa: float,
        *,
        hold_s: float = 0.0,
        tolerance_pct: float = 2.0,
        overshoot_kpa: float | None = None,
    ) -> AbstractContextManager[None]:
        """Hold a pressure: steady, and for at least `hold_s`, before anything inside is measured.

        A step that passes its mark by `overshoot_kpa` is approached again. If the pressure cannot be reached, the
        points inside are recorded as skipped. The pump runs on afterwards, until `stop_pump` or the script's end.
        """

    def at_flow(
        self, flow_lph: float, *, hold_s: float = 0.0, tolerance_pct: float = 2.0
    ) -> AbstractContextManager[None]:
        """Hold a flow, as `at_pressure` holds a pressure."""

    def stop_pump(self) -> None: ...

    def wait(self, seconds: float, why: Words, *, key: Key) -> Point:
        """Let time pass at the present set-point, as for conditioning."""

    def measure(self, *roles: str, duration_s: float, key: Key, **labels: Any) -> Point:
        """Average each role (or `instrument.channel`) once it is steady. The point's values are named after them."""

    def collect(
        self,
        *roles: str,
        duration_s: float,
        key: Key,
        watch: Sequence[Watch] = (),
        weigh: bool = False,
        diverted: bool = True,
        log_s: float | None = None,
        **labels: Any,
    ) -> Point:
        """Open the diverter for a time, and average the roles meanwhile. The value `time` is the measured open time.

        With `weigh`, the vessel stands on the balance and `mass` is what it gained, in g. Without `diverted`, the
        water falls on the collectors anyway, so the pump itself starts and ends the collection. With `log_s`, each
        stretch of that length is stored as a point too, under `(*key, "log", n)`.
        """

    def enter(
        self,
        question: Words,
        unit: str,
        *,
        key: Key,
        name: str = "value",
        cue: Cue | None = None,
        at_least: float | None = None,
        at_most: float | None = None,
        **labels: Any,
    ) -> Point:
        """Have the technician type one number, stored under `name`. It may be answered as missing."""

    def read_collectors(
        self, collectors: Sequence[Collector], *, key: Key, by: Literal["volume", "mass"] = "volume", **labels: Any
    ) -> list[Point]:
        """Have every collector read, each saved as it is entered, under `(*key, label)`.

        Each point has `volume` in mL or net `mass` in g, which is None for a missing one, and the collector's
        fields among its labels. Give a collection's key, so that redoing the collection reads them again.
        """

    def record(self, values: Mapping[str, tuple[float | None, str]], *, key: Key, **labels: Any) -> Point:
        """Store numbers that the script worked out or imported, each as (value, unit)."""

    def deviation(self, text: Words, *, code: str = "") -> None:
        """Record a departure from the method. The report lists it once; the code "calibration" bars a certificate."""

    def note(self, text: Words) -> None: ...
