"""`read` and `sim`."""

from pathlib import Path
from typing import Annotated

import typer

from bench.cli.invocation import FAILED, JsonOption, SimOption, WireLogOption, invocation, tell


def register(app: typer.Typer) -> None:
    app.command()(read)
    app.command()(sim)


def read(
    context: typer.Context,
    seconds: Annotated[float | None, typer.Option(min=0, help="[default: until Ctrl+C]")] = None,
    sim: SimOption = False,
    as_json: JsonOption = False,
    wire_log: WireLogOption = None,
) -> None:
    """Show live readings. It only reads, unless a run that died may have left the pump on."""
    from bench.cli.readings import print_readings

    config, on_twin = invocation(context).bench(sim=sim)
    if not print_readings(config, seconds, on_twin=on_twin, as_json=as_json, wire_log=wire_log):
        raise typer.Exit(FAILED)


def sim(
    context: typer.Context,
    write_config: Annotated[Path, typer.Option(metavar="FILE", help="A config that uses the served ports.")],
    seed: Annotated[int | None, typer.Option(help="Picks the twin's hidden values and its noise.")] = None,
    sockets: Annotated[bool, typer.Option("--sockets", help="Use loopback sockets, not pseudo-terminals.")] = False,
) -> None:
    """Serve the simulated bench on real ports, in real time, until stopped."""
    from bench.serving import serve_twin

    config = invocation(context).config(or_example=True)
    serve_twin(config, write_config, config.sim.seed if seed is None else seed, tell, sockets=sockets)
