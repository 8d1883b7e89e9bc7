"""Attends a run from the command line, and prints how it came out."""

import sys
from collections.abc import Callable
from contextlib import suppress

import typer

from bench.cli.invocation import DOES_NOT_CONFORM, FAILED, print_json, tell
from bench.cli.progress import RunDisplay
from bench.cli.questions import Questions
from bench.config.file import Config
from bench.display.rounding import clock_time
from bench.display.style import Style, printable
from bench.display.terminal import print_sections
from bench.engine.controls import Controls
from bench.engine.prompts import Operator, simulated_operator
from bench.engine.run import Outcome
from bench.engine.signals import stopping_on_signals
from bench.results import run_json, sections_of
from protocols.record import Results, RunRecord
from protocols.sections import Facts, Note, Section


def attend(config: Config, launch: Callable[[Controls, Operator], Outcome], *, on_twin: bool, yes: bool) -> Outcome:
    controls = Controls()
    display = RunDisplay(config, controls)
    operator = simulated_operator if on_twin and yes else Questions(display.say, config.units, yes=yes)
    with stopping_on_signals(controls.stop), display.showing():
        return launch(controls, operator)


def print_run(config: Config, record: RunRecord, results: Results) -> None:
    status = f"{record.status}: {record.reason}" if record.reason else record.status
    job = [(name.replace("_", " ").capitalize(), text) for name, text in vars(record.job).items() if text]
    facts = Facts(
        [("Status", status), ("Started", record.started), ("Bench time", clock_time(record.bench_seconds)), *job]
    )
    notes = [
        Note(event.text, warning=event.kind != "note")
        for event in record.events
        if event.kind in ("deviation", "trip", "note")
    ]
    heading = Section(f"{record.run}  {record.title}{'  SIMULATED' * record.simulated}", [facts, *notes])
    print_sections([heading, *sections_of(record, results)], Style("en", config.units))


def finish(config: Config, outcome: Outcome, *, as_json: bool) -> None:
    """Print the outcome, and exit with its status."""
    record = outcome.record
    # After a hang-up there is no terminal left to print to.
    with suppress(OSError):
        if as_json:
            print_json(run_json(record, outcome.results))
        else:
            print_run(config, record, outcome.results)
            sys.stdout.flush()
        for notice in [*outcome.notices, *(outcome.results["warnings"] if as_json else [])]:
            tell(printable(notice))
        if record.status != "completed":
            tell(printable(f"irribench: run {record.run} {record.status}. {record.reason}"))
            tell(f"Its finished points are stored, and `irribench resume {record.run}` goes on from there.")
    if record.status != "completed":
        raise typer.Exit(FAILED)
    if outcome.results["conforms"] is False:
        raise typer.Exit(DOES_NOT_CONFORM)
