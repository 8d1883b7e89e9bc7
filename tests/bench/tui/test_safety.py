"""The stop key, quitting, trips and resuming, in the real app."""

import threading

from bench.engine.steps import SetPoint
from tests.bench.tui.technician import at_the_bench, driven
from tests.twin import write_script

# The keys that lead to each place, and what shows there.
PLACES = [
    (["f2"], "Pump and valves"),
    (["f2", "p"], "Pressure to hold"),
    (["f2", "z"], "Zero or tare"),
    (["f3", "tab"], "Operator"),
    (["f4"], "No test is running"),
    (["f5", "/"], "No runs yet"),
    (["f6"], "Instrument"),
    (["f7"], "Analyse a file"),
    (["f1"], "Everywhere"),
    (["ctrl+p"], "Go to Bench"),
    (["ctrl+q"], "Stop it and quit?"),
]


@driven
async def test_the_stop_key_is_shown_and_works_on_every_page_dialog_and_field(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        for keys, landmark in PLACES:
            technician.desk.at_hand().hold(SetPoint("pressure", 200))
            await technician.pump_turns()
            await technician.press(*keys)
            await technician.sees(landmark, "SIMULATED", "F12 STOP")
            await technician.press("f12")
            await technician.until(lambda: technician.twin.hydraulics.level == 0)
            await technician.until(lambda: technician.desk.standby.controls.halt is None)
            assert technician.desk.standby.goal is None
            if technician.page.is_modal:
                await technician.press("escape")


@driven
async def test_a_run_is_stopped_whatever_it_is_asking(tmp_path):
    number = 'rig.enter("Height?", "m", name="height", key=("height",))'
    collectors = 'rig.read_collectors([Collector("A"), Collector("B", column=1)], key=("cans",))'
    ways = [(number, "f12"), (collectors, "f12"), (number, "click"), (collectors, "ctrl+c"), (number, "dialog")]
    async with at_the_bench(tmp_path) as technician:
        for count, (asking, way) in enumerate(ways, 1):
            measuring = 'rig.measure("pressure", duration_s=1, key=(1,))'
            script = write_script(tmp_path, f"with rig.at_pressure(100):\n    {measuring}\n    {asking}")
            await technician.watch(str(script.rename(tmp_path / f"own{count}.py")))
            await technician.sees(f"S{count} ", "Height?" if asking == number else "Read the volume")
            await technician.type("12")
            twin = technician.twin
            assert twin.hydraulics.level > 0
            if way == "dialog":
                await technician.page.run_action("note")
                await technician.sees("Add a note")
            if way == "click":
                await technician.pilot.click("TopBar", offset=(75, 0))
            else:
                await technician.press("ctrl+c" if way == "ctrl+c" else "f12")
            await technician.until(lambda: technician.desk.attempt.done)
            assert twin.hydraulics.level == 0
            assert technician.record(f"S{count}").status == "aborted"


@driven
async def test_a_stop_overtakes_a_start_that_is_still_being_prepared(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        await technician.choose_protocol("nozzle-discharge")
        slow_report = threading.Event()
        technician.app.errand(technician.app, slow_report.wait, lambda _: None)
        await technician.press("f9", "f12")
        slow_report.set()
        await technician.hears("the test was not started")
        assert technician.desk.attempt is None


@driven
async def test_quitting_asks_first_and_the_run_is_resumed_the_next_time(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        await technician.watch("nozzle-discharge", diameter="4mm,5mm", pressures="1bar,2bar", duration="2s")
        await technician.confirm("Mount nozzle N1")
        await technician.asked("Mount nozzle N2")
        await technician.press("ctrl+q")
        await technician.sees("Stop the bench and quit?")
        await technician.press("enter")
        await technician.asked("Mount nozzle N2")
        assert technician.desk.running
        await technician.press("ctrl+q")
        await technician.sees("Stop the bench and quit?")
        await technician.press("y")
        await technician.until(lambda: technician.desk.ending)
    before = technician.record()
    assert (before.status, len(before.points)) == ("interrupted", 2)

    async with at_the_bench(tmp_path) as technician:
        await technician.sees("Run S1 is interrupted")
        await technician.press("r")
        await technician.confirm("finished points")
        await technician.confirm("Mount nozzle N2")
        await technician.sees("COMPLETED", "4/4 points")
    assert technician.record().points[:2] == before.points


@driven
async def test_a_pulled_cable_stops_the_run_until_a_person_decides(tmp_path):
    write_script(
        tmp_path, 'with rig.at_pressure(100):\n    rig.ask("Ready?")\n    rig.measure("flow", duration_s=2, key=(1,))'
    )
    async with at_the_bench(tmp_path) as technician:
        await technician.watch("own")
        await technician.asked("Ready?")
        network, twin = technician.desk.station.network, technician.twin
        network.unplug("main")
        await technician.asked("Restart (Y)")
        await technician.sees("was lost", "✗", "STILL BE RUNNING")

        network.replug("main")
        station, watched = technician.desk.station, ("manometer.pressure", "meter.flow", "drive.running")
        await technician.until(lambda: all(station.live(channel)[0] is not None for channel in watched))
        assert twin.hydraulics.level == 0
        await technician.press("enter", "a", "f8")
        assert technician.desk.attempt.question.kind == "restart"
        await technician.press("a", "y")
        await technician.pump_turns()
        await technician.confirm("Ready?")
        await technician.sees("COMPLETED", "made safe")
    record = technician.record()
    assert [event.kind for event in record.events].count("trip") == 1
    assert record.points[0].value("flow") > 0


@driven
async def test_manual_control_stays_inside_the_interlocks(tmp_path):
    async with at_the_bench(tmp_path, '[units]\npressure = "bar"') as technician:
        await technician.press("p")
        await technician.fill(goal="5")
        await technician.press("enter")
        await technician.sees("above safety.max_pressure")
        await technician.fill(goal="1,5")
        await technician.press("enter")
        await technician.sees("THE PUMP IS ON", "1.500 bar")
        await technician.pump_turns()

        technician.desk.station.network.devices["manometer"].forced["pressure"] = 4.5
        await technician.sees("TRIPPED", "Over-pressure")
        await technician.until(lambda: technician.twin.hydraulics.level == 0)
        technician.desk.station.network.devices["manometer"].forced.clear()
        await technician.press("f12")
        await technician.hears("The bench is stopped")
        assert technician.desk.standby.trip
        await technician.press("t")
        await technician.sees("Is the cause mended?")
        await technician.press("y")
        await technician.until(lambda: not technician.shows("TRIPPED"))
        assert technician.twin.hydraulics.level == 0
