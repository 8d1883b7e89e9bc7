"""The config that the day's work uses, or as much of it as can be saved."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import InputError
from bench.config.file import FILE_NAME, Config, find_config, parse_config
from bench.trouble import sentence
from drivers.saved_text import decode_text

_DATA_DIR = re.compile(r"""^\s*(data_dir\s*=\s*(?:"[^"\n]*"|'[^'\n]*'))""", re.MULTILINE)


@dataclass(frozen=True)
class Workplace:
    """With a `problem`, the config holds only the way to the store. An `offered` twin waits for a person's yes."""

    config: Config
    on_twin: bool
    problem: str = ""
    offered: bool = False

    @property
    def simulated(self) -> bool:
        return self.on_twin or self.config.sim.served

    def sound_config(self) -> Config:
        """The config, for work that needs more of it than the store."""
        if self.problem:
            raise InputError(f"{self.problem} Mend it, then start irribench again.")
        return self.config


def find_workplace(path: Path | None, *, simulated: bool) -> Workplace:
    try:
        config = find_config(path, or_example=True)
    except (InputError, OSError) as error:
        return Workplace(_store_alone(path or Path(FILE_NAME)), simulated, problem=sentence(error))
    return Workplace(config, simulated or config.has_sim_ports, offered=config.path is None and not simulated)


def _store_alone(path: Path) -> Config:
    """The file may not even be TOML, so the one line that matters is picked out of its text."""
    folder = path.resolve().parent
    with suppress(InputError, OSError):
        if line := _DATA_DIR.search(decode_text(path.read_bytes())):
            return parse_config(f"[lab]\n{line[1]}", folder)
    return parse_config("", folder)
