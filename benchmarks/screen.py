"""How quickly the terminal UI starts and answers, and what it costs the bench. Needs pseudo-terminals.

The start, the keys and the listing are timed from outside, on the real command's terminal. In the runs on real
ports, the twin is served by another process.
`python -m benchmarks.screen start keys` runs only those parts.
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

from bench.config.example import example_text
from bench.desk.attempt import Attempt
from bench.desk.desk import Desk
from bench.desk.workplace import find_workplace
from bench.engine.order import place_order
from bench.store.ledger import Entry, Ledger
from bench.tui.app import Irribench
from bench.tui.launch import tune_interpreter
from bench.tui.widgets.chart import Chart
from bench.tui.widgets.top_bar import PLACES

COMMAND = [sys.executable, "-m", "bench"]
KEYS = {"F1": "\x1bOP", "F2": "\x1bOQ", "F3": "\x1bOR", "F4": "\x1bOS", "F5": "\x1b[15~", "F6": "\x1b[17~"}
KEYS |= {"F7": "\x1b[18~", "F9": "\x1b[20~", "Enter": "\r", "Ctrl+P": "\x10"}
# What a key does, and the text that shows when it has. No round is left out, so each first visit counts.
ROUND = [
    ("open a dialog", "t", "Add a note"),
    ("type a letter", "λ", "λ"),
    ("close a dialog", "Enter", "Redo"),
    ("turn to Bench", "F2", "Pump and valves"),
    ("turn to Results", "F5", "Search by item"),
    ("turn to New test", "F3", "Operator"),
    ("turn to Calibrations", "F6", "Serial"),
    ("turn to Tools", "F7", "Analyse a file"),
    ("turn to Running", "F4", "Exponent"),
    ("open the palette", "Ctrl+P", "Go to Bench"),
    ("pause from the palette", "Enter", "Go on"),
    ("go on", "p", "Pause"),
]
ROUNDS, WINDOWS = 12, [(80, 24), (160, 50)]
GAUGE, POLL_S, SPELL_S = "manometer.pressure", 0.2, 15.0
STORED_RUNS = 10_000
# The twin takes most of the time, so its instruments are polled slowly. The screen still follows every point.
DAY = {"pressures": "80kPa:300kPa:20kPa", "repetitions": "24", "duration": "300 s"}
DAY_BENCH = """
buses.main.port = "sim"
instruments.manometer = { model = "keller-30", bus = "main", address = 1, rate = "1 Hz" }
instruments.meter = { model = "l-mag", bus = "main", address = 2, rate = "0.2 Hz" }
instruments.drive = { model = "weg-cfw", bus = "main", address = 3, rate = "0.5 Hz" }
roles = { pressure = "manometer.pressure", flow = "meter.flow", pump = "drive" }
safety.max_pressure = "400 kPa"
"""


class Terminal:
    def __init__(self, outer: int) -> None:
        self._outer = outer

    def seconds_until(self, text: str, key: str = "") -> float:
        began_s, shown = time.perf_counter(), b""
        os.write(self._outer, KEYS.get(key, key).encode())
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
def on_terminal(config: Path, columns: int = 80, rows: int = 24) -> Iterator[Terminal]:
    outer, inner = pty.openpty()
    fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))
    words = [*COMMAND, "--config", str(config)]
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with subprocess.Popen(words, stdin=inner, stdout=inner, stderr=inner, env=usual, start_new_session=True) as process:
        os.close(inner)
        try:
            yield Terminal(outer)
        finally:
            process.terminate()
            os.close(outer)


@contextmanager
def served(config: Path) -> Iterator[Path]:
    out = config.with_name("served.toml")
    out.unlink(missing_ok=True)
    words = [*COMMAND, "--config", str(config), "sim", "--write-config", str(out)]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            while not out.exists() and process.poll() is None:
                time.sleep(0.1)
            yield out
        finally:
            process.terminate()


def start(config: Path) -> None:
    """A first start, which is not counted, compiles the program as an installer does."""
    firsts, lives = [], []
    with on_terminal(config) as terminal:
        terminal.seconds_until("good")
        terminal.rest(5)
    for _ in range(5):
        began_s = time.perf_counter()
        with on_terminal(config) as terminal:
            terminal.seconds_until("Pressure (kPa)")
            firsts.append(time.perf_counter() - began_s)
            terminal.seconds_until("good")
            lives.append(time.perf_counter() - began_s)
    print(f"First screen: median {median(firsts):.2f} s, worst {max(firsts):.2f} s; readings by {median(lives):.2f} s")


def time_keys(terminal: Terminal) -> dict[str, list[float]]:
    terminal.seconds_until("good")
    terminal.seconds_until("13 points", "F3")
    terminal.seconds_until("NEEDS YOU", "F9")
    terminal.seconds_until("Exponent", "Enter")
    taken: dict[str, list[float]] = {}
    for name, key, text in ROUND * ROUNDS:
        terminal.rest(0.37)
        taken.setdefault(name, []).append(1000 * terminal.seconds_until(text, key))
    return taken


def keys(config: Path) -> None:
    for columns, rows in WINDOWS:
        with served(config) as ports, on_terminal(ports, columns, rows) as terminal:
            taken = time_keys(terminal)
        for name, times_ms in taken.items():
            print(
                f"During a run at {columns}×{rows}, {name}: median {median(times_ms):.0f}, worst {max(times_ms):.0f} ms"
            )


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


def plot_time_ms(chart: Chart) -> float:
    assert chart.plot
    began_s = time.thread_time()
    chart.show(replace(chart.plot, caption=str(began_s)))
    chart.render_lines(chart.outer_size.region)
    return 1000 * (time.thread_time() - began_s)


async def watch_day(desk: Desk) -> None:
    """Every hour the technician looks at each page, and opens a dialog."""
    attempt, app = begin(desk, DAY), Irribench(desk, warms_up=True)
    attempt.unattended, controls = True, attempt.controls
    async with app.run_test(size=(120, 34)):
        for hour in range(1, 25):
            for place in PLACES:
                await app.go(place.mode)
                await asyncio.sleep(0.05)
            page = await app.go("running")
            await page.run_action("note")
            await asyncio.sleep(0.1)
            await app.pop_screen()
            while controls.station is None or controls.station.now() < 3600 * hour:
                assert not attempt.done, attempt.problem or "The run ended before the day did."
                await asyncio.sleep(0.05)
            if hour % 3 == 0:
                plot_ms = median(plot_time_ms(page.query_one(Chart)) for _ in range(9))
                peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
                points = controls.progress.points_done
                print(f"After {hour} h and {points} points: peak memory {peak:.0f} MB, plot {plot_ms:.1f} ms of CPU")


def day(config: Path) -> None:
    config.write_text(DAY_BENCH, encoding="utf-8")
    with Desk(find_workplace(config, simulated=True), speed=None) as desk:
        asyncio.run(watch_day(desk))


def stored_run(number: int) -> list[Entry]:
    about = {"protocol": "nozzle-discharge", "title": "Nozzle", "evaluation": "nozzle", "simulated": True}
    job = {"operator": "Technician", "item": f"Nozzle {number}", "customer": f"Farm {number % 97}"}
    statuses = [Entry("status", f"S{number}", {"status": status}) for status in ("running", "completed")]
    return [Entry("run", f"S{number}", about | {"job": job}), *statuses]


def listing(config: Path) -> None:
    workplace = find_workplace(config, simulated=True)
    with Ledger(workplace.config.store_path) as ledger, ledger.transaction():
        for number in range(1, STORED_RUNS + 1):
            ledger.append(*stored_run(number))
    with on_terminal(config, 120, 34) as terminal:
        terminal.seconds_until("good")
        taken_s = terminal.seconds_until(f"{STORED_RUNS} of {STORED_RUNS} runs", "F5")
        print(f"{STORED_RUNS} stored runs listed in {taken_s:.2f} s, straight after the start")
        terminal.rest(5)
        terminal.seconds_until("Pump and valves", "F2")
        with Ledger(workplace.config.store_path) as ledger:
            ledger.append(*stored_run(STORED_RUNS + 1))
        taken_s = terminal.seconds_until(f"{STORED_RUNS + 1} of {STORED_RUNS + 1} runs", "F5")
        print(f"Listed again after one more run in {taken_s:.2f} s")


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
