"""The rig that a script is handed: it turns each call into a step."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Literal, Protocol

from analysis.errors import InputError
from bench.config.file import Config
from bench.engine import steps
from protocols.record import AnyStandard, Channel, Key, Point
from protocols.rig import Collector, Cue, Watch
from protocols.wording import Words


class Player(Protocol):
    def act(self, step: steps.Ask | steps.StopPump) -> None: ...

    def perform(self, step: steps.Keyed) -> Point: ...

    def read_collectors(self, step: steps.ReadCollectors) -> list[Point]: ...

    def remark(self, kind: str, text: Words, code: str = "") -> None: ...


class ScriptRig:
    """Implements `protocols.Rig` for one pass through a script."""

    def __init__(
        self,
        player: Player,
        config: Config,
        channels: Mapping[str, Channel],
        limits: Mapping[str, Mapping[str, Any]],
    ) -> None:
        self.site = config.site
        self._player, self._roles, self._channels, self._limits = player, config.roles, channels, limits
        self._mount: steps.Mount | None = None
        self._set_point: steps.SetPoint | None = None
        self._keys: set[Key] = set()

    def has(self, role: str) -> bool:
        return role in self._roles

    def channels(self, role: str) -> Sequence[Channel]:
        return [self._channels[name] for name in self._roles.get(role, [role]) if name in self._channels]

    def limits(self, standard: type[AnyStandard]) -> AnyStandard:
        return standard.from_values(self._limits.get(standard.name, {}))

    def mount(self, specimen: str, instruction: Words = "", *, kind: str = "nozzle", **description: Any) -> None:
        self._mount = steps.Mount(specimen, instruction, kind, description)

    def ask(self, instruction: Words, *, cue: Cue | None = None, by_hand: bool = False) -> None:
        self._player.act(steps.Ask(**self._stage(), instruction=instruction, cue=cue, by_hand=by_hand))

    def at_pressure(
        self,
        pressure_kpa: float,
        *,
        hold_s: float = 0.0,
        tolerance_pct: float = 2.0,
        overshoot_kpa: float | None = None,
    ) -> AbstractContextManager[None]:
        return self._holding(steps.SetPoint("pressure", float(pressure_kpa), hold_s, tolerance_pct, overshoot_kpa))

    def at_flow(
        self, flow_lph: float, *, hold_s: float = 0.0, tolerance_pct: float = 2.0
    ) -> AbstractContextManager[None]:
        return self._holding(steps.SetPoint("flow", float(flow_lph), hold_s, tolerance_pct))

    @contextmanager
    def _holding(self, set_point: steps.SetPoint) -> Iterator[None]:
        if not 0 < set_point.value < math.inf:
            raise InputError(
                f"A {set_point.role} of {set_point.value:g} {set_point.unit} cannot be held. It must be above zero."
            )
        outer, self._set_point = self._set_point, set_point
        try:
            yield
        finally:
            self._set_point = outer

    def stop_pump(self) -> None:
        self._player.act(steps.StopPump(mount=None, set_point=None))

    def wait(self, seconds: float, why: Words, *, key: Key) -> Point:
        return self._player.perform(steps.Wait(**self._keyed(key, {}), duration_s=_duration(seconds), why=why))

    def measure(self, *roles: str, duration_s: float, key: Key, **labels: Any) -> Point:
        return self._player.perform(
            steps.Measure(**self._keyed(key, labels), roles=roles, duration_s=_duration(duration_s))
        )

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
        if not diverted and self._set_point is None:
            raise InputError("A collection that the pump times must stand inside `with rig.at_pressure(...)`.")
        return self._player.perform(
            steps.Collect(
                **self._keyed(key, labels),
                roles=roles,
                duration_s=_duration(duration_s),
                watch=watch,
                weigh=weigh,
                diverted=diverted,
                log_s=log_s,
            )
        )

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
        return self._player.perform(
            steps.Enter(
                **self._keyed(key, labels),
                question=question,
                unit=unit,
                name=name,
                cue=cue,
                at_least=at_least,
                at_most=at_most,
            )
        )

    def read_collectors(
        self, collectors: Sequence[Collector], *, key: Key, by: Literal["volume", "mass"] = "volume", **labels: Any
    ) -> list[Point]:
        step = steps.ReadCollectors(
            **self._stage(), key=_plain_key(key), labels=self._labelled(labels), collectors=collectors, by=by
        )
        for collector in collectors:
            self._claim(step.key_of(collector))
        return self._player.read_collectors(step)

    def record(self, values: Mapping[str, tuple[float | None, str]], *, key: Key, **labels: Any) -> Point:
        finite = {
            name: (float(value) if value is not None and math.isfinite(value) else None, unit)
            for name, (value, unit) in values.items()
        }
        return self._player.perform(steps.Keep(**self._keyed(key, labels), values=finite))

    def deviation(self, text: Words, *, code: str = "") -> None:
        self._player.remark("deviation", text, code)

    def note(self, text: Words) -> None:
        self._player.remark("note", text)

    def _stage(self) -> dict[str, Any]:
        return {"mount": self._mount, "set_point": self._set_point}

    def _keyed(self, key: Key, labels: Mapping[str, Any]) -> dict[str, Any]:
        return {**self._stage(), "key": self._claim(_plain_key(key)), "labels": self._labelled(labels)}

    def _claim(self, key: Key) -> Key:
        if key in self._keys:
            raise InputError(f"The point {key} comes twice. List each pressure and specimen once, and use repetitions.")
        self._keys.add(key)
        return key

    def _labelled(self, labels: Mapping[str, Any]) -> dict[str, Any]:
        given: dict[str, Any] = {"specimen": self._mount.specimen} if self._mount else {}
        if self._set_point:
            given[self._set_point.label] = self._set_point.value
        plain: dict[str, Any] = _as_stored(given | dict(labels))
        return plain


def _plain_key(key: Key) -> Key:
    parts = _as_stored(key if isinstance(key, tuple | list) else (key,))
    if not parts or not all(isinstance(part, str | int | float) for part in parts):
        raise InputError(f"The key {key!r} must be a tuple of texts and numbers.")
    return tuple(parts)


def _as_stored(data: Any) -> Any:
    """The data as it will come back from the store, so that a first pass and a resumed one see the same."""
    try:
        return json.loads(json.dumps(data, allow_nan=False, default=lambda array: array.tolist()))
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"{data!r} cannot be stored. Keys and labels are texts, finite numbers and lists.") from None


def _duration(seconds: float) -> float:
    if not 0 <= seconds < math.inf:
        raise InputError(f"A step cannot last {seconds:g} s.")
    return float(seconds)
