"""What each page does, short of a whole test."""

import gc
from pathlib import Path

import pytest

from bench.desk.desk import Desk
from bench.desk.toolbox import all_tools
from bench.desk.workplace import find_workplace
from bench.tui.warm_up import warm_up
from protocols.record import Job
from tests.bench.tui.technician import at_the_bench, driven, working
from tests.twin import SMALL_BENCH, simulate, write_script

EXAMPLES = Path(__file__).parents[3] / "examples"
QUICK = {"pressures": "1bar,2bar,3bar", "duration": "2s"}


@driven
async def test_the_form_checks_while_typing_and_keeps_recipes(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        await technician.choose_protocol("nozzle-discharge")
        await technician.sees("13 points")
        for key in ("enter", "down", "A", "down", "down", "down", "down", "-", "4", " ", "m", "m"):
            technician.strike(key)
        await technician.sees("✗ -4 mm is too small")
        assert technician.page.job.values["customer"] == "A"
        await technician.fill(diameter="4 mm", pressures="1bar,9bar")
        await technician.sees("above safety.max_pressure")
        await technician.press("f9")
        await technician.until(lambda: not technician.app.errands_under_way)
        assert technician.desk.attempt is None

        await technician.fill(pressures="1,5bar;2bar")
        await technician.sees("2 points", "from 150.0 kPa to 200.0 kPa")
        await technician.press("ctrl+s")
        await technician.sees("Save recipe ")
        await technician.submit(name="Two [steps]")
        await technician.hears("is saved")
        await technician.choose_protocol("emitter-flow")
        await technician.fill(preset="microsprinkler")
        await technician.until(lambda: technician.page.form.values["specimens"] == "20")
        await technician.press("escape", "end")
        await technician.sees("Two [steps]", "1,5bar;2bar")


@driven
async def test_a_run_is_paused_annotated_skipped_and_redone(tmp_path):
    body = """
        with rig.at_pressure(100):
            rig.measure("flow", duration_s=1, key=("first",))
            rig.measure("flow", duration_s=1e6, key=("endless",))
            rig.measure("flow", duration_s=1, key=("last",))
    """
    write_script(tmp_path, body)
    async with at_the_bench(tmp_path, speed=20) as technician:
        await technician.watch("own")
        await technician.sees("▸ endless", "Measuring", "100.0 kPa ±2 %", "steady")
        await technician.press("p")
        await technician.sees("Paused", "Go on")
        await technician.press("t")
        await technician.submit(note="A leak at the [union]")
        await technician.until(lambda: technician.desk.attempt.view and technician.desk.attempt.view.record.points)
        await technician.press("r")
        await technician.sees("first: ")
        await technician.press("enter")
        await technician.submit(reason="Air in the line")
        await technician.press("p")
        await technician.sees("Measuring")
        await technician.press("s")
        await technician.sees("Skip endless")
        await technician.submit(reason="Too long")
        await technician.sees("COMPLETED", "was skipped: Too long")
    record = technician.record()
    assert {point.key[0]: point.excluded for point in record.points} == {
        "first": None,
        "endless": "Too long",
        "last": None,
    }
    assert [(one.action, one.key, one.reason) for one in record.amendments] == [("redo", ("first",), "Air in the line")]
    assert [event.text for event in record.events if event.kind == "note"] == ["A leak at the [union]"]


@driven
async def test_runs_are_searched_and_overlaid_even_with_a_broken_config(tmp_path):
    for customer in ("São José", "Other farm"):
        config = '[lab]\ndata_dir = "kept"'
        simulate(tmp_path, "nozzle-discharge", QUICK, config=config, base=SMALL_BENCH, job=Job(customer=customer))
    path = tmp_path / "config.toml"
    path.write_text(path.read_text(encoding="utf-8") + "\nnot toml at all", encoding="utf-8")

    async with working(Desk(find_workplace(path, simulated=False))) as technician:
        await technician.sees("config.toml:", "Mend the config")
        await technician.press("f5")
        await technician.sees("2 of 2 runs", "SIMULATED")
        await technician.press(" ", " ", "o")
        await technician.sees("Overlay", "● S2", "■ S1", "SIMULATED")
        await technician.press("escape", "/")
        await technician.type("sao nozzle")
        await technician.sees("1 of 2 runs")
        await technician.press("enter")
        await technician.sees("S1  Nozzle", "Exponent x")
        await technician.press("e")
        await technician.sees("Export S1", "SIMULATED")
        await technician.press("escape")
        await technician.pilot.resize_terminal(150, 45)
        await technician.sees("F6 Calibrations", "Measured points")
        await technician.pilot.resize_terminal(40, 10)
        await technician.sees("F12 STOP")


@driven
async def test_a_missing_port_shows_its_sentence(tmp_path):
    path = tmp_path / "config.toml"
    path.write_text(SMALL_BENCH.replace('"sim"', f"'{tmp_path / 'no-port'}'"), encoding="utf-8")
    async with working(Desk(find_workplace(path, simulated=False)), size=(200, 24)) as technician:
        await technician.sees("no-port", "not connected")
        assert not technician.shows("SIMULATED")
        await technician.press("f12")
        await technician.hears("Use its own stop button")
        await technician.press("f5")
        await technician.sees("No runs yet")


@pytest.mark.parametrize("key", ["enter", "n"])
@driven
async def test_without_a_config_the_simulated_bench_is_offered(tmp_path, monkeypatch, key):
    monkeypatch.chdir(tmp_path)
    async with working(Desk(find_workplace(None, simulated=False))) as technician:
        await technician.sees("Try the simulated bench?")
        technician.strike(key)
        if key == "enter":
            await technician.sees("good", "SIMULATED")
        else:
            await technician.until(lambda: technician.app.return_code is not None)
            assert not list(tmp_path.iterdir())


@driven
async def test_every_tool_has_a_form_and_a_file_is_analysed(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        await technician.press("f7")
        for entry in all_tools():
            technician.page.prepare(entry, {})
            await technician.until(lambda: technician.page.form and not technician.app.errands_under_way)
            assert entry.tool.parameters.declared.keys() <= technician.page.form.fields.keys()

        technician.page.prepare(next(entry for entry in all_tools() if entry.name == "discharge"), {})
        await technician.until(lambda: technician.page.form)
        await technician.fill(file=str(tmp_path / "nothing.csv"))
        await technician.press("f9")
        await technician.sees("✗")
        await technician.fill(file=str(EXAMPLES / "microsprinkler.csv"))
        await technician.press("f9")
        await technician.sees("Exponent x", "Flow against pressure")


@driven
async def test_the_palette_offers_the_page_s_own_commands(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        await technician.press("ctrl+p")
        await technician.sees("Go to Bench")
        await technician.type("tare")
        await technician.until(lambda: technician.shows("tare a balance") and not technician.shows("Go to Bench"))
        await technician.press("enter")
        await technician.sees("Zero manometer")


@driven
async def test_pages_that_were_built_ahead_follow_the_theme_and_the_window(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        warm_up(technician.app)
        await technician.until(lambda: not technician.app.errands_under_way)
        gc.unfreeze()
        assert technician.shows("Pump and valves")
        technician.app.theme = "textual-light"
        await technician.pilot.resize_terminal(130, 40)
        for key, landmark in [("f3", "13 points"), ("f5", "No runs yet"), ("f6", "Maker"), ("f7", "Work it out (F9)")]:
            await technician.press(key)
            await technician.sees(landmark, f"▸{key.upper()}")
            assert technician.page.has_class("-wide")
            assert technician.page.styles.background.brightness > 0.9
            assert technician.page.focused


@driven
async def test_the_top_and_bottom_lines_are_clicked(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        for label, row, landmark in [("F7 Tools", 0, "Analyse a file"), ("F1 Help", 23, "Everywhere")]:
            await technician.sees(label)
            await technician.pilot.mouse_down(offset=(technician.screen.splitlines()[row].index(label), row))
            await technician.sees(landmark)


def test_with_no_terminal_it_says_so(irribench):
    outcome = irribench("--sim")
    assert outcome.status == 1
    assert outcome.err.count("\n") == 1
    assert "needs a terminal" in outcome.err
