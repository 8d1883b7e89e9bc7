"""The twin on real ports, for other programs to talk to."""

import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path

import tomlkit

from analysis.errors import InputError
from bench.config.file import Config
from bench.engine.signals import stopping_on_signals
from bench.engine.simulation import build_twin
from bench.store.files import write_whole
from drivers.clock import RealClock
from drivers.saved_text import decode_text

_TICK_S = 0.05


def serve_twin(config: Config, out: Path, seed: int, tell: Callable[[str], None], *, sockets: bool) -> None:
    """Serve until a signal comes. `out` appears once the ports answer."""
    if out.exists() and not _is_served_config(out):
        raise InputError(
            f"{out} exists and was not written by `irribench sim`, so it was left alone. Name another file."
        )
    clock = RealClock()
    twin, network = build_twin(config, clock, seed)
    stops: list[str] = []
    with stopping_on_signals(lambda reason, _: stops.append(reason)):
        try:
            ports = network.serve(sockets=sockets)
            out.parent.mkdir(parents=True, exist_ok=True)
            write_whole(out, _served_config(config, ports).encode())
            for bus, port in ports.items():
                tell(f"SIMULATED bus {bus} is on {port}")
            tell(f"Use it with `irribench --config {out} …`. Ctrl+C ends it.")
            while not stops:
                clock.sleep_until(clock.now() + _TICK_S)
                with network.lock:
                    twin.catch_up()
        finally:
            network.close()


def _is_served_config(path: Path) -> bool:
    text = decode_text(path.read_bytes())
    try:
        return not text.strip() or tomllib.loads(text).get("sim", {}).get("served") is True
    except tomllib.TOMLDecodeError:
        return False


def _served_config(config: Config, ports: Mapping[str, str]) -> str:
    document = tomllib.loads(config.text)
    for bus, port in ports.items():
        document["buses"][bus]["port"] = port
    # The new file may stand in another folder.
    for table, key in [
        (document.get("lab", {}), "logo"),
        *((each, "model") for each in document.get("instruments", {}).values()),
    ]:
        if table.get(key) and (config.folder / table[key]).is_file():
            table[key] = str(config.folder / table[key])
    document["sim"] = {"served": True}
    return "# Written by `irribench sim`: these ports lead to the simulated bench.\n\n" + tomlkit.dumps(document)
