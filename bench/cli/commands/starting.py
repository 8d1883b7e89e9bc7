"""`init` and `demo`."""

from pathlib import Path
from typing import Annotated

import typer

from analysis import InputError
from bench.cli.invocation import JsonOption, tell

_DEMO_SPEED = 20.0


def register(app: typer.Typer) -> None:
    app.command()(init)
    app.command()(demo)


def init(folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path()) -> None:
    """Set up a bench folder, with the simulated bench as its config."""
    from bench.config.example import example_text

    path = folder / "config.toml"
    if path.exists():
        raise InputError(f"{path} exists already, and was left as it is. Name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text(example_text(), encoding="utf-8")
    print(
        f"Wrote {path}. It describes the simulated bench: edit its ports and instruments, then run `irribench check`."
    )


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the report and the store go.")] = Path(
        "irribench-demo"
    ),
    as_json: JsonOption = False,
) -> None:
    """Run a nozzle test on the simulated bench, and write its PDF."""
    from bench.cli.attending import attend, finish
    from bench.config.example import example_text
    from bench.config.file import parse_config
    from bench.engine.order import place_order
    from bench.engine.run import start_run
    from bench.engine.station import Simulation
    from bench.reports.draft import write_report
    from bench.store.ledger import Ledger
    from bench.tui.launch import has_terminal, watch_demo
    from protocols.record import Job

    out.mkdir(parents=True, exist_ok=True)
    config = parse_config(example_text(), out.resolve())
    order = place_order(config, "nozzle-discharge", {"diameter": "4 mm"}, Job(item="4 mm pivot nozzle"), on_twin=True)
    if not as_json and has_terminal():
        outcome = watch_demo(order, Simulation(config.sim.seed, _DEMO_SPEED))
    else:
        simulation = Simulation(config.sim.seed)
        outcome = attend(
            config, lambda controls, person: start_run(order, controls, person, simulation), on_twin=True, yes=True
        )
    report = out / f"nozzle-{outcome.record.run}.pdf"
    with Ledger(config.store_path) as ledger:
        write_report(config, ledger, outcome.record.run, report)
    try:
        finish(config, outcome, as_json=as_json)
    finally:
        (tell if as_json else print)(f"The report is {report}")
