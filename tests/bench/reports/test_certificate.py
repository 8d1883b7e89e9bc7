"""A real bench worked by hand, from its dials' certificates to a certificate of its own."""

import math
from datetime import UTC, datetime

import pytest

from tests.bench.reports.labs import pages_of

BENCH = """
[roles]
pressure = "manual"
flow = "manual"
pump = "manual"
[manual.pressure]
serial = "P-1"
[manual.flow]
serial = "F-1"
[safety]
max_pressure = "400 kPa"
[report]
signatories = ["Test Signatory"]
"""


def test_a_real_run_on_calibrated_dials_is_certified(irribench, tmp_path, monkeypatch):
    (tmp_path / "config.toml").write_text(BENCH, encoding="utf-8")
    monkeypatch.setenv("IRRIBENCH_PASSPHRASE", "secret")
    for role, uncertainty, span in (("pressure", "1kPa", "0kPa:400kPa"), ("flow", "3L/h", "100L/h:2000L/h")):
        figures = ("--date", datetime.now(UTC).astimezone().date(), "--uncertainty", uncertainty, "--range", span)
        added = irribench("calibrations", "add", f"manual.{role}", "--certificate", f"{role}-7", *figures)
        assert added.status == 0, added.err

    (tmp_path / "dials.txt").write_text("100\n600\n225\n900\n", encoding="utf-8")
    settings = ("diameter=4mm", "pressures=100kPa,225kPa", "repetitions=1", "duration=0.1s")
    with (tmp_path / "dials.txt").open(encoding="utf-8") as dials:
        monkeypatch.setattr("sys.stdin", dials)
        run = irribench("run", "nozzle-discharge", "--yes", "--json", *(f"--set={setting}" for setting in settings))
    assert run.status == 0, run.err
    assert (run.json["run"], run.json["simulated"]) == ("R1", False)
    ideal_lph = 3.6e6 * math.pi * 0.002**2 * math.sqrt(2 * 100e3 / 998.2)
    assert run.json["results"]["cd"] == pytest.approx(600 / ideal_lph, rel=1e-4)

    assert irribench("keys", "create", "Test Signatory").status == 0
    assert irribench("report", "R1", "--out", "r.pdf", "--sign").status == 0
    (entry,) = irribench("reports", "--json").json
    assert (entry["number"], entry["certified"]) == (f"{entry['issued'][:4]}-0001", True)
    text = " ".join(pages_of((tmp_path / "r.pdf").read_bytes()))
    assert all(expected in text for expected in ("P-1 valid pressure-7", "F-1 valid flow-7", "traceable through it"))
    assert not any(mark in text for mark in ("NOT A CERTIFICATE", "SIMULATED", "DRAFT"))
    assert irribench("verify", "r.pdf", "--store").status == 0
