"""Plays a script to its end, and leaves the bench safe whatever that end is."""

from contextlib import suppress

from analysis.errors import InputError
from bench.catalogue import script_failure
from bench.engine.context import Context
from bench.engine.controls import Halt, Trip
from bench.engine.order import Order
from bench.engine.performer import Performer, Replay
from bench.engine.prompts import Prompt
from bench.engine.script_rig import ScriptRig
from bench.engine.station import Simulation
from bench.store.ledger import StoreError
from protocols.record import Status
from protocols.wording import Text

_FLUSH_S = 0.2
_UNPACED_SPEED = 100.0
_RECONNECT_S = 30.0
_RESTART = Text(
    "{reason} The bench is safe. Restart the pump and go on?",
    "{reason} A bancada está segura. Religar a bomba e continuar?",
)
_RESTART_UNSURE = Text(
    "{reason} THE PUMP MAY STILL BE RUNNING: stop it by hand. Go on once all is well?",
    "{reason} A BOMBA PODE ESTAR LIGADA: pare-a à mão. Continuar após o reparo?",
)
_RESTARTED = Text("The run went on after a stop: {reason}", "O ensaio continuou após uma parada: {reason}")
_SAFE = Text(
    "The bench was made safe, and this was read back.",
    "A bancada foi posta em estado seguro, com confirmação por leitura.",
)
_UNSAFE = Text("{detail}", "Não se confirmou o estado seguro de {actuator}. {detail}")
_NOT_REDONE = Text(
    "The point {point} was to be redone, but the run ended first: {reason}",
    "O ponto {point} seria refeito, mas o ensaio terminou antes: {reason}",
)
_NOTHING = Text("No point could be measured.", "Nenhum ponto pôde ser medido.")


def play(context: Context, order: Order, simulation: Simulation | None, *, resumed: bool = False) -> tuple[Status, str]:
    """The run's final status and its reason."""
    station, journal = context.station, context.journal
    ending = station.clock.flag()
    speed = 1.0 if simulation is None else simulation.speed or _UNPACED_SPEED

    def record_readings() -> None:
        try:
            while not ending.wait(_FLUSH_S * speed):
                journal.flush()
        except Exception as error:
            context.controls.stop(str(error), "interrupted")

    station.feed.listeners.append(journal.take)
    recorded = station.clock.spawn("recorder", record_readings)
    status: Status = "interrupted"
    reason = "The program was ended."
    try:
        status, reason = _outcome(context, order, resumed)
    finally:
        _leave_safe(context)
        _record_unserved_redos(context)
        ending.set()
        recorded.wait(30)
        station.feed.listeners.remove(journal.take)
        try:
            journal.status(status, reason)
        except StoreError as error:
            status, reason = "interrupted", str(error)
    return status, reason


def _outcome(context: Context, order: Order, resumed: bool) -> tuple[Status, str]:
    try:
        _play_through(context, order, resumed)
    except Halt as halt:
        return halt.status, str(halt.reason)
    except KeyboardInterrupt:
        return "aborted", "Stopped by Ctrl+C."
    except StoreError as error:
        return "interrupted", str(error)
    except InputError as error:
        return "failed", str(error)
    except (Exception, SystemExit) as error:
        return "failed", script_failure(error, order.found.script.procedure.__code__.co_filename)
    points = context.journal.points.values()
    if any(point.excluded for point in points) and not any(point.values and not point.excluded for point in points):
        return "failed", f"{_NOTHING} {next(point.excluded for point in points if point.excluded)}"
    return "completed", ""


def _play_through(context: Context, order: Order, resumed: bool) -> None:
    performer = Performer(context, resumed=resumed)
    while True:
        performer.begin_pass()
        try:
            rig = ScriptRig(performer, order.config, context.station.channels, order.limits)
            order.found.script.procedure(rig, order.test)
            performer.end_pass()
            return
        except Replay:
            continue
        except Trip as trip:
            _recover(context, trip)
            performer.settler.forget()


def _recover(context: Context, trip: Trip) -> None:
    """Make the bench safe, and return only when a person has asked to go on."""
    station, supervisor, controls = context.station, context.supervisor, context.controls
    safe = all(state.confirmed for state in supervisor.make_safe())
    if hands := station.hands:
        hands.divert(False)
    context.show("stopped")
    context.journal.event("trip", trip.reason, code=trip.code)
    began_s = station.now()
    while station.hardware.lost_buses() and station.now() - began_s < _RECONNECT_S and not controls.halt:
        station.sleep(0.1)
    safe = (safe or all(state.confirmed for state in supervisor.make_safe())) and not _is_pumped_by_hand(context)
    try:
        context.ask(Prompt("restart", (_RESTART if safe else _RESTART_UNSURE).format(reason=trip.reason)))
    except Halt:
        raise Halt(trip.status, trip.reason) from None
    context.journal.remark("deviation", _RESTARTED.format(reason=trip.reason), code="break")
    supervisor.rearm()


def _record_unserved_redos(context: Context) -> None:
    """The technician's doubt must outlive the run, or the point would stand as good."""
    with suppress(StoreError):
        for key, reason in tuple(context.controls.redos):
            if point := context.journal.points.get(key):
                text = _NOT_REDONE.format(point=context.title(key, point.labels), reason=reason)
                context.journal.remark("deviation", text, key=key, code="not-redone")


def _is_pumped_by_hand(context: Context) -> bool:
    return context.supervisor.pump.actuator is None and "pump" in context.plan.roles


def _leave_safe(context: Context) -> None:
    station = context.station
    if _is_pumped_by_hand(context):
        context.controls.warnings.append("Stop the pump by hand now.")
    context.show("ended")
    context.controls.prompt = context.controls.progress.set_point = None
    states = context.supervisor.make_safe()
    doubts = [_UNSAFE.format(actuator=state.actuator, detail=state.detail) for state in states if not state.confirmed]
    context.controls.warnings.extend(map(str, doubts))
    if hands := station.hands:
        hands.stop_pump()
    with suppress(StoreError):
        for text in doubts or [_SAFE] * bool(states):
            context.journal.event("safe-state", text, code="unconfirmed" if doubts else "confirmed")
