"""The `irribench` command. Each module of `bench.cli.commands` adds its own with `register(app)`."""

import io
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Annotated

import typer

from analysis import InputError
from bench.cli import commands
from bench.cli.invocation import FAILED, Invocation, SimOption, tell
from bench.trouble import sentence
from drivers import DriverError

app = typer.Typer(
    help="Run an irrigation test bench. With no command, open the terminal UI.",
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback(invoke_without_command=True)
def _before_command(
    context: typer.Context,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The bench's config. [default: ./config.toml]")
    ] = None,
    sim: SimOption = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    if version:
        from bench.version import program_version

        print(f"irribench {program_version()}")
        raise typer.Exit
    context.obj = Invocation(config, sim)
    if context.invoked_subcommand is None:
        from bench.tui.launch import launch

        launch(config, simulated=sim)


for _module in iter_modules(commands.__path__):
    import_module(f"{commands.__name__}.{_module.name}").register(app)


def main(words: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page must not end a run over a "³".
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(words, prog_name="irribench")
    except (InputError, DriverError, OSError) as error:
        tell(f"irribench: {sentence(error)}")
        sys.exit(FAILED)
