from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from tests.twin import SMALL_BENCH, simulate, write_config

TODAY = datetime.now(UTC).astimezone().date()
NOZZLE = {"pressures": "100kPa,200kPa", "duration": "2 s"}
FLOW = {"flows": "600L/h", "repetitions": "1", "duration": "20 s", "tolerance": "6 %"}
STATED = ("--uncertainty", "0.4kPa", "--range", "0bar:4bar")
POINTS = "Reference (bar);Error (kPa);U (kPa)\n0;0,5;0,3\n2;2,5;0,3\n4;4,5;0,3\n"


@pytest.fixture
def add(irribench, tmp_path):
    write_config(tmp_path, base=SMALL_BENCH)
    (tmp_path / "points.csv").write_text(POINTS, encoding="utf-8")

    def call(*words, number="77/26", date=TODAY, name="pressure"):
        return irribench("calibrations", "add", name, "--certificate", number, "--date", date, *words)

    return call


def states(irribench, *words):
    return {row["channel"]: row["state"] for row in irribench("calibrations", "--json", *words).json}


def test_an_outside_certificate_corrects_later_runs_and_keeps_its_pdf(add, irribench, tmp_path):
    pdf = b"%PDF-1.4\n" + bytes(range(256))
    (tmp_path / "scan.pdf").write_bytes(pdf)
    entry = add("--points", "points.csv", "--pdf", "scan.pdf", "--coverage-factor", "3", "--json").json
    assert states(irribench) == {"manometer.pressure": "valid", "meter.flow": "missing"}
    assert entry["u_constant"] == approx(0.1)

    config = '[sim.sensors."manometer.pressure"]\nbias_pct = 1\noffset = 0.5'
    run = simulate(tmp_path, "nozzle-discharge", NOZZLE, config=config, base=SMALL_BENCH)
    pressure = run.record.points[0].values["pressure"]
    assert pressure.raw == approx(1.01 * pressure.value + 0.5)
    assert run.record.channels["manometer.pressure"].calibration.certificate == "77/26"

    assert irribench("calibrations", "certificate", entry["number"], "--out", "copy.pdf").status == 0
    assert (tmp_path / "copy.pdf").read_bytes() == pdf
    shown = irribench("calibrations", "show", "manometer", "--plot", "drift.svg")
    assert "77/26" in shown.out
    assert "<svg" in (tmp_path / "drift.svg").read_text(encoding="utf-8")
    assert "review them: S1" in irribench("calibrations", "withdraw", entry["number"], "--reason", "misread").out


def test_an_old_certificate_is_overdue_and_does_not_displace_a_newer_one(add, irribench):
    assert "overdue" in add(*STATED, number="old", date=TODAY - timedelta(800)).out
    add(*STATED, number="new", date=TODAY - timedelta(10))
    assert "stays in force" in add(*STATED, number="between", date=TODAY - timedelta(400)).out
    assert irribench("calibrations", "show", "pressure", "--json").json["certificate"] == "new"


def test_a_real_instrument_needs_its_serial_number_and_a_log_of_its_own(add, irribench, tmp_path):
    write_config(tmp_path, '[buses.main]\nport = "COM3"', SMALL_BENCH)
    refused = add(*STATED)
    assert (refused.status, "[instruments.manometer]" in refused.err) == (1, True)
    assert "applies once" in add(*STATED, "--serial", "4711").out
    write_config(tmp_path, '[buses.main]\nport = "COM3"\n[instruments.manometer]\nserial = "4711"', SMALL_BENCH)
    assert (states(irribench)["manometer.pressure"], states(irribench, "--sim")["manometer.pressure"]) == (
        "valid",
        "missing",
    )


@pytest.mark.parametrize(
    ("words", "changes", "said"),
    [
        (STATED, {"date": "31/03/2026"}, "--date: '31/03/2026' is not a date"),
        (STATED, {"date": TODAY + timedelta(2)}, "in the future"),
        (STATED, {"name": "manometre.pressure"}, "Did you mean manometer.pressure"),
        ((*STATED, "--due", "2001-01-01"), {}, "--due"),
        ((*STATED, "--pdf", "points.csv"), {}, "not a PDF"),
        (("--uncertainty", "0.4"), {}, "has no unit"),
        (("--uncertainty", "1L/h"), {}, "not a unit of pressure"),
        (("--uncertainty", "0.4kPa"), {}, "--range"),
        ((), {}, "--uncertainty"),
    ],
)
def test_a_bad_certificate_is_refused_and_nothing_is_logged(add, irribench, words, changes, said):
    refused = add(*words, **changes)
    assert (refused.status, said in refused.err) == (1, True), refused.err
    assert irribench("calibrations", "show", "pressure", "--json").json["entries"] == []


def test_a_slip_in_the_points_is_refused_with_its_cell(add, tmp_path):
    (tmp_path / "points.csv").write_text(POINTS.replace("2;2,5", "2;250"), encoding="utf-8")
    assert "too large to correct" in add("--points", "points.csv").err


def test_a_certificate_is_entered_once_unless_it_is_withdrawn(add, irribench):
    add(*STATED, number="[bold]1")
    assert "Withdraw SC1" in add(*STATED, number="[bold]1").err
    assert "[bold]1" in irribench("calibrations").out
    assert irribench("calibrations", "withdraw", "SC1", "--reason", "wrong gauge").status == 0
    assert states(irribench)["manometer.pressure"] == "missing"


def test_a_failure_lists_the_runs_and_reports_since_the_last_good_check(irribench, tmp_path, monkeypatch):
    def run(protocol, settings, bias_pct=0):
        config = f'[sim.sensors."meter.flow"]\nbias_pct = {bias_pct}'
        return simulate(tmp_path, protocol, settings, config=config, base=SMALL_BENCH).record.run

    run("nozzle-discharge", NOZZLE)
    run("flowmeter-calibration", FLOW)
    doubtful = run("nozzle-discharge", NOZZLE)
    monkeypatch.setenv("IRRIBENCH_PASSPHRASE", "a long passphrase")
    irribench("keys", "create", "Test Signatory")
    assert irribench("report", doubtful, "--out", "report.pdf", "--sign").status == 0
    run("flowmeter-calibration", FLOW | {"purpose": "check"}, bias_pct=15)

    found = irribench("calibrations", "affected", "flow", "--json").json
    assert (found["last_good"], found["finding"]) == ("SC1", "SC2")
    assert [(one["run"], len(one["reports"])) for one in found["runs"]] == [(doubtful, 1)]
    assert found["runs"][0]["reports"][0] in irribench("calibrations", "affected", "flow").out
