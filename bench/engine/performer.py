"""Carries out a script's steps on the bench, passing over those that are already stored."""

from bench.engine import steps
from bench.engine.collecting import Collection
from bench.engine.collectors import CollectorEntry
from bench.engine.context import Context
from bench.engine.controls import Skip
from bench.engine.measuring import measure
from bench.engine.prompts import Prompt
from bench.engine.settling import Settler
from bench.store.ledger import timestamp
from protocols.record import Amendment, Key, Measurement, Point, key_text
from protocols.wording import Text, Words

_MOUNT = Text("Mount {specimen}, then confirm.", "Monte {specimen} e confirme.")
_SKIPPED = Text("The point {key} was skipped: {reason}", "O ponto {key} foi pulado: {reason}")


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
        self._deferred: list[steps.Ask | steps.StopPump] = []
        self._last_collection: tuple[steps.Collect, Point] | None = None
        self._context.count_progress()

    def end_pass(self) -> None:
        self._act_on_deferred()
        self._redo_if_asked()

    def act(self, step: steps.Ask | steps.StopPump) -> None:
        # While stored points lie ahead, this may be an instruction that was followed long ago.
        self._deferred.append(step)
        if not self._ahead:
            self._act_on_deferred()

    def remark(self, kind: str, text: Words, code: str = "") -> None:
        self._context.journal.remark(kind, text, code=code)

    def perform(self, step: steps.Keyed) -> Point:
        if stored := self._points.get(step.key):
            self._pass_over(step, [stored])
            return stored
        if isinstance(step, steps.Measure) and not self._parent(step.key):
            self._redo_if_asked()
        self._act_on_deferred()
        self._context.begin_point(step.key)
        try:
            self._refuse_orphan(step.key)
            points = self._performed(step)
        except Skip as skip:
            points = [self._skipped(step.key, dict(step.labels), skip)]
        self._context.store(*points)
        self._context.controls.progress.key = None
        return points[0]

    def read_collectors(self, step: steps.ReadCollectors) -> list[Point]:
        keys = {step.key_of(collector): collector for collector in step.collectors}
        stored = [self._points[key] for key in keys if key in self._points]
        if stored:
            self._pass_over(step, stored)
        if len(stored) < len(keys):
            self._act_on_deferred()
            self._context.begin_point(step.key)
            try:
                self._refuse_orphan(next(iter(keys)))
                self._refill_new_twin(step)
                CollectorEntry(self._context, step).run()
            except Skip as skip:
                unread = [key for key in keys if key not in self._points]
                self._context.store(*(self._skipped(key, step.labels_of(keys[key]), skip, step.key) for key in unread))
            self._context.controls.progress.key = None
        return [self._points[key] for key in keys]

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
        self._deferred.clear()

    def _act_on_deferred(self) -> None:
        while self._deferred:
            step = self._deferred.pop(0)
            if isinstance(step, steps.StopPump):
                self.settler.stop_pump()
                continue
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
            self.settler.reach(step.set_point)
        else:
            self.settler.changed_s = self._station.now()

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

    def _skipped(self, key: Key, labels: dict[str, object], skip: Skip, told_as: Key | None = None) -> Point:
        # The engine's own reasons are on record already; a person's is their own plain text.
        if isinstance(skip.reason, str):
            self._context.deviation(_SKIPPED.format(key=key_text(told_as or key), reason=skip.reason), "skipped")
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
