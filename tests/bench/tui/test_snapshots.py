"""Pictures of the main pages. `pytest --snapshot-update` draws them again.

The desk's thread is never started: the readings, the run and the store are set by hand, so nothing moves.
"""

import math
from collections import deque
from dataclasses import replace

import pytest
from pytest_textual_snapshot import SVGImageExtension
from textual.color import Color

from bench.catalogue import find_script
from bench.desk import archive
from bench.desk.archive import RunView
from bench.desk.attempt import Attempt
from bench.desk.desk import Desk
from bench.desk.workplace import Workplace
from bench.engine.controls import Progress
from bench.engine.prompts import Prompt
from bench.engine.station import Simulation, open_station
from bench.engine.steps import SetPoint
from bench.store import ledger as ledger_module
from bench.store.ledger import Entry, Ledger
from bench.tui.picture import picture_of
from bench.tui.screens import new_test
from drivers.reading import Quality, Reading
from protocols.record import Job, RunRecord
from protocols.rig import Collector
from protocols.sections import Axis, Facts, Plot, Section, Series, Value
from tests.bench.tui.technician import driven, working
from tests.twin import SMALL_BENCH, write_config

SCRIPT = '''
from protocols import *

class Test(Parameters):
    pressures_kpa: list[float] = quantities("kPa", "1bar:3bar:1bar", "Pressures", above=0)
    flushed: bool = flag("no", "Flushed first")
    duration_s: float = quantity("s", "30 s", "Time at each", advanced=True)

@protocol("valve-test", "Valve test")
def run(rig: Rig, test: Test):
    """Step the pressure across a valve."""
    for pressure in test.pressures_kpa:
        with rig.at_pressure(pressure):
            rig.measure("flow", duration_s=test.duration_s, key=(pressure,))
'''


class StillDesk(Desk):
    still_station = None

    def open(self):
        pass

    @property
    def station(self):
        return self.still_station


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr(new_test, "login_name", lambda: "Technician")
    monkeypatch.setattr(archive, "local_time", lambda stamp: stamp[:16].replace("T", " "))
    monkeypatch.setattr(ledger_module, "timestamp", lambda: "2026-03-31T09:30:00.000Z")
    desk = StillDesk(Workplace(write_config(tmp_path, base=SMALL_BENCH), on_twin=True))
    with open_station(desk.config, Simulation()) as desk.still_station:
        station = desk.station
        for second in range(60):
            station.sleep(1)
            bar, now_s = 2 * (1 - math.exp(-second / 8)), station.clock.now()
            station.feed.take(Reading(now_s, "manometer.pressure", bar, "bar"))
            station.feed.take(Reading(now_s, "drive.running", 1.0, ""))
            if second < 55:
                station.feed.take(Reading(now_s, "meter.flow", 593 * bar**0.5, "L/h"))
            else:
                station.feed.take(Reading(now_s, "meter.flow", None, "L/h", Quality.TIMEOUT, "meter did not answer."))
        yield desk


def under_way(desk):
    attempt = desk.attempt = Attempt(desk.config, "Nozzle test", Job(item="4 mm nozzle"), None, on_twin=True)
    attempt.speed, controls = 20.0, attempt.controls
    controls.run, controls.station = "S1", desk.station
    controls.progress = Progress(
        phase="measuring", key=("N1", 200.0), point="N1, 200 kPa", set_point=SetPoint("pressure", 200), steady=True
    )
    controls.progress.ends_s, controls.progress.planned_s_left = desk.station.now() + 7, 95.0
    controls.progress.points_done, controls.progress.points_planned = 3, 6
    controls.warnings.append("The water is warmer than the standard allows.")
    pressures, flows = [50, 100, 150], [419, 593, 726]
    series = [Series("Measured", pressures, flows, group="N1"), Series("Fitted", pressures, flows, "line", group="N1")]
    plot = Plot("Flow against pressure", Axis("Pressure", "kPa"), Axis("Flow", "L/h", from_zero=True), series)
    facts = Facts([("Exponent x", Value(0.5002, "", 0.0072)), ("Cd", Value(0.928, "", 0.023))])
    attempt.view = RunView(RunRecord("S1", "", "", "", "running", True, ""), [Section("Discharge", [facts, plot])])
    return attempt


