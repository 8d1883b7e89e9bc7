"""What every command shares: the options before it, the way it prints, and its exit status."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from bench.config.file import Config

FAILED, BAD_USAGE, DOES_NOT_CONFORM = 1, 2, 3

JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
YesOption = Annotated[bool, typer.Option("--yes", help="Confirm whatever needs only a confirmation.")]
WireLogOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Append every byte on the wire to this file.")]
SimOption = Annotated[bool, typer.Option("--sim", help="Use the simulated twin of the bench.")]


@dataclass(frozen=True)
class Invocation:
    """The options given before the command."""

    config_path: Path | None = None
    sim: bool = False

    def config(self, *, or_example: bool = False) -> "Config":
        """The bench's config. With `or_example`, the simulated bench stands in where the folder has none."""
        from bench.config.file import find_config

        return find_config(self.config_path, or_example=or_example or self.sim)

    def bench(self, *, sim: bool) -> "tuple[Config, bool]":
        """The config of a bench that is to be opened, and whether its twin is meant."""
        from bench.config.file import FILE_NAME, load_config

        sim = sim or self.sim
        config = self.config(or_example=True) if sim else load_config(self.config_path or Path(FILE_NAME))
        return config, sim or config.has_sim_ports


def invocation(context: typer.Context) -> Invocation:
    given: Invocation = context.find_root().obj or Invocation()
    return given


def print_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False), flush=True)


def tell(message: str) -> None:
    """Progress and warnings go to standard error, as plain text."""
    print(message, file=sys.stderr, flush=True)
