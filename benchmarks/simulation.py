"""How fast the twin runs, and the memory of a day-long run. Memory is read from /proc, so on Linux only."""

import tempfile
import time
from pathlib import Path

from bench.engine.controls import Controls
from bench.engine.station import Station
from tests.twin import SMALL_BENCH, simulate

HOURS = 24


def resident_mb() -> float:
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return int(status.partition("VmRSS:")[2].split()[0]) / 1024


def speed(name: str, base: str | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        simulate(folder, "nozzle-discharge", {"pressures": "50kPa,60kPa"}, base=base)
        began_s = time.perf_counter()
        run = simulate(folder, "nozzle-discharge", base=base)
        print(f"{name}: {run.record.bench_seconds / (time.perf_counter() - began_s):.0f} times real time")


def day() -> None:
    hourly_mb: list[float] = []

    def each_hour(station: Station, _: Controls) -> None:
        while True:
            station.sleep(3600)
            hourly_mb.append(resident_mb())

    settings = {"specimens": "2", "pressures": "100kPa", "duration": f"{HOURS} h", "standard": "iso-8026"}
    with tempfile.TemporaryDirectory() as folder:
        began_s = time.perf_counter()
        run = simulate(folder, "emitter-flow", settings, base=SMALL_BENCH, during=each_hour)
        times = run.record.bench_seconds / (time.perf_counter() - began_s)
        print(
            f"A {run.record.status} {HOURS} h run: {times:.0f} times real time; "
            f"{hourly_mb[0]:.1f} MB after 1 h, {hourly_mb[-1]:.1f} MB after {len(hourly_mb)} h, "
            f"at most {max(hourly_mb):.1f} MB; store {run.config.store_path.stat().st_size / 2**20:.0f} MB"
        )


if __name__ == "__main__":
    speed("Gauge, meter and drive", SMALL_BENCH)
    speed("The example bench, six instruments", None)
    day()
