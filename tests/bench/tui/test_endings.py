"""However the program ends, the pump stops and the process goes.

The program runs on a pseudo-terminal of its own, with the twin in real time.
"""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from bench.store.ledger import Ledger
from bench.store.runs import load_run
from tests.twin import SMALL_BENCH, write_config, write_script

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="It needs a pseudo-terminal.")

F12, CTRL_Q = b"\x1b[24~", b"\x11"
# The program as `launch` runs it, with a test already ordered, and with some faults on keys of their own.
PROGRAM = """
import sys, threading, time
from pathlib import Path
from bench.desk.desk import Desk
from bench.desk.workplace import find_workplace
from bench.engine.order import place_order
from bench.tui.app import Irribench
from bench.tui.launch import attend

class Faulty(Irribench):
    def key_b(self):
        raise RuntimeError("A fault in the screen.")

    def key_f(self):
        Path("frozen").touch()
        threading.Event().wait()

    def key_w(self):
        self.run_worker(self.endless, thread=True)

    def endless(self):
        Path("looping").touch()
        while True:
            time.sleep(0.1)

desk = Desk(find_workplace(None, simulated=True), speed=1.0)
attempt = desk.start(place_order(desk.config, "own", {}, on_twin=True))

def report():
    while not (attempt.controls.station and attempt.controls.station.twin.hydraulics.level):
        time.sleep(0.02)
    Path("turning").touch()
    while attempt.controls.station.twin.hydraulics.level:
        time.sleep(0.02)
    Path("stopped").touch()

threading.Thread(target=report, daemon=True).start()
attend(Faulty(desk))
"""


class Session:
    def __init__(self, folder):
        import pty

        self.folder, self.shown = folder, b""
        self.terminal, inner = pty.openpty()
        streams = {"stdin": inner, "stdout": inner, "stderr": inner}
        self.process = subprocess.Popen([sys.executable, "-c", PROGRAM], cwd=folder, start_new_session=True, **streams)
        os.close(inner)

    def until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert self.process.poll() is None or condition(), self.shown[-2000:]
            assert time.monotonic() < deadline, self.shown[-2000:]
            if self.terminal is None or not select.select([self.terminal], [], [], 0.05)[0]:
                time.sleep(0.01)
                continue
            with suppress(OSError):
                self.shown += os.read(self.terminal, 65536)

    def marked(self, name):
        self.until((self.folder / name).exists)

    def strike(self, keys):
        os.write(self.terminal, keys)

    def hang_up(self):
        if self.terminal is not None:
            os.close(self.terminal)
            self.terminal = None

    def ended_as(self):
        self.until(lambda: self.process.poll() is not None)
        with Ledger(self.folder / "data" / "bench.db") as ledger:
            record = load_run(ledger, "S1")
        assert record.ended, "The run did not store its own end."
        assert (record.events[-1].kind, record.events[-1].code) == ("safe-state", "confirmed")
        return record.status


@pytest.fixture
def session(tmp_path):
    write_config(tmp_path, base=SMALL_BENCH)
    write_script(tmp_path, 'with rig.at_pressure(100):\n    rig.measure("flow", duration_s=1e6, key=(1,))')
    session = Session(tmp_path)
    try:
        session.marked("turning")
        session.until(lambda: b"F12 STOP" in session.shown)
        yield session
    finally:
        session.process.kill()
        session.process.wait()
        session.hang_up()


@pytest.mark.parametrize(
    ("name", "status"), [("SIGINT", "aborted"), ("SIGTERM", "interrupted"), ("SIGHUP", "interrupted")]
)
def test_a_signal(session, name, status):
    session.process.send_signal(getattr(signal, name))
    assert session.ended_as() == status


def test_a_terminal_that_closes_without_a_signal(session):
    session.hang_up()
    assert session.ended_as() == "interrupted"


def test_a_crash_of_the_screen(session):
    session.strike(b"b")
    assert session.ended_as() == "interrupted"
    assert b"A fault in the screen." in session.shown


def test_the_stop_key_works_while_the_screen_is_frozen(session):
    session.strike(b"f")
    session.marked("frozen")
    session.strike(F12)
    session.marked("stopped")
    session.process.terminate()
    assert session.ended_as() == "aborted"


def test_a_thread_worker_that_never_ends_does_not_outlive_quitting(session):
    """Field fault: such a worker would keep the process, the port and the drive's watchdog alive."""
    session.strike(b"w")
    session.marked("looping")
    session.strike(CTRL_Q)
    session.until(lambda: b"Stop the bench and quit?" in session.shown)
    session.strike(b"y")
    assert session.ended_as() == "interrupted"
