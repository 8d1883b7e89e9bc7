"""Runs a protocol on the simulated bench, through the real engine and drivers."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent, indent

import tomlkit

from bench.config.example import example_text
from bench.config.file import Config, load_config
from bench.engine.controls import Controls
from bench.engine.order import place_order
from bench.engine.prompts import simulated_operator
from bench.engine.run import start_run
from bench.engine.station import Simulation
from drivers.sim.twin import Twin
from protocols.record import Results, RunRecord

SMALL_BENCH = """
[buses.main]
port = "sim"
[instruments]
manometer = { model = "keller-30", bus = "main", address = 1 }
meter = { model = "l-mag", bus = "main", address = 2 }
drive = { model = "weg-cfw", bus = "main", address = 3 }
[roles]
pressure = "manometer.pressure"
flow = "meter.flow"
pump = "drive"
[safety]
max_pressure = "400 kPa"
"""


@dataclass
class Simulated:
    record: RunRecord
    results: Results
    twin: Twin
    config: Config
    controls: Controls


def _laid_over(base: dict, changes: dict) -> dict:
    both = {key for key in base.keys() & changes.keys() if isinstance(base[key], dict)}
    return base | changes | {key: _laid_over(base[key], changes[key]) for key in both}


def write_config(folder: Path, config: str = "", base: str | None = None) -> Config:
    """The example bench, or `base`, with `config` laid over it."""
    folder.mkdir(parents=True, exist_ok=True)
    document = _laid_over(tomllib.loads(example_text() if base is None else base), tomllib.loads(config))
    (folder / "config.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
    return load_config(folder / "config.toml")


def simulate(
    folder, protocol, settings=None, *, seed=1, config="", base=None, job=None, operator=simulated_operator, during=None
):
    """`during(station, controls)` runs alongside the test, in simulated time, from its start."""
    loaded = write_config(Path(folder), config, base)
    order = place_order(loaded, str(protocol), settings or {}, job, on_twin=True)
    controls = _Meddled(during)
    outcome = start_run(order, controls, operator, Simulation(seed))
    return Simulated(outcome.record, outcome.results, controls.station.twin, loaded, controls)


class _Meddled(Controls):
    def __init__(self, during):
        self._during = None
        super().__init__()
        self._during = during

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        if name == "run" and self._during:
            self.station.clock.spawn("meddler", lambda: self._during(self.station, self))


def wait_until(station, condition, step_s=0.1):
    while not condition():
        station.sleep(step_s)


def write_script(folder: Path, body: str) -> Path:
    """A lab's protocol with no parameters. Its body begins on line 8."""
    head = 'from protocols import *\n\nclass Test(Parameters): ...\n\n@protocol("own", "Own test")\n'
    path = folder / "own.py"
    path.write_text(f"{head}def run(rig: Rig, test: Test):\n{indent(dedent(body), '    ')}", encoding="utf-8")
    return path
