"""How quickly the terminal UI starts and answers, and what it costs the bench. Needs pseudo-terminals.

The first two figures are taken from outside, on the real command's terminal. In the runs on real ports, the twin is
served by another process. `python -m benchmarks.screen start keys` runs only those parts.
"""

import asyncio
import fcntl
import os
import pty
import resource
import select
import struct
import subprocess
import sys
import termios
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from textual.widgets import DataTable

from bench.config.example import example_text
from bench.desk.attempt import Attempt
from bench.desk.desk import Desk
from bench.desk.workplace import find_workplace
from bench.engine.order import place_order
from bench.store.ledger import Entry, Ledger
from bench.tui.app import Irribench
from bench.tui.launch import tune_interpreter
from bench.tui.widgets.chart import Chart

COMMAND = [sys.executable, "-m", "bench"]
KEYS = {"F2": b"\x1bOQ", "F3": b"\x1bOR", "F4": b"\x1bOS", "F9": b"\x1b[20~", "Enter": b"\r"}
GAUGE, POLL_S, SPELL_S = "manometer.pressure", 0.2, 15.0
STORED_RUNS = 10_000
DAY = {"pressures": "80kPa:300kPa:20kPa", "repetitions": "24", "duration": "300 s"}
DAY_BENCH = """
buses.main.port = "sim"
instruments.manometer = { model = "keller-30", bus = "main", address = 1, rate = "2 Hz" }
instruments.meter = { model = "l-mag", bus = "main", address = 2, rate = "1 Hz" }
instruments.drive = { model = "weg-cfw", bus = "main", address = 3 }
roles = { pressure = "manometer.pressure", flow = "meter.flow", pump = "drive" }
safety.max_pressure = "400 kPa"
"""


class Terminal:
    def __init__(self, outer: int) -> None:
        self._outer = outer

    def seconds_until(self, text: str, keys: bytes = b"") -> float:
        began_s, shown = time.perf_counter(), b""
        os.write(self._outer, keys)
        while text.encode() not in shown:
            if not select.select([self._outer], [], [], 30)[0] or time.perf_counter() - began_s > 180:
                raise SystemExit(f"The screen never showed {text!r}.")
            shown += os.read(self._outer, 65536)
        return time.perf_counter() - began_s

    def rest(self, seconds: float) -> None:
        until_s = time.perf_counter() + seconds
        while (left_s := until_s - time.perf_counter()) > 0:
            if select.select([self._outer], [], [], left_s)[0]:
                os.read(self._outer, 65536)


@contextmanager
def on_terminal(config: Path) -> Iterator[Terminal]:
    outer, inner = pty.openpty()
    fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    words = [*COMMAND, "--config", str(config)]
    with subprocess.Popen(words, stdin=inner, stdout=inner, stderr=inner, start_new_session=True) as process:
        os.close(inner)
        try:
            yield Terminal(outer)
        finally:
            process.terminate()
            os.close(outer)


@contextmanager
def served(config: Path) -> Iterator[Path]:
    out = config.with_name("served.toml")
    words = [*COMMAND, "--config", str(config), "sim", "--write-config", str(out)]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            while not out.exists() and process.poll() is None:
                time.sleep(0.1)
            yield out
        finally:
            process.terminate()


def start(config: Path) -> None:
    firsts, lives = [], []
    for _ in range(5):
        began_s = time.perf_counter()
        with on_terminal(config) as terminal:
            terminal.seconds_until("Pressure (kPa)")
            firsts.append(time.perf_counter() - began_s)
            terminal.seconds_until("good")
            lives.append(time.perf_counter() - began_s)
    print(f"First screen: median {median(firsts):.2f} s, worst {max(firsts):.2f} s; readings by {median(lives):.2f} s")


def keys(config: Path) -> None:
    taken: dict[str, list[float]] = {}
    with served(config) as ports, on_terminal(ports) as terminal:
        terminal.seconds_until("good")
        terminal.seconds_until("13 points", KEYS["F3"])
        terminal.seconds_until("NEEDS YOU", KEYS["F9"])
        terminal.seconds_until("Exponent", KEYS["Enter"])
        for letter in "αβγδεζηθικλμ":
            for name, key, text in [
                ("open a dialog", b"t", "Add a note"),
                ("type a letter", letter.encode(), letter),
                ("close a dialog", KEYS["Enter"], "Redo"),
                ("turn to Bench", KEYS["F2"], "Pump and valves"),
                ("turn to Running", KEYS["F4"], "Exponent"),
            ]:
                terminal.rest(0.37)
                taken.setdefault(name, []).append(1000 * terminal.seconds_until(text, key))
    for name, times_ms in taken.items():
        print(f"Key during a run, {name}: median {median(times_ms):.0f} ms, worst {max(times_ms):.0f} ms")


