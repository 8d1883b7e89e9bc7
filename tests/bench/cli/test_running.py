import json
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from bench.engine.signals import console_handler
from tests.twin import SMALL_BENCH, write_config, write_script

EXAMPLES = Path(__file__).parents[3] / "examples"
SHORT = ["--set", "pressures=50kPa,60kPa", "--set", "duration=1s"]


def test_the_demo_needs_no_config_and_writes_a_pdf(irribench, tmp_path):
    demo = irribench("demo", "--out", "shown", "--json")
    assert (demo.status, demo.json["simulated"], len(demo.json["results"]["points"])) == (0, True, 13)
    assert (tmp_path / "shown" / "nozzle-S1.pdf").read_bytes().startswith(b"%PDF")


def test_run_show_and_runs_give_the_same_object(irribench):
    run = irribench("run", "nozzle-discharge", *SHORT, "--sim", "--yes", "--json", "--customer", "[bold]A & B")
    assert run.status == 0
    assert run.json == irribench("show", "s1", "--json").json == irribench("runs", "--json").json[0]
    assert all(words in irribench("show", "S1").out for words in ("SIMULATED", "[bold]A & B"))
    assert "SIMULATED" in irribench("runs").out


def test_a_bore_that_was_not_given_is_said_to_be_assumed(irribench):
    assert "Cd assumes 4 mm" in irribench("run", "nozzle-discharge", *SHORT, "--sim", "--yes").err
    assert "assumes" not in irribench("run", "nozzle-discharge", *SHORT, "--set", "diameter=4mm", "--sim", "--yes").err


@pytest.mark.parametrize("name", ["customer", "item-id", "seed"])
def test_an_option_given_as_a_parameter_is_pointed_to(irribench, name):
    refused = irribench("run", "nozzle-discharge", "--set", f"{name}=7", "--sim", "--yes")
    assert refused.status == 2 and f"Give it with --{name}." in refused.err


def test_an_item_that_does_not_conform_exits_3(irribench):
    assert irribench("run", "nozzle-discharge", *SHORT, "--set", "nominal_cd=0.7", "--sim", "--yes").status == 3


@pytest.mark.parametrize(
    ("setting", "sentence"),
    [
        ("diameter=-4mm", "diameter: -4 mm is too small: it must be above 0 mm."),
        ("diameter=4", "diameter: '4' has no unit. Write it like 4mm."),
        ("pressures=1bar,5bar", "pressures: 500 kPa is above safety.max_pressure (400 kPa)."),
        ("pressures=100,150kPa", "pressures: '100,150kPa' is ambiguous."),
        ("pressures=100kPa", "too few to fit a curve"),
        ("pressures=1bar,100kPa,2bar", "comes twice"),
        ("pressures=10L/h,20L/h", "'L/h' is not a unit of pressure"),
        ("presures=1bar", "Did you mean pressures?"),
        ("nozzles=absent.csv", "absent.csv"),
    ],
)
def test_bad_input_gets_one_sentence_before_anything_is_stored(irribench, tmp_path, setting, sentence):
    refused = irribench("run", "nozzle-discharge", "--set", setting, "--sim", "--yes")
    assert (refused.status, refused.out, refused.err.count("\n")) == (1, "", 1)
    assert sentence in refused.err
    assert not (tmp_path / "data").exists()


def test_a_missing_port_and_a_missing_role_are_named(irribench, tmp_path):
    write_config(tmp_path, f"buses.main.port = '{tmp_path / 'no-such-port'}'", SMALL_BENCH)
    assert "no-such-port" in irribench("run", "nozzle-discharge", "--yes").err
    assert "this bench lacks: diverter" in irribench("run", "emitter-flow", "--yes").err


def test_a_list_of_nozzles_is_read_from_a_file(irribench, tmp_path):
    (tmp_path / "list.csv").write_text("Bocal;d1 (mm);d2 (mm)\n20;3,98;4,02\n20;4,1;4,1\n", encoding="utf-8")
    run = irribench("run", "nozzle-discharge", *SHORT, "--set", "nozzles=list.csv", "--sim", "--yes", "--json")
    assert [(each["specimen"], each["diameter_mm"]) for each in run.json["results"]["specimens"]] == [
        ("20", 4.0),
        ("20 (2)", 4.1),
    ]


