"""Limits that are checked while a collection runs."""

import math
from collections.abc import Mapping
from statistics import fmean

from bench.engine.context import Context
from bench.engine.dials import in_lab_units
from bench.engine.settling import WHAT
from bench.engine.steps import Collect
from bench.store.readings import Sample
from protocols.rig import Watch
from protocols.wording import Text

_FLAGGED = Text(
    "Out of limits during the collection {point}: {what} reached {value}, against a limit of {limit}.",
    "Fora dos limites durante a coleta {point}: {what} chegou a {value}, para um limite de {limit}.",
)
_PAUSED = Text(
    "The collection {point} was paused: {what} reached {value}, against a limit of {limit}.",
    "A coleta {point} foi pausada: {what} chegou a {value}, para um limite de {limit}.",
)


class Watcher:
    """The set-point's own band is watched too. A limit is reported once for each collection, at its worst."""

    def __init__(self, context: Context, step: Collect) -> None:
        self._context, self._step, self._watches = context, step, list(step.watch)
        if (goal := step.set_point) and all(watch.role != goal.role for watch in step.watch):
            self._watches.append(
                Watch(goal.role, WHAT[goal.role], goal.value - goal.tolerance, goal.value + goal.tolerance)
            )
        self._worst: dict[Watch, tuple[float, float, bool]] = {}
        self.may_pause = True

    def must_pause(self, since_s: float, *, ignoring: str | None = None) -> bool:
        """Check the instruments' readings taken since then."""
        station, pausing = self._context.station, False
        for watch in self._watches:
            if watch.role != ignoring and station.automatic(watch.role) and station.now() - since_s >= watch.over_s:
                _, values = station.feed.good_since(station.channel_for(watch.role), station.now() - watch.over_s)
                pauses = self.may_pause and watch.action == "pause"
                if values and self._breaches(watch, fmean(values), pauses):
                    pausing = pausing or pauses
        return pausing

    def check_typed(self, samples: Mapping[str, Sample]) -> None:
        for watch in self._watches:
            if watch.role in samples and (value := samples[watch.role].value) is not None:
                self._breaches(watch, value, paused=False)

    def _breaches(self, watch: Watch, value: float, paused: bool) -> bool:
        low, high = (
            (-math.inf if watch.at_least is None else watch.at_least),
            (math.inf if watch.at_most is None else watch.at_most),
        )
        if low <= value <= high:
            return False
        limit, worst = min(max(value, low), high), self._worst.get(watch)
        if worst is None:
            self._context.controls.warnings.append(str(self._worded(watch, value, limit, paused)))
        if worst is None or abs(value - limit) > abs(worst[0] - worst[1]) or (worst[2] and not paused):
            self._worst[watch] = (value, limit, paused)
        return True

    def record(self) -> None:
        for watch, breach in self._worst.items():
            self._context.deviation(self._worded(watch, *breach), watch.role)

    def _worded(self, watch: Watch, value: float, limit: float, paused: bool) -> Text:
        station = self._context.station
        unit = station.channels[station.channel_for(watch.role)].unit
        shown, allowed = (in_lab_units(station.config, each, unit) for each in (value, limit))
        return (_PAUSED if paused else _FLAGGED).format(
            point=self._context.point, what=watch.what, value=shown, limit=allowed
        )
