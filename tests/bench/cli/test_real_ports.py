"""A real process on real ports, against the served twin: whole runs, signals and kill -9."""

import json
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import datetime

import pytest

from bench.cli.questions import Questions
from bench.config.file import load_config
from bench.engine.prompts import Prompt
from bench.engine.simulation import build_twin
from bench.store.ledger import Ledger
from drivers.clock import RealClock
from tests.twin import SMALL_BENCH, write_config, write_script

pytestmark = pytest.mark.skipif(os.name == "nt", reason="These tests send POSIX signals and use pseudo-terminals.")

QUICK_PUMP = 'sim.pump = { shutoff_pressure = "8000 kPa", lag = "0.3 s" }\nsim.specimen.cd = 0.95\n'
NOZZLE_TEST = ["run", "nozzle-discharge", "--set", "pressures=40kPa,44kPa", "--set", "duration=2s", "--yes", "--json"]
# WEG's ramp stop, for the drive at address 3.
STOP_COMMAND = bytes.fromhex("03 06 02 AA 00 16")


@contextmanager
def started(folder, *words):
    command = [sys.executable, "-m", "bench", *map(str, words)]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition, process=None, within_s=120):
    deadline = time.monotonic() + within_s
    while not condition():
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def served(tmp_path):
    """The twin, served from this process so that a test can watch its wire."""
    twin, network = build_twin(write_config(tmp_path, QUICK_PUMP, SMALL_BENCH), RealClock(), seed=1)
    network.lines["main"].requests = []
    write_config(tmp_path, f'buses.main.port = "{network.serve()["main"]}"', SMALL_BENCH)
    yield twin, network
    network.close()


def stored_points(folder):
    path = folder / "data" / "bench.db"
    if not path.exists():
        return []
    with Ledger(path) as ledger:
        return [record.body["key"] for record in ledger.records(["point"])]


def test_a_run_completes_against_irribench_sim(tmp_path):
    write_config(tmp_path, QUICK_PUMP, SMALL_BENCH)
    with started(tmp_path, "sim", "--write-config", "served.toml") as server:
        eventually((tmp_path / "served.toml").exists, server)
        with started(tmp_path, "--config", "served.toml", *NOZZLE_TEST) as process:
            out, err = process.communicate()
        assert process.returncode == 0, err
        run = json.loads(out)
        assert (run["status"], run["simulated"]) == ("completed", True)
        assert run["results"]["cd"] == pytest.approx(0.95, rel=0.005)
        server.terminate()
        assert server.wait() == 0


@pytest.mark.skipif(not shutil.which("mbpoll"), reason="mbpoll (Debian package mbpoll) is not installed.")
def test_mbpoll_reads_the_gauge_of_irribench_sim(tmp_path):
    write_config(tmp_path, 'site.gauge_height = "-1 m"', SMALL_BENCH)
    with started(tmp_path, "sim", "--write-config", "served.toml") as server:
        eventually((tmp_path / "served.toml").exists, server)
        port = load_config(tmp_path / "served.toml").buses["main"].port
        words = f"mbpoll -m rtu -b 9600 -P none -a 1 -0 -r 2 -t 4:float -B -1 {port}".split()
        printed = subprocess.run(words, capture_output=True, text=True, check=True).stdout
        server.terminate()
        server.wait()
    # With the pump stopped, the gauge feels the metre of water above it: 0.0979 bar.
    assert float(re.search(r"\[2\]:\s*(\S+)", printed)[1]) == pytest.approx(0.0979, abs=0.001)


@pytest.mark.parametrize(
    ("signals", "status"),
    [
        (["SIGINT"], "aborted"),
        (["SIGINT", "SIGINT"], "aborted"),
        (["SIGTERM"], "interrupted"),
        (["SIGHUP"], "interrupted"),
    ],
)
def test_a_signal_puts_the_stop_on_the_wire_within_a_second(tmp_path, served, signals, status):
    _, network = served
    drive, requests = network.devices["drive"], network.lines["main"].requests
    with started(tmp_path, *NOZZLE_TEST) as process:
        eventually(lambda: drive.running, process)
        signalled_s = time.perf_counter()
        for name in signals:
            process.send_signal(getattr(signal, name))
            time.sleep(0.03)
        out, err = process.communicate()
    stopped_s = next(at_s for at_s, frame in requests if at_s > signalled_s and frame.startswith(STOP_COMMAND))
    assert stopped_s - signalled_s < 1.0
    assert not drive.running
    assert (process.returncode, json.loads(out)["status"]) == (1, status)
    assert "Traceback" not in err


def test_a_signal_ends_a_script_that_hangs(tmp_path, served):
    script = write_script(
        tmp_path,
        """
        import time
        point = rig.measure("flow", duration_s=0.5, key=(1,))
        while point.value("flow") == 0:
            time.sleep(1000)
        """,
    )
    with started(tmp_path, "run", script, "--yes") as process:
        eventually(lambda: stored_points(tmp_path), process)
        time.sleep(0.3)
        process.terminate()
        assert process.wait(30) == 1


def test_read_does_not_keep_a_dead_runs_pump_alive(tmp_path, served, irribench):
    drive = served[1].devices["drive"]
    drive.watchdog_s = 60.0
    with started(tmp_path, *NOZZLE_TEST) as process:
        eventually(lambda: drive.running, process)
        process.kill()
    assert "R1 was cut short" in irribench("read", "--seconds", "0.2").err
    assert not drive.running


def test_after_kill_9_the_watchdog_stops_the_pump_and_the_run_resumes(tmp_path, served, irribench):
    twin, network = served
    drive, requests = network.devices["drive"], network.lines["main"].requests
    with started(tmp_path, *NOZZLE_TEST) as process:
        eventually(lambda: stored_points(tmp_path), process)
        assert irribench("runs", "--json").json[0]["status"] == "running"
        assert "Another irribench holds this bench" in irribench("read", "--seconds", "1").err
        process.kill()
    polls_s = [at_s for at_s, frame in requests if frame.startswith(bytes.fromhex("01 03 00 02 00 02"))]
    with Ledger(tmp_path / "data" / "bench.db") as ledger:
        last_write = ledger.records(["readings"])[-1]
    last_poll_utc = time.time() - (time.perf_counter() - polls_s[-1])
    assert last_poll_utc - datetime.fromisoformat(last_write.time).timestamp() < 0.5

    def watchdog_has_stopped_it():
        with network.lock:
            twin.catch_up()
        return not drive.running

    eventually(watchdog_has_stopped_it, within_s=10)
    assert irribench("show", "R1", "--json").json["status"] == "interrupted"
    with started(tmp_path, "resume", "--yes", "--json") as process:
        out, err = process.communicate()
    assert process.returncode == 0, err
    assert json.loads(out)["results"]["cd"] == pytest.approx(0.95, rel=0.005)
    assert stored_points(tmp_path) == [["N1", 40, 1], ["N1", 44, 1]]


def test_an_enter_pressed_beforehand_does_not_answer_a_question(monkeypatch):
    keys, terminal = os.openpty()
    with os.fdopen(terminal, encoding="utf-8") as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        os.write(keys, b"\n")
        select.select([stdin], [], [])
        prompt, questions = Prompt("by_hand", "Mount it"), Questions(print, {}, yes=True)
        questions(prompt)
        os.write(keys, b"q\n")
        eventually(lambda: questions(prompt) or prompt.answers)
        os.close(keys)
    assert [answer.action for answer in prompt.answers] == ["decline"]
