"""Reading the collectors in turn. Each answer is stored the moment that it is given."""

from bench.engine.context import Context
from bench.engine.prompts import Answer, Prompt
from bench.engine.steps import ReadCollectors
from bench.engine.weighing import net_mass, try_weighing, weigh
from bench.store.ledger import timestamp
from protocols.record import Amendment, Measurement, Point
from protocols.rig import Collector
from protocols.wording import Text

_READ = {
    "volume": Text("Read the volume in each collector.", "Leia o volume de cada coletor."),
    "mass": Text("Weigh the water in each collector.", "Pese a água de cada coletor."),
}
_TARE = Text("Put an empty collector on the balance, then confirm.", "Ponha um coletor vazio na balança e confirme.")
_NEGATIVE_GRAMS = -0.5


class CollectorEntry:
    def __init__(self, context: Context, step: ReadCollectors) -> None:
        self._context, self._step, self._hands = context, step, context.station.hands
        self._by_label = {collector.label: collector for collector in step.collectors}
        self._tare: Measurement | None = None
        stored = ((each.label, context.journal.points.get(step.key_of(each))) for each in step.collectors)
        self._prompt = Prompt(
            "collectors",
            _READ[step.by],
            step.unit,
            at_least=0.0,
            collectors=step.collectors,
            weighable=step.by == "mass" and bool(context.station.automatic("balance")),
            entered={label: point.value(step.by) for label, point in stored if point},
            suggested={each.label: self._hands.read_catch(vars(each), step.unit) for each in step.collectors}
            if self._hands
            else {},
        )

    def run(self) -> None:
        context, prompt = self._context, self._prompt
        context.show("reading collectors")
        if prompt.weighable:
            context.confirm(_TARE, by_hand=True)
            if self._hands:
                self._hands.put_on_balance(None)
            self._tare = weigh(context)
        try:
            while answer := context.ask(prompt):
                if answer.action == "confirm" and not prompt.unanswered():
                    return
                if collector := self._by_label.get(answer.label):
                    self._take(answer, collector)
        finally:
            context.controls.prompt = None

    def _take(self, answer: Answer, collector: Collector) -> None:
        step = self._step
        if answer.action == "typed" or answer.action == "imported":
            self._store(collector, {step.by: Measurement(answer.value, step.unit, answer.action, raw=answer.value)})
        elif weighed := self._weighed(collector):
            self._store(collector, weighed)

    def _weighed(self, collector: Collector) -> dict[str, Measurement] | None:
        if self._hands:
            self._hands.put_on_balance(vars(collector))
        gross = try_weighing(self._context, 10.0) if self._tare else None
        if gross is None or self._tare is None:
            self._prompt.problem = f"The balance did not settle on {collector.label}. Weigh it again, or type its mass."
            return None
        values = net_mass(gross, self._tare)
        if (values["mass"].value or 0.0) < _NEGATIVE_GRAMS:
            self._prompt.problem = f"{collector.label} weighs less than an empty collector. Is it on the balance?"
            return None
        return values

    def _store(self, collector: Collector, values: dict[str, Measurement]) -> None:
        context, step = self._context, self._step
        key, new, now_s = step.key_of(collector), values[step.by].value, round(context.station.now(), 3)
        if (old := context.journal.points.get(key)) is None:
            context.store(Point(key, values, step.labels_of(collector), now_s, now_s))
        elif old.value(step.by) != new and old.excluded is None:
            reason = "Entered again during the run."
            context.journal.amend(
                Amendment(
                    "amend",
                    key,
                    context.operator_name,
                    reason,
                    timestamp(),
                    step.by,
                    old.value(step.by),
                    new,
                    step.unit,
                )
            )
        self._prompt.entered[collector.label], self._prompt.problem = new, ""
