"""Carries out a script's steps on the bench, passing over those that are already stored."""

from collections.abc import Iterator
from contextlib import contextmanager

from bench.engine import steps
from bench.engine.collecting import Collection
from bench.engine.collectors import CollectorEntry
from bench.engine.context import Context
from bench.engine.controls import Skip
from bench.engine.measuring import measure
from bench.engine.order import check_set_point
from bench.engine.preflight import await_first_readings, secure
from bench.engine.prompts import Prompt
from bench.engine.settling import Settler
from bench.engine.trail import Act, Trail
from bench.store.ledger import timestamp
from protocols.record import Amendment, Key, Measurement, Point
from protocols.wording import Text, Words

_MOUNT = Text("Mount {specimen}, then confirm.", "Monte {specimen} e confirme.")
_SKIPPED = Text("The point {point} was skipped: {reason}", "O ponto {point} foi pulado: {reason}")


class Replay(BaseException):
    """Start the script again from the top, because a finished point is to be redone."""


class Performer:
    def __init__(self, context: Context, *, resumed: bool) -> None:
        self.settler = Settler(context)
        self._context, self._station, self._points = context, context.station, context.journal.points
        self._mounted: steps.Mount | None = None
        self._passed_mount: steps.Mount | None = None
        self._twin_mounted: steps.Mount | None = None
        # A run that was cut short may have left water in the collectors.
        self._collected = Point((), {}) if resumed else None
        self._is_new_twin = True

    def begin_pass(self) -> None:
        self._ahead = set(self._points)
        self._deferred: list[Act] = []
        self._trail = Trail()
        self._last_collection: tuple[steps.Collect, Point] | None = None
        self._context.count_progress()

    def end_pass(self) -> None:
        with self._context.latching_stops():
            self._context.check()
            self._act_on_deferred()
        self._redo_if_asked()

    def act(self, step: Act) -> None:
        if isinstance(step, steps.StopPump):
            self._trail.stop_pump()
        # While stored points lie ahead, this may be an instruction that was followed long ago.
        self._deferred.append(step)
        if not self._ahead:
            with self._context.latching_stops():
                self._act_on_deferred()

    def remark(self, kind: str, text: Words, code: str = "") -> None:
        self._context.journal.remark(kind, text, code=code)

    def perform(self, step: steps.Keyed) -> Point:
        if point := self._points.get(step.key):
            self._pass_over(step, [point])
        else:
            point = self._perform_anew(step)
        if point.excluded is None:
            self._trail.visit(step)
        return point

    def _perform_anew(self, step: steps.Keyed) -> Point:
        if not self._parent(step.key):
            if isinstance(step, steps.Measure):
                self._redo_if_asked()
            if isinstance(step, steps.Measure | steps.Wait) and steps.Ask not in map(type, self._deferred):
                self._deferred += self._trail.asks_owed(step.mount)
        with self._working_on(step):
            try:
                self._refuse_orphan(step.key)
                points = self._performed(step)
            except Skip as skip:
                points = [self._skipped(step.key, dict(step.labels), skip)]
            self._context.store(*points)
        return points[0]

    def read_collectors(self, step: steps.ReadCollectors) -> list[Point]:
        keys = {step.key_of(collector): collector for collector in step.collectors}
        stored = [self._points[key] for key in keys if key in self._points]
        if stored:
            self._pass_over(step, stored)
        if len(stored) < len(keys):
            with self._working_on(step):
                try:
                    self._refuse_orphan(next(iter(keys)))
                    self._refill_new_twin(step)
                    CollectorEntry(self._context, step).run()
                except Skip as skip:
                    unread = [key for key in keys if key not in self._points]
                    self._context.store(*(self._skipped(key, step.labels_of(keys[key]), skip) for key in unread))
        return [self._points[key] for key in keys]

    @contextmanager
    def _working_on(self, step: steps.Keyed) -> Iterator[None]:
        context, parent = self._context, self._points.get(step.key) or self._parent(step.key)
        with context.latching_stops():
            context.check()
            self._act_on_deferred()
            context.begin_point(step.key, {**(parent.labels if parent else {}), **step.labels})
            try:
                yield
            finally:
                context.controls.progress.key = None

    def _pass_over(self, step: steps.Keyed, stored: list[Point]) -> None:
        self._passed_mount = step.mount
        self._ahead.difference_update(point.key for point in stored)
        if isinstance(step, steps.Collect):
            self._ahead = {key for key in self._ahead if key[: len(step.key) + 1] != (*step.key, "log")}
            self._last_collection = (step, stored[0])
        if (hands := self._station.hands) and self._is_new_twin:
            for ask in self._deferred:
                if isinstance(ask, steps.Ask) and ask.cue:
                    self._mount_on_twin(ask.mount)
                    hands.follow_cue(ask.cue.name, ask.cue.details)
        self._trail.pass_over(self._deferred)
        self._deferred = []

    def _act_on_deferred(self) -> None:
        while self._deferred:
            step = self._deferred.pop(0)
            if isinstance(step, steps.StopPump):
                self.settler.stop_pump()
                continue
            self._trail.asked()
            try:
                self._prepare(step)
            except Skip:
                continue
            self._context.confirm(step.instruction, by_hand=step.by_hand)
            if (hands := self._station.hands) and step.cue:
                hands.follow_cue(step.cue.name, step.cue.details)

    def _prepare(self, step: steps.Step) -> None:
        self._context.check()
        self._context.sit_out_pause()
        if step.mount and step.mount != self._mounted:
            self._mount(step.mount)
        if step.set_point:
            self._vet(step.set_point)
            self._take_the_scripts_side(step.mount, step.set_point)
            self.settler.reach(step.set_point)
        else:
            if self._trail.jumped and self._trail.is_at_rest(step.mount):
                self.settler.stop_pump()
            self.settler.changed_s = self._station.now()

    def _vet(self, goal: steps.SetPoint) -> None:
        """On its stand-in values the dry run may have taken another branch, and never come to this set-point."""
        context, station = self._context, self._station
        check_set_point(station.config, goal)
        if "pump" not in context.plan.roles:
            context.controls.warnings.extend(secure(station, context.supervisor, ["pump"]))
            await_first_readings(station, ["pump"])
            context.plan.roles.add("pump")

    def _take_the_scripts_side(self, mount: steps.Mount | None, goal: steps.SetPoint) -> None:
        """A membrane or a gauge answers otherwise to a falling pressure than to a rising one."""
        if not self._trail.jumped:
            return
        self._trail.jumped = False
        before, held = self._trail.came_from(mount, goal), self.settler.held
        scripted, present = (each.value if each else 0.0 for each in (before, held))
        if present == goal.value or (present > goal.value) == (scripted > goal.value):
            return
        if before:
            self.settler.reach(before)
        else:
            self.settler.stop_pump()

    def _mount(self, mount: steps.Mount) -> None:
        context, is_change = self._context, (self._mounted or self._passed_mount) not in (None, mount)
        self.settler.stop_pump()
        context.show("mounting")
        context.controls.progress.specimen = mount.specimen
        # Without a person, the same specimen would be measured again under another name.
        prompt = Prompt(
            "by_hand" if is_change else "confirm", mount.instruction or _MOUNT.format(specimen=mount.specimen)
        )
        context.ask(prompt, meanwhile=self._redo_if_asked if is_change else None)
        self._mounted = mount
        self._mount_on_twin(mount)

    def _mount_on_twin(self, mount: steps.Mount | None) -> None:
        if (hands := self._station.hands) and mount and mount != self._twin_mounted:
            hands.mount(mount.specimen, mount.kind, mount.description)
            self._twin_mounted = mount

    def _refill_new_twin(self, step: steps.Keyed) -> None:
        if (hands := self._station.hands) and self._is_new_twin:
            self._mount_on_twin(step.mount)
            if self._last_collection and (goal := self._last_collection[0].set_point):
                point = self._last_collection[1]
                hands.refill_collectors(goal.role, point.value(goal.role) or goal.value, point.value("time") or 0.0)
        self._is_new_twin = False

    def _performed(self, step: steps.Keyed) -> list[Point]:
        context, began_s = self._context, round(self._station.now(), 3)
        if isinstance(step, steps.Keep):
            values = {name: Measurement(value, unit, "computed") for name, (value, unit) in step.values.items()}
            return [Point(step.key, values, step.labels, began_s, began_s)]
        self._refill_new_twin(step)
        self._prepare(step)
        if isinstance(step, steps.Collect):
            # Until it ends well, a collection leaves an unknown amount of water behind.
            previous, self._collected = self._collected, Point(step.key, {})
            points = Collection(context, step, self.settler).run(previous)
            self._collected = points[0]
            return points
        if isinstance(step, steps.Measure):
            return [measure(context, step, self.settler.changed_s)]
        began_s = round(self._station.now(), 3)
        values = {step.name: self._entered(step)} if isinstance(step, steps.Enter) else {}
        if isinstance(step, steps.Wait):
            context.show(str(step.why), began_s + step.duration_s)
            context.wait(step.duration_s)
        return [Point(step.key, values, step.labels, began_s, round(self._station.now(), 3))]

    def _entered(self, step: steps.Enter) -> Measurement:
        prompt = Prompt("number", step.question, step.unit, step.at_least, step.at_most)
        if (
            (hands := self._station.hands)
            and step.cue
            and (seen := hands.follow_cue(step.cue.name, step.cue.details)) is not None
        ):
            prompt.suggested[""] = seen
        self._context.show("asking")
        value = answer.value if (answer := self._context.ask(prompt)) else None
        return Measurement(value, step.unit, "typed", raw=value)

    def _parent(self, key: Key) -> Point | None:
        return next((self._points[key[:end]] for end in range(1, len(key)) if key[:end] in self._points), None)

    def _refuse_orphan(self, key: Key) -> None:
        if (parent := self._parent(key)) and parent.excluded is not None:
            raise Skip(Text(parent.excluded, parent.excluded))

    def _skipped(self, key: Key, labels: dict[str, object], skip: Skip) -> Point:
        # The engine's own reasons are on record already; a person's is their own plain text.
        if isinstance(skip.reason, str):
            self._context.deviation(_SKIPPED.format(point=self._context.point, reason=skip.reason), "skipped")
        now_s = round(self._station.now(), 3)
        return Point(key, {}, labels, now_s, now_s, excluded=str(skip.reason))

    def _redo_if_asked(self) -> None:
        """Redo only between collections, when no vessel is waiting to be read."""
        context, redone = self._context, False
        while context.controls.redos:
            key, reason = context.controls.redos.popleft()
            if point := self._parent(key) or self._points.get(key):
                context.journal.amend(Amendment("redo", point.key, context.operator_name, reason, timestamp()))
                redone = True
        if redone:
            raise Replay
