"""Pressure control on unknown pumps, bench time against fixed waits, and the diverter's timing."""

import math
import tempfile
from pathlib import Path
from random import Random
from statistics import fmean, stdev

from bench.engine.controls import Controls
from bench.engine.station import Station
from tests.twin import SMALL_BENCH, simulate, wait_until

BENCHES, TRAYS = 60, 20
WEAKEST_KPA = 270.0
FIXED_SETTLE_S = FIXED_MEASURE_S = 30.0


def unknown_benches() -> None:
    """The pump's gain spans a factor of nine, and its lag 0.3 to 10 s. The four corners come first."""
    worst_hold = worst_overshoot = worst_cd = 0.0
    for seed in range(BENCHES):
        random = Random(seed)
        gain, lag = divmod(seed, 2) if seed < 4 else (random.random(), random.random())
        pump = f'sim.pump = {{ shutoff_pressure = "{WEAKEST_KPA * 9**gain} kPa", lag = "{0.3 * (10 / 0.3) ** lag} s" }}'
        overshoots, errors = [0.0], [0.0]

        def watch(
            station: Station, controls: Controls, overshoots: list[float] = overshoots, errors: list[float] = errors
        ) -> None:
            while station.twin:
                station.sleep(0.1)
                if goal := controls.progress.set_point:
                    overshoots.append(station.twin.around.pressure_kpa / goal.value - 1)
                    errors.extend([abs(overshoots[-1])] * (controls.progress.phase == "measuring"))

        with tempfile.TemporaryDirectory() as folder:
            run = simulate(folder, "nozzle-discharge", seed=seed, config=pump, base=SMALL_BENCH, during=watch)
        assert len(run.results["points"]) == 13, run.record.reason
        worst_hold, worst_overshoot = max(worst_hold, *errors), max(worst_overshoot, *overshoots)
        worst_cd = max(
            worst_cd, *(abs(point["cd"] / run.twin.specimens["N1"].cd - 1) for point in run.results["points"])
        )
    print(
        f"{BENCHES} benches, at worst: held within {worst_hold:.2%}, overshoot {worst_overshoot:.2%}, "
        f"a point's Cd off by {worst_cd:.2%}"
    )


def emitter_scatter() -> None:
    found, off = [], []
    for seed in range(TRAYS):
        settings = {"pressures": "100kPa", "standard": "iso-8026", "nominal_flow": "4 L/h", "duration": "3 min"}
        with tempfile.TemporaryDirectory() as folder:
            run = simulate(folder, "emitter-flow", settings, seed=seed, base=SMALL_BENCH)
        flows = list(run.twin.specimens["E1–E25"].flows_lph.values())
        found.append(run.results["cvf_pct"])
        off.append(abs(found[-1] - 100 * stdev(flows) / fmean(flows)))
    print(
        f"{TRAYS} trays of 25 from a batch with CVf 3 %: found {fmean(found):.2f} ± {stdev(found):.2f} % "
        f"(sampling alone gives ± {3 / math.sqrt(48):.2f}); at worst {max(off):.2f} points from the tray's own"
    )


def bench_time() -> None:
    with tempfile.TemporaryDirectory() as folder:
        quick = simulate(folder, "nozzle-discharge", base=SMALL_BENCH)
        script = Path(folder, "fixed.py")
        script.write_text(_FIXED_WAITS, encoding="utf-8")
        slow = simulate(folder, script, base=SMALL_BENCH)
    fixed_s = 13 * (FIXED_SETTLE_S + FIXED_MEASURE_S)
    print(
        f"13 pressures: {quick.record.bench_seconds:.0f} s, {quick.record.bench_seconds / fixed_s:.2f} of fixed waits "
        f"({fixed_s:.0f} s); Cd differs by {abs(quick.results['cd'] / slow.results['cd'] - 1):.3%}"
    )


_FIXED_WAITS = f"""
from protocols import Rig, protocol
from protocols.scripts.nozzle_discharge import NozzleTest

@protocol("fixed", "Fixed waits", evaluation="nozzle")
def run(rig: Rig, test: NozzleTest):
    rig.mount("N1", diameter_mm=4.0)
    for kpa in test.pressures_kpa:
        with rig.at_pressure(kpa, hold_s={FIXED_SETTLE_S}):
            rig.measure("pressure", "flow", duration_s={FIXED_MEASURE_S}, key=(kpa,), diameter_mm=4.0)
"""


def valve_timing() -> None:
    true_s: list[float] = []

    def stopwatch(station: Station, _: Controls) -> None:
        while twin := station.twin:
            wait_until(station, lambda: twin.collecting, step_s=0.001)
            opened_s = station.now()
            wait_until(station, lambda: not twin.collecting, step_s=0.001)
            true_s.append(station.now() - opened_s)

    settings = {
        "specimens": "1",
        "pressures": "100kPa",
        "repetitions": "30",
        "duration": "10 s",
        "standard": "iso-8026",
    }
    with tempfile.TemporaryDirectory() as folder:
        run = simulate(folder, "emitter-flow", settings, during=stopwatch)
    measured_s = [point.value("time") or 0.0 for point in run.record.points]
    late_s = max(abs(each - 10) for each in true_s)
    error_s = max(abs(measured - true) for measured, true in zip(measured_s, true_s, strict=True))
    print(
        f"30 collections of 10 s on a busy 9600-baud line: open time at worst {1000 * late_s:.0f} ms "
        f"from that asked for, and measured to {1000 * error_s:.0f} ms"
    )


if __name__ == "__main__":
    bench_time()
    valve_timing()
    emitter_scatter()
    unknown_benches()
