"""Takes up a run that was cut short."""

from pathlib import Path
from typing import Any

from analysis.errors import InputError
from bench.catalogue import find_script
from bench.config.file import Config
from bench.engine.context import Context
from bench.engine.controls import Controls, Halt
from bench.engine.journal import Journal
from bench.engine.order import Order, planned
from bench.engine.playing import play
from bench.engine.preflight import await_first_readings, calibrated_channels, calibration_warnings, secure
from bench.engine.prompts import Operator
from bench.engine.run import Outcome, concluded, instrument_settings, supervised
from bench.engine.standing import state_doubt
from bench.engine.station import Simulation, Station
from bench.store.ledger import Ledger
from bench.store.locks import holding
from bench.store.readings import last_reading_s
from bench.store.runs import load_run
from protocols.record import Channel, RunRecord
from protocols.wording import Text

_GO_ON = Text(
    "Run {run} keeps its finished points ({points}). Is the bench as it was, and may the pump start?",
    "O ensaio {run} mantém os pontos concluídos ({points}). A bancada está como antes e a bomba pode partir?",
)
_BREAK = Text(
    "The run was cut short, and resumed on {date:%Y-%m-%d at %H:%M} UTC. Points kept: {points}.",
    "O ensaio foi interrompido e retomado em {date:%Y-%m-%d às %H:%M} UTC. Pontos mantidos: {points}.",
)


def resume_run(
    config: Config,
    run: str,
    controls: Controls,
    operator: Operator | None,
    *,
    speed: float | None = None,
    wire_log: Path | None = None,
) -> Outcome:
    """Make the bench safe, keep every finished point, and redo the interrupted one. `speed` is the twin's."""
    with Ledger(config.store_path, create=False) as ledger:
        run = load_run(ledger, run).run
        with holding(config.store_path, run, f"Run {run} is still running in another irribench."):
            record, setup = load_run(ledger, run), ledger.records(["setup"], run)[0].body
            if record.status == "completed":
                raise InputError(f"Run {run} is complete, so there is nothing to resume.")
            simulation = None if record.seed is None else Simulation(record.seed, speed)
            start_s = max(record.bench_seconds, last_reading_s(ledger, run)) + 0.001
            with supervised(config, controls, simulation, start_s=start_s, wire_log=wire_log) as (station, supervisor):
                order = _same_order(config, record, setup)
                station.roles.update(order.roles)
                controls.warnings.extend(secure(station, supervisor, sorted(order.plan.roles)))
                today = calibrated_channels(station, ledger)
                controls.warnings.extend(calibration_warnings(order, today, simulated=station.simulated))
                await_first_readings(station, sorted(order.plan.roles))
                _refuse_changed_bench(record, setup, order, station)
                station.calibrate(record.channels)
                controls.run = run
                journal = Journal(ledger, run, station.feed, controls, record.points, record.events)
                context = Context(station, controls, supervisor, journal, operator, record.job.operator, order.plan)
                _confirm_and_record_break(context, order, today)
                status, reason = play(context, order, simulation, resumed=True)
        return concluded(ledger, config, run, status, reason)


def _same_order(config: Config, record: RunRecord, setup: dict[str, Any]) -> Order:
    found = find_script(setup["config"]["script_origin"], config.folder)
    if found.text != setup["script"]:
        raise InputError(
            f"The script of {record.protocol} has changed since run {record.run} began, so the run cannot go on. "
            "Put the old script back, or start a new run; the finished points stay in the store."
        )
    test = found.script.parameters.from_values(record.parameters)
    return planned(config, found, test, record.settings, record.job, record.limits, on_twin=record.seed is not None)


def _refuse_changed_bench(record: RunRecord, setup: dict[str, Any], order: Order, station: Station) -> None:
    settings = instrument_settings(order)
    changes = [
        f"roles.{role}" for role in {*record.roles, *order.roles} if record.roles.get(role) != order.roles.get(role)
    ]
    changes += [f"instruments.{name}" for name, old in setup["instruments"].items() if settings.get(name) != old]
    changes += [
        f"the serial number of {name}"
        for name, old in record.channels.items()
        if name in station.channels and station.channels[name].serial != old.serial
    ]
    changes += ["[site]"] * (order.config.site != record.site) + ["sim.served"] * (
        station.simulated != record.simulated
    )
    if changes:
        raise InputError(
            f"The instruments have changed since run {record.run} began ({', '.join(sorted(changes))}), so the run "
            "cannot go on. Put the bench back as it was, or start a new run; the finished points stay in the store."
        )


def _confirm_and_record_break(context: Context, order: Order, today: dict[str, Channel]) -> None:
    journal, points = context.journal, len(context.journal.points)
    try:
        context.confirm(_GO_ON.format(run=context.controls.run, points=points))
    except Halt as halt:
        raise InputError(f"The run was not resumed. {halt.reason}") from None
    journal.status("running")
    journal.event("deviation", _BREAK.format(points=points, date=context.station.clock.utc()), code="break")
    # The run keeps its corrections, but a calibration that has lapsed since then must show.
    for name in set(order.channels_used) - order.plan.calibrating:
        if doubt := state_doubt(today[name]):
            journal.remark("deviation", doubt, code="calibration")
