"""`ports`, `scan` and `check`, as a technician types them."""

import os
import subprocess
import sys

import pytest
from serial import Serial
from serial.tools.list_ports_common import ListPortInfo

from bench.store.locks import holding
from tests.drivers.lab import BENCH, alone, served

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs pseudo-terminals and /proc")


@pytest.fixture
def configure(tmp_path):
    return lambda text: (tmp_path / "config.toml").write_text(text, encoding="utf-8")


def test_ports_are_listed_without_being_opened(irribench, monkeypatch):
    adapter = ListPortInfo("COM7", skip_link_detection=True)
    adapter.description, adapter.serial_number = "USB Serial Port", "A50285BI"
    monkeypatch.setattr("drivers.commissioning.port_list.comports", lambda: [adapter])
    monkeypatch.delattr("serial.Serial")
    assert irribench("ports").out == "COM7  USB Serial Port  serial A50285BI\n"
    assert irribench("ports", "--json").json[0]["port"] == "COM7"


def test_check_passes_the_example_bench_and_says_that_it_is_simulated(irribench):
    irribench("init")
    outcome = irribench("check")
    assert (outcome.status, outcome.out.splitlines()[0]) == (0, "SIMULATED bench")


def test_check_fails_with_a_cure_for_each_problem(irribench, configure):
    configure(
        BENCH
        + '[sim.faults]\necho = true\nwatchdog_off = ["drive"]\noff_by_one = ["probe"]\nword_swapped = ["manometer"]'
    )
    outcome = irribench("check", "--json")
    assert (outcome.status, outcome.json["ok"]) == (1, False)
    assert {finding["code"] for finding in outcome.json["findings"]} == {"echo", "watchdog", "off-by-one", "word-order"}
    assert "Put echo = true in [buses.main]." in irribench("check").out


def test_a_missing_port_does_not_hide_the_other_buses(irribench, configure, tmp_path):
    with served(alone("keller-30")) as twin:
        other = f"\n[buses.other]\nport = '{tmp_path / 'gone'}'\n[instruments.meter]\nmodel = 'l-mag'\nbus = 'other'"
        configure(twin.config + other)
        report = irribench("check", "--json", "--wire-log", "wire.log").json
    assert [finding["code"] for finding in report["findings"] if finding["severity"] == "problem"] == ["port"]
    assert report["instruments"][0]["readings"][0] == {
        "channel": "it.pressure",
        "value": 250.0,
        "unit": "kPa",
        "quality": "good",
    }
    assert "main > 01 03 00 02 00 02 65 CB" in (tmp_path / "wire.log").read_text(encoding="utf-8")


def test_a_bench_that_another_irribench_holds_is_not_called_silent(irribench, configure, tmp_path):
    configure(alone("keller-30", port=tmp_path / "never-opened"))
    with holding(tmp_path / "data" / "bench.db", "bench", ""):
        outcome, report = irribench("check"), irribench("check", "--json").json
    assert (outcome.status, report["instruments"][0]["answers"]) == (1, None)
    assert "in use by another irribench" in outcome.out
    assert "no answer" not in outcome.out


def test_a_channel_that_this_gauge_lacks_matters_only_once_a_role_needs_it(irribench, configure):
    with served(alone("keller-30"), sockets=True) as twin:
        twin.devices["it"].absent = {0x0008}
        configure(twin.config)
        assert irribench("check").status == 0
        configure(twin.config + '\n[roles]\nwater_temperature = "it.temperature"')
        assert irribench("check").status == 1


@linux_only
def test_check_names_a_port_in_use_whether_or_not_it_is_locked(irribench, configure):
    with served(alone("keller-30")) as twin:
        configure(twin.config)
        with Serial(twin.port, exclusive=True):
            outcome = irribench("check")
        assert (outcome.status, "in use by another program" in outcome.out) == (1, True)
        port = os.open(twin.port, os.O_RDWR | os.O_NOCTTY)
        with subprocess.Popen(["cat"], stdin=subprocess.PIPE, pass_fds=[port]) as other:
            os.close(port)
            assert f"in use by cat (process {other.pid})" in irribench("check").out


def test_scan_reports_what_answers_on_the_port_named(irribench):
    with served(BENCH.replace('"sim"', '"tcp://bench.invalid"')) as twin:
        found = irribench("scan", twin.port, "--addresses", "2-3", "--timeout", "1s", "--json")
        nothing = irribench("scan", twin.port, "--addresses", "9", "--timeout", "5ms")
    assert [(one["address"], one["protocol"], one["models"][0]) for one in found.json] == [
        (2, "modbus-tcp", "l-mag"),
        (3, "modbus-tcp", "weg-cfw"),
    ]
    assert (nothing.status, "Nothing answered" in nothing.err) == (1, True)


@pytest.mark.parametrize(
    "option", [("--addresses", "0-5"), ("--addresses", "9-2"), ("--settings", "fast"), ("--timeout", "3")]
)
def test_scan_refuses_bad_options(irribench, option):
    assert irribench("scan", "nowhere", *option).status == 2