def test_answers_can_be_piped_and_their_end_interrupts_the_run(tmp_path):
    script = write_script(
        tmp_path,
        """
        rig.ask("Ready?")
        for number in range(3):
            rig.enter("Height?", "m", key=(number,), at_least=0)
        """,
    )
    command = [sys.executable, "-m", "bench", "run", script, "--sim", "--json"]
    ended = subprocess.run(
        command, cwd=tmp_path, input="\n-1\n1,5\n30 cm\n", capture_output=True, text=True, check=False
    )
    run = json.loads(ended.stdout)
    assert (ended.returncode, run["status"]) == (1, "interrupted")
    assert [point["values"]["value"] for point in run["results"]["points"]] == [1.5, 0.3]
    assert "-1 m is below 0 m" in ended.stderr


def test_read_gives_a_line_for_each_reading_in_base_units(irribench):
    lines = [json.loads(line) for line in irribench("read", "--sim", "--seconds", "1", "--json").out.splitlines()]
    units = {line["channel"]: line["unit"] for line in lines if line["quality"] == "good"}
    assert units.items() >= {("manometer.pressure", "kPa"), ("meter.flow", "L/h"), ("manometer.temperature", "°C")}


def test_init_and_sim_never_overwrite_a_config(irribench, tmp_path):
    assert irribench("init").status == 0
    before = (tmp_path / "config.toml").read_bytes()
    assert (irribench("init").status, irribench("sim", "--write-config", "config.toml").status) == (1, 1)
    assert (tmp_path / "config.toml").read_bytes() == before


def test_the_example_protocol_runs_from_the_bench_folder_and_gets_a_report(irribench, tmp_path):
    write_config(tmp_path, base=SMALL_BENCH)
    shutil.copy(EXAMPLES / "pressure_regulator.py", tmp_path)
    (tmp_path / "unrelated.py").write_text("raise SystemExit('must not be run')", encoding="utf-8")
    assert "outlet=15 psi" in irribench("protocols").out
    run = irribench("run", "pressure-regulator", "--set", "pressures=50kPa,200kPa", "--yes", "--json")
    outlets = [point["values"]["outlet_pressure"] for point in run.json["results"]["points"]]
    assert outlets == pytest.approx([45, 104.4, 45], rel=0.015)
    assert irribench("report", "S1", "--out", "own.pdf").status == 0


def test_a_packages_entry_point_is_a_protocol(irribench, tmp_path, monkeypatch):
    package = tmp_path / "site"
    (package / "lab-1.dist-info").mkdir(parents=True)
    (package / "lab-1.dist-info" / "METADATA").write_text("Name: lab\nVersion: 1\n", encoding="utf-8")
    (package / "lab-1.dist-info" / "entry_points.txt").write_text(
        "[irribench.protocols]\nown = own:run\n", encoding="utf-8"
    )
    write_script(package, '\nrig.record({"length": (2.5, "m")}, key=("only",))')
    monkeypatch.syspath_prepend(package)
    run = irribench("run", "own", "--sim", "--yes", "--json")
    assert run.json["results"]["points"][0]["values"] == {"length": 2.5}


def test_a_script_that_does_not_load_is_named_with_its_line(irribench, tmp_path):
    refused = irribench("run", write_script(tmp_path, "\nrig.ask(("), "--sim")
    assert (refused.status, refused.err.startswith("irribench: own.py, line 8: SyntaxError")) == (1, True)


def test_closing_a_windows_console_waits_for_the_safe_state():
    stops, finished = [], threading.Event()
    handler = console_handler(lambda _, status: (stops.append(status), finished.set()), finished)
    ctrl_c, close = 0, 2
    assert (handler(ctrl_c), stops) == (False, [])
    assert (handler(close), stops) == (True, ["interrupted"])
