"""Live readings on standard output."""

import math
import sys
from collections import deque
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

from rich.live import Live
from rich.text import Text

from bench.cli.invocation import print_json, tell
from bench.config.file import Config
from bench.display.style import Style, printable
from bench.engine.preflight import calibrated_channels, stop_orphaned_pump
from bench.engine.signals import stopping_on_signals
from bench.engine.station import Simulation, Station, open_station
from bench.store.ledger import Ledger, timestamp
from bench.store.readings import Sample
from protocols.sections import Value

_TICK_S, _PLAIN_EVERY_TICKS = 0.1, 10


def print_readings(
    config: Config, seconds: float | None, *, on_twin: bool, as_json: bool, wire_log: Path | None
) -> bool:
    """Whether any instrument gave a good reading."""
    stops: list[str] = []
    samples: deque[Sample] = deque()
    simulation = Simulation(config.sim.seed, speed=1.0) if on_twin else None
    with stopping_on_signals(lambda reason, _: stops.append(reason)), ExitStack() as stack:
        station = stack.enter_context(open_station(config, simulation, wire_log=wire_log))
        if config.store_path.exists():
            station.identify()
            with Ledger(config.store_path) as ledger:
                station.calibrate(calibrated_channels(station, ledger))
                if not on_twin and (notice := stop_orphaned_pump(station, ledger)):
                    tell(printable(notice))
        if as_json:
            station.feed.listeners.append(samples.append)
        live = stack.enter_context(Live(auto_refresh=False)) if sys.stdout.isatty() and not as_json else None
        station.hardware.start()
        ends_s, ticks = station.now() + (math.inf if seconds is None else seconds), 0
        while not stops and station.now() < ends_s and station.hardware.failure is None:
            station.sleep(_TICK_S)
            ticks += 1
            while samples:
                _print_sample(station, samples.popleft())
            if live:
                live.update(Text(_table(station)), refresh=True)
            elif not as_json and (ticks % _PLAIN_EVERY_TICKS == 0 or station.now() >= ends_s):
                print(_table(station), end="\n\n", flush=True)
    silent = [name for name in config.wiring.channels if station.feed.last_good(name) is None]
    for why in dict.fromkeys(filter(None, map(station.feed.details.get, silent))):
        tell(printable(why))
    if failure := station.hardware.failure:
        tell(f"irribench: reading failed: {failure!r}")
    return len(silent) < len(config.wiring.channels) and failure is None


def _print_sample(station: Station, sample: Sample) -> None:
    time = station.clock.utc() - timedelta(seconds=station.now() - sample.time_s)
    print_json(
        {
            "time": timestamp(time),
            "channel": sample.channel,
            "value": sample.value,
            "raw": sample.raw,
            "unit": station.channels[sample.channel].unit,
            "quality": sample.quality,
            "simulated": station.simulated,
        }
    )


def _table(station: Station) -> str:
    style = Style("en", station.config.units)
    lines = ["SIMULATED"] * station.simulated
    for name, info in station.config.wiring.channels.items():
        value, quality, _ = station.live(name)
        shown = Value(value, info.unit, decimals=0) if info.quantity == "state" else Value(value, info.unit, digits=5)
        lines.append(f"{name:<28}{style.cell(shown):>16}  {quality.replace('_', ' ')}")
    return "\n".join(lines)
