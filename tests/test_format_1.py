"""A store and a signed report from the first release still open whole, and still give the figures that they gave."""

import shutil
from pathlib import Path

import pytest

from bench.store.ledger import Ledger
from bench.store.readings import iter_readings
from bench.store.runs import load_run

KEPT = Path(__file__).parent / "data" / "format-1"
POINTS = {
    "S1": {"meter.flow": [300.05, 299.899, 949.947, 949.953], "volume": [0.818, 0.818, 2.589, 2.592]},
    "S2": {"pressure": [100.046, 149.868, 199.663], "flow": [594.63, 727.053, 840.369]},
    "S3": {"pressure": [49.992, 99.984, 149.954], "volume": [120, 118, 118, 165, 167, 167, 201, 204, None]},
}
# How many readings, and the sums of their raw and their corrected values.
READINGS = {
    "S1": (1448, 109649.079, 109649.079),
    "S2": (1498, 122077.553, 120172.615),
    "S3": (1840, 53703.726, 53087.99),
}
RESULTS = {
    "S2": {"k": 59.324996, "x": 0.50038099, "cd": 0.92820335, "cd_uncertainty": 0.008733806},
    "S3": {"k": 6.348067, "x": 0.48703607, "cvf_pct": 0.90494553, "eu_pct": 99.298619},
}


@pytest.fixture
def store(tmp_path):
    """Opening a store may write to it, so each test gets a copy, in the folder where `irribench` runs."""
    shutil.copytree(KEPT, tmp_path, dirs_exist_ok=True)
    return tmp_path / "data" / "bench.db"


@pytest.mark.parametrize("run", POINTS)
def test_every_point_and_reading_is_there(store, run):
    with Ledger(store) as ledger:
        record, readings = load_run(ledger, run), list(iter_readings(ledger, run))
    for name, values in POINTS[run].items():
        assert [point.value(name) for point in record.points if name in point.values] == pytest.approx(values, abs=1e-3)
    totals = (len(readings), sum(one.raw or 0 for one in readings), sum(one.value or 0 for one in readings))
    assert totals == pytest.approx(READINGS[run], abs=1e-3)


def test_every_run_gives_the_same_results(store, irribench):
    assert {run["run"]: run["status"] for run in irribench("runs", "--json").json} == dict.fromkeys(POINTS, "completed")
    for run, expected in RESULTS.items():
        results = irribench("show", run, "--json").json["results"]
        assert {key: results[key] for key in expected} == pytest.approx(expected, rel=1e-6)
    (calibration,) = irribench("show", "S1", "--json").json["results"]["calibrations"]
    assert calibration["verdict"] == "corrected"
    assert calibration["correction"] == pytest.approx([-0.013563812, -0.019235172], rel=1e-6)


def test_the_amendments_and_the_calibration_log_are_there(store, irribench):
    with Ledger(store) as ledger:
        amended, excluded = load_run(ledger, "S3").amendments
        assert load_run(ledger, "S2").channels["meter.flow"].calibration.certificate == "SC1 (S1)"
    assert (amended.old, amended.new, amended.who) == (116, 120, "Technician")
    assert (excluded.action, excluded.reason) == ("exclude", "The vessel tipped over")
    assert "Tank T1" in irribench("calibrations", "show", "meter.flow", "--json").out


def test_the_store_verifies_and_gives_back_the_report_that_it_keeps(store, irribench, tmp_path):
    outcome = irribench("verify", "--json")
    assert (outcome.status, outcome.json["records"], outcome.json["reports"]) == (0, 72, 1)
    assert irribench("reports", "get", "SIM-2026-0001", "--out", "again.pdf").status == 0
    assert (tmp_path / "again.pdf").read_bytes() == (KEPT / "report.pdf").read_bytes()


def test_the_report_verifies_by_itself_and_against_the_store(store, irribench):
    assert irribench("keys", "trust", "signatory.pem").status == 0
    for options in ((), ("--store",)):
        outcome = irribench("verify", "report.pdf", *options)
        assert outcome.status == 0, outcome.err