def begin(desk: Desk, settings: dict[str, str]) -> Attempt:
    return desk.start(place_order(desk.config, "nozzle-discharge", settings, on_twin=desk.workplace.on_twin))


async def until(condition: Callable[[], object]) -> None:
    while not condition():
        await asyncio.sleep(0.005)


async def longest_gaps(desk: Desk) -> None:
    attempt, app = begin(desk, {"pressures": "2bar,3bar", "duration": "10 min"}), Irribench(desk)
    controls = attempt.controls

    def report(name: str) -> None:
        assert controls.station and not attempt.done, attempt.problem
        times_s, _ = controls.station.feed.good_since(GAUGE, controls.station.now() - SPELL_S)
        gap_s = max(later - earlier for earlier, later in pairwise(times_s))
        print(f"Longest gap between readings polled every {1000 * POLL_S:.0f} ms, {name}: {1000 * gap_s:.0f} ms")

    async with app.run_test(size=(160, 50)):
        await app.go("running")
        await until(lambda: controls.prompt)
        assert controls.prompt
        controls.prompt.confirm()
        await until(lambda: controls.progress.phase == "measuring")
        await asyncio.sleep(SPELL_S)
        report("screen at ease")
        until_s = time.perf_counter() + SPELL_S
        while time.perf_counter() < until_s:
            app.export_screenshot()
        report("screen drawing without a break")
        time.sleep(SPELL_S)
        report("screen frozen")


def gaps(config: Path) -> None:
    with served(config) as ports, Desk(find_workplace(ports, simulated=False)) as desk:
        asyncio.run(longest_gaps(desk))


async def watch_day(desk: Desk) -> None:
    attempt, app = begin(desk, DAY), Irribench(desk)
    attempt.unattended, progress = True, attempt.controls.progress
    async with app.run_test(size=(120, 34)) as pilot:
        await app.go("running")
        for share in (0.125, 0.25, 0.5, 0.75, 0.99):
            while not attempt.done and progress.points_done < share * max(progress.points_planned, 1):
                await asyncio.sleep(0.05)
            chart, times_ms = app.screen.query_one(Chart), []
            for turn in range(9):
                assert chart.plot
                began_s = time.thread_time()
                chart.show(replace(chart.plot, caption=str(turn)))
                await pilot.pause(0.05)
                times_ms.append(1000 * (time.thread_time() - began_s))
            peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
            assert attempt.controls.station
            print(
                f"After {attempt.controls.station.now() / 3600:4.1f} h and {progress.points_done} points: "
                f"peak memory {peak_mb:.0f} MB, plot drawn in {median(times_ms):.0f} ms of CPU"
            )


def day(config: Path) -> None:
    config.write_text(DAY_BENCH, encoding="utf-8")
    with Desk(find_workplace(config, simulated=True), speed=None) as desk:
        asyncio.run(watch_day(desk))


async def time_listing(desk: Desk) -> None:
    app = Irribench(desk)
    async with app.run_test(size=(120, 34)) as pilot:
        await until(lambda: desk.standby and not app.errands_under_way)
        began_s = time.perf_counter()
        await app.go("results")
        await until(lambda: app.screen.query_one(DataTable).row_count)
        await pilot.pause(0)
        print(f"{STORED_RUNS} stored runs listed in {time.perf_counter() - began_s:.2f} s")


def listing(config: Path) -> None:
    workplace = find_workplace(config, simulated=True)
    about = {"protocol": "nozzle-discharge", "title": "Nozzle", "evaluation": "nozzle", "simulated": True}
    with Ledger(workplace.config.store_path) as ledger, ledger.transaction():
        for number in range(1, STORED_RUNS + 1):
            job = {"operator": "Technician", "item": f"Nozzle {number}", "customer": f"Farm {number % 97}"}
            statuses = [Entry("status", f"S{number}", {"status": status}) for status in ("running", "completed")]
            ledger.append(Entry("run", f"S{number}", about | {"job": job}), *statuses)
    with Desk(workplace) as desk:
        asyncio.run(time_listing(desk))


def main() -> None:
    tune_interpreter()
    for part in (start, keys, gaps, day, listing):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with TemporaryDirectory() as folder:
                config = Path(folder, "config.toml")
                config.write_text(example_text(), encoding="utf-8")
                part(config)


if __name__ == "__main__":
    main()
