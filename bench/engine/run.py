"""Starts a run and sees it to its end."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bench.calibrations import log_run
from bench.config.file import Config
from bench.engine.context import Context
from bench.engine.controls import Controls
from bench.engine.journal import Journal, status_body
from bench.engine.order import Order
from bench.engine.playing import play
from bench.engine.preflight import await_first_readings, calibrated_channels, calibration_warnings, secure
from bench.engine.prompts import Operator
from bench.engine.station import Simulation, Station, open_station
from bench.engine.supervisor import Supervisor
from bench.results import results_of
from bench.store.codec import to_json
from bench.store.ledger import Entry, Ledger
from bench.store.locks import discard, holding
from bench.store.runs import load_run, next_run_id
from bench.version import program_version
from protocols.record import Results, RunRecord, Status


@dataclass(frozen=True)
class Outcome:
    """`notices` are what the calibration log has to say."""

    record: RunRecord
    results: Results
    notices: list[str]


def start_run(
    order: Order,
    controls: Controls,
    operator: Operator | None,
    simulation: Simulation | None,
    *,
    wire_log: Path | None = None,
) -> Outcome:
    """Run the test to its end. It raises only if the run cannot begin, and then no run is stored."""
    config = order.config
    with Ledger(config.store_path) as ledger:
        with supervised(config, controls, simulation, wire_log=wire_log) as (station, supervisor), ExitStack() as alive:
            station.roles.update(order.roles)
            controls.warnings.extend(secure(station, supervisor, sorted(order.plan.roles)))
            station.calibrate(calibrated_channels(station, ledger))
            warnings = calibration_warnings(order, station.channels, simulated=station.simulated)
            await_first_readings(station, sorted(order.plan.roles))
            controls.warnings.extend(warnings)
            with ledger.transaction():
                run = next_run_id(ledger, simulated=station.simulated)
                alive.enter_context(holding(config.store_path, run, f"Run {run} is already under way."))
                ledger.append(*_opening_entries(run, order, station, simulation))
            controls.run = run
            journal = Journal(ledger, run, station.feed, controls)
            context = Context(station, controls, supervisor, journal, operator, order.job.operator, order.plan)
            status, reason = play(context, order, simulation)
        return concluded(ledger, config, run, status, reason)


@contextmanager
def supervised(
    config: Config,
    controls: Controls,
    simulation: Simulation | None,
    *,
    start_s: float = 0.0,
    wire_log: Path | None = None,
) -> Iterator[tuple[Station, Supervisor]]:
    """The bench, polled and watched. It is made safe first of all, in case a dead program left the pump running."""
    with open_station(config, simulation, start_s=start_s, wire_log=wire_log) as station:
        supervisor = Supervisor(station, controls)
        station.hardware.start()
        supervisor.make_safe()
        controls.warnings.extend(station.identify())
        controls.station = station
        with supervisor.watching():
            yield station, supervisor


def concluded(ledger: Ledger, config: Config, run: str, status: Status, reason: str) -> Outcome:
    # If the disk is full, the store could not be told how the run ended.
    record = replace(load_run(ledger, run), status=status, reason=reason)
    if status == "completed":
        discard(config.store_path, run)
    results = results_of(record)
    return Outcome(record, results, log_run(ledger, config, record, results) if status == "completed" else [])


def instrument_settings(order: Order) -> dict[str, Any]:
    """The config of each instrument that has a role, less what may change without changing a reading."""
    used = {name.partition(".")[0] for names in order.roles.values() for name in names}
    used |= {name.partition(".")[0] for name in order.channels_used}
    config, settings = order.config, {}
    for name in sorted(used & config.instruments.keys()):
        instrument = config.instruments[name]
        settings[name] = instrument.model_dump(mode="json", exclude_defaults=True, exclude={"bus", "rate", "location"})
        if instrument.model.lower().endswith(".toml"):
            description = config.wiring.instruments[name].description
            settings[name]["model"] = description.model_dump(mode="json", exclude_defaults=True)
    return settings


def _opening_entries(run: str, order: Order, station: Station, simulation: Simulation | None) -> list[Entry]:
    config, script = order.config, order.found.script
    used = {name for names in order.roles.values() for name in names} | set(order.channels_used)
    start = {
        "protocol": script.name,
        "title": script.title,
        "evaluation": script.evaluation,
        "simulated": station.simulated,
        "seed": simulation.seed if simulation else None,
        "job": order.job,
        "version": program_version(),
    }
    setup = {
        "parameters": order.test.values(),
        "settings": order.settings,
        "limits": order.limits,
        "decision_rule": config.report.decision_rule,
        "site": config.site,
        "roles": order.roles,
        "channels": {name: channel for name, channel in station.channels.items() if name in used},
        "units": {name: channel.unit for name, channel in station.channels.items()},
        "instruments": instrument_settings(order),
        "script": order.found.text,
        # The paths and ports of the lab's machine stand under this one key, which reports leave out.
        "config": {"text": config.text, "script_origin": order.found.origin},
    }
    status = status_body("running", station.now())
    return [Entry("run", run, to_json(start)), Entry("setup", run, to_json(setup)), Entry("status", run, status)]