async def assert_looks(technician, snapshot):
    """The picture is taken once it has stopped changing."""
    expected = snapshot.use_extension(SVGImageExtension)
    seen = deque(maxlen=5)
    while len(seen) < seen.maxlen or len(set(seen)) > 1 or technician.app.errands_under_way:
        technician.app.tick()
        await technician.pilot.pause(0.02)
        seen.append(picture_of(technician.app))
    assert not list(too_faint(technician.page))
    assert seen[-1] == expected


def too_faint(page):
    """A snapshot that is drawn again would take in unreadable text without a word."""
    for line in page._compositor.render_strips():
        for text, style, _ in line:
            if any(map(str.isalnum, text)):
                ink, paper = (Color.from_rich_color(colour).brightness for colour in (style.color, style.bgcolor))
                if abs(ink - paper) < 0.25:
                    yield text


@driven
async def test_bench(desk, snapshot):
    async with working(desk) as technician:
        await technician.sees("timeout", "Pump:")
        await assert_looks(technician, snapshot)


@driven
async def test_new_test(desk, snapshot, monkeypatch):
    (desk.config.folder / "valve.py").write_text(SCRIPT, encoding="utf-8")
    monkeypatch.setattr(new_test, "_FIRST", "valve-test")
    monkeypatch.setattr(new_test, "all_scripts", lambda folder: ([find_script("valve.py", folder)], []))
    async with working(desk) as technician:
        await technician.press("f3")
        await technician.sees("3 points", "Start the test")
        await assert_looks(technician, snapshot)


@pytest.mark.parametrize(
    ("theme", "size"), [("textual-dark", (80, 24)), ("textual-light", (120, 34))], ids=["dark", "light"]
)
@driven
async def test_running(desk, snapshot, theme, size):
    under_way(desk)
    async with working(desk, size) as technician:
        technician.app.theme = theme
        await technician.press("f4")
        await technician.sees("0.928 ± 0.023", "Pause")
        await assert_looks(technician, snapshot)


@driven
async def test_a_twin_s_ended_run_is_marked_on_a_real_bench_and_under_a_dialog(desk):
    desk.workplace = replace(desk.workplace, on_twin=False)
    under_way(desk).done = True
    async with working(desk) as technician:
        await technician.sees("Pump:")
        assert not technician.shows("SIMULATED")
        await technician.press("f4", "ctrl+p")
        await technician.sees("Go to Bench", "SIMULATED")


@driven
async def test_the_readings_stay_live_behind_a_dialog(desk):
    async with working(desk, (120, 40)) as technician:
        await technician.press("ctrl+p")
        await technician.sees("Go to Bench", "good")
        desk.station.sleep(30)
        await technician.sees("stale 30 s")


@driven
async def test_collector_entry(desk, snapshot):
    cans = [
        Collector(f"R{row + 1}C{column + 1}", row, column, area_cm2=78.5) for row in range(6) for column in range(6)
    ]
    entered = {can.label: 100.0 - 9 * abs(can.row - 2) - 11 * abs(can.column - 2) for can in cans[:20]} | {"R2C2": None}
    under_way(desk).controls.prompt = Prompt(
        "collectors", "Read each collector.", "mL", collectors=cans, entered=entered
    )
    async with working(desk) as technician:
        await technician.press("f4")
        await technician.sees("20 of 36")
        await technician.type("910\n")
        await technician.sees("910 among neighbours", "Undo")
        await assert_looks(technician, snapshot)


@driven
async def test_results(desk, snapshot):
    with Ledger(desk.config.store_path) as ledger:
        for number, status in enumerate(["completed", "aborted", "completed"], 1):
            job = {"item": f"Nozzle {number}", "customer": "[A farm]"}
            start = {"protocol": "valve-test", "title": "", "evaluation": "general", "simulated": True, "job": job}
            ledger.append(Entry("run", f"S{number}", start), Entry("status", f"S{number}", {"status": status}))
    async with working(desk) as technician:
        await technician.press("f5")
        await technician.sees("3 of 3 runs")
        await technician.press(" ")
        await technician.sees("✓")
        await assert_looks(technician, snapshot)


@driven
async def test_calibrations(desk, snapshot):
    async with working(desk) as technician:
        await technician.press("f6")
        await technician.sees("meter.flow", "Maker", "Withdraw")
        await assert_looks(technician, snapshot)
