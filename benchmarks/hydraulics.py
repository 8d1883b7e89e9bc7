"""Time laterals against EPANET, and a large nozzle study: `python -m benchmarks.hydraulics`."""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import chdir
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from analysis.friction import SMOOTH_PIPE_ROUGHNESS_MM, pipe_law
from analysis.lateral import Lateral, solve_from_end, solve_from_inlet
from bench.tools.running import run_tool
from benchmarks.epanet import open_network, pressures_and_flow, solve_network, write_network

INLET_HEAD_M = 20.0


def best_ms(work: Callable[[], object], tries: int = 7) -> float:
    times = []
    for _ in range(tries):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * min(times)


def drip_line(emitters: int) -> Lateral:
    """Drippers of 1 L/h, 0.3 m apart. The bore grows with the count, so that every line loses about as much."""
    bore_mm = 20.8 * (emitters / 1000) ** 0.58
    return Lateral(0.35, 0.46, bore_mm, 0.3, pipe_law(bore_mm), 1.0034e-6)


def epanet_ms(emitters: int) -> tuple[float, float, float]:
    """Its solver alone; its toolkit, from the input file to the pressures; and wntr's simulator on a loaded model."""
    import wntr

    path = Path("line.inp")
    write_network(path, drip_line(emitters), emitters, INLET_HEAD_M, SMOOTH_PIPE_ROUGHNESS_MM)
    solver_ms = []

    def through_the_toolkit() -> None:
        epanet = open_network(path)
        solver_ms.append(best_ms(partial(solve_network, epanet), tries=1))
        pressures_and_flow(epanet, emitters)

    toolkit_ms = best_ms(through_the_toolkit)
    simulator = wntr.sim.EpanetSimulator(wntr.network.WaterNetworkModel(str(path)))
    return min(solver_ms), toolkit_ms, best_ms(simulator.run_sim, tries=2)


def laterals() -> None:
    print("emitters  from end  from inlet  µs an emitter | EPANET: solver  toolkit     wntr   (ms)")
    for emitters in (100, 1000, 3000, 10_000):
        line = drip_line(emitters)
        end_head_m = solve_from_inlet(line, emitters, INLET_HEAD_M).head_m[-1]
        from_end = best_ms(partial(solve_from_end, line, emitters, end_head_m))
        from_inlet = best_ms(partial(solve_from_inlet, line, emitters, INLET_HEAD_M))
        theirs = "{:14.2f} {:8.2f} {:8.1f}".format(*epanet_ms(emitters))
        print(f"{emitters:8} {from_end:9.2f} {from_inlet:11.2f} {1000 * from_inlet / emitters:14.1f} | {theirs}")


def write_study(path: Path) -> None:
    """Three makers, 41 sizes of each and three specimens of each size, at 6 to 30 psi."""
    random, lines = Random(1), ["maker,nozzle,nominal_mm,diameter_mm,pressure_psi,flow_lph"]
    for number in range(369):
        nominal_mm = 1.8 + 0.2 * (number // 3 % 41)
        bore_mm = nominal_mm * random.gauss(1, 0.005)
        for step_psi in range(6, 31, 2):
            psi = step_psi * random.gauss(1, 0.003)
            cd = (-0.002 * bore_mm**2 + 0.024 * bore_mm + 0.86 + 0.001 * psi) * random.gauss(1, 0.004)
            flow_lph = cd * 0.9 * math.pi * bore_mm**2 * math.sqrt(2 * 6.907 * psi)
            lines.append(f"{'ABC'[number // 123]},N{number},{nominal_mm:.1f},{bore_mm:.3f},{psi:.2f},{flow_lph:.1f}")
    path.write_text("\n".join(lines), encoding="utf-8")


def nozzle_study() -> None:
    write_study(path := Path("study.csv"))
    inside_ms = best_ms(partial(run_tool, "analyze", "nozzles", {}, file=path), tries=3)
    command = [sys.executable, "-m", "bench", "analyze", "nozzles", str(path), "--json"]
    whole_ms = best_ms(partial(subprocess.run, command, check=True, capture_output=True), tries=3)
    print(f"369 nozzles × 13 pressures: {inside_ms / 1000:.2f} s in process; {whole_ms / 1000:.2f} s as a command")


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        laterals()
        nozzle_study()
