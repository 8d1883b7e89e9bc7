from dataclasses import replace
from pathlib import Path

import pytest

from analysis.errors import InputError
from bench.config.report import ReportSettings
from bench.reports import issue
from bench.reports.register import issued_pdf, issued_reports
from bench.reports.verification import verify_report
from bench.store.ledger import Entry, Ledger
from bench.store.runs import run_records
from tests.bench.reports.labs import pages_of
from tests.tampering import tamper


def numbers(lab):
    with Ledger(lab.config.store_path) as ledger:
        return [report.number[-4:] for report in issued_reports(ledger)]


def add_real_run(lab, *, calibrated):
    """The simulated run's records again, as if a real bench had made them."""
    with Ledger(lab.config.store_path) as ledger:
        records = [
            record
            for record in run_records(ledger, "S1")
            if not (calibrated and record.body.get("code") == "calibration")
        ]
        records[0].body.update(simulated=False, seed=None)
        ledger.append(*(Entry(record.kind, "R1", record.body) for record in records))
    lab.config = replace(lab.config, report=ReportSettings(signatories=("test signatory",), prefix="LH"))


def test_a_certificate_needs_a_signatory_and_has_its_own_series(lab):
    add_real_run(lab, calibrated=True)
    with pytest.raises(InputError, match="Technician is not a signatory"):
        lab.issue("R1", authoriser="Technician")
    report, pdf = lab.issue("R1")
    assert (report.number, report.certified) == (f"LH-{report.issued[:4]}-0001", True)
    assert not any(mark in page for page in pages_of(pdf) for mark in ("NOT A CERTIFICATE", "SIMULATED", "DRAFT"))
    assert verify_report(pdf).problems == []


@pytest.mark.parametrize(("calibrated", "why"), [(False, "no valid calibration"), (True, "listed no signatories")])
def test_a_real_run_that_cannot_be_certified_is_signed_and_marked(lab, calibrated, why):
    add_real_run(lab, calibrated=calibrated)
    if calibrated:
        lab.config = replace(lab.config, report=ReportSettings())
    report, pdf = lab.issue("R1")
    pages = pages_of(pdf)
    assert not report.certified
    assert why in pages[0]
    assert all("NOT A CERTIFICATE" in page for page in pages)


def test_an_amendment_cites_the_old_report_and_shows_both_values(lab, irribench, tmp_path):
    (first,) = irribench("reports", "--json").json
    amended = irribench("amend", "S1", "100/E2", "0,0417L", "--by", "Technician", "--reason", "Misread *twice*")
    old = amended.out.split(" from ")[1].split(" to ")[0]
    assert f"{first['number']} is now out of date" in amended.err
    assert irribench("exclude", "S1", "2", "--by", "Technician", "--reason", "Tipped over").status == 0
    assert irribench("report", "S1", "--out", "second.pdf", "--sign", "--reason", "Customer's query").status == 0

    cover, changes, *_ = pages_of((tmp_path / "second.pdf").read_bytes())
    assert f"Amendment to {first['number']}" in cover
    for expected in (f"{old} 41.7 mL", "Misread *twice*", "excluded Tipped over", "Customer's query", "Exponent x"):
        assert expected in changes
    assert irribench("verify", "second.pdf", "--store").status == 0
    old_entry, new_entry = irribench("reports", "--json").json
    assert (old_entry["replaced_by"], new_entry["amends"]) == (new_entry["number"], first["number"])


def test_a_backup_brings_back_the_very_file_that_was_issued(lab, irribench, tmp_path):
    assert irribench("backup", "--out", "safe.db").status == 0
    (tmp_path / "data").rename(tmp_path / "lost")
    assert irribench("restore", "safe.db").status == 0
    assert irribench("verify").status == 0
    irribench("reports", "get", irribench("reports", "--json").json[0]["number"], "--out", "again.pdf")
    assert (tmp_path / "again.pdf").read_bytes() == lab.pdf


@pytest.mark.parametrize("out", ["data", "config.toml", "config.toml/report.pdf"])
def test_a_place_that_cannot_be_written_spends_no_number(lab, out):
    with Ledger(lab.config.store_path) as ledger, pytest.raises(InputError):
        issue.issue_report(lab.config, ledger, "S1", lab.config.folder / out, lab.key)
    assert numbers(lab) == ["0001"]


def test_a_wrong_passphrase_spends_no_number_and_writes_no_file(lab, irribench, monkeypatch):
    monkeypatch.setenv("IRRIBENCH_PASSPHRASE", "mistyped")
    outcome = irribench("report", "S1", "--out", "new.pdf", "--sign")
    assert (outcome.status, "passphrase does not open" in outcome.err) == (1, True)
    assert (numbers(lab), Path("new.pdf").exists()) == (["0001"], False)


@pytest.fixture
def quickly(monkeypatch):
    """For tests of the order of steps, which need no pages."""
    monkeypatch.setattr(issue, "render", lambda contents, *_: contents.manifest.number.encode())
    monkeypatch.setattr(issue, "sign_pdf", lambda pdf, *_: pdf)


def test_a_failed_signature_spends_no_number_and_leaves_the_old_file(lab, quickly, monkeypatch):
    monkeypatch.setattr(issue, "sign_pdf", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        lab.issue()
    assert numbers(lab) == ["0001"]
    assert (lab.config.folder / "issued.pdf").read_bytes() == lab.pdf
    assert not list(lab.config.folder.glob("*.part"))


def test_a_report_whose_file_is_locked_at_the_last_moment_is_kept(lab, quickly, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "In use")

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match=r"reports get SIM-\d+-0002"):
        lab.issue()
    assert numbers(lab) == ["0001", "0002"]


def test_two_people_issuing_at_once_get_two_numbers(lab, quickly, monkeypatch):
    def overtaken(pdf, *_):
        monkeypatch.setattr(issue, "sign_pdf", lambda pdf, *_: pdf)
        lab.issue()
        return pdf

    monkeypatch.setattr(issue, "sign_pdf", overtaken)
    report, pdf = lab.issue()
    assert numbers(lab) == ["0001", "0002", "0003"]
    assert report.amends.endswith("0002")
    with Ledger(lab.config.store_path) as ledger:
        assert issued_pdf(ledger, report.number) == pdf == report.number.encode()


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE records SET body = replace(body, 'E1', 'E9') WHERE kind = 'point'",
        "DELETE FROM records WHERE kind = 'event'",
    ],
)
def test_a_run_that_was_tampered_with_is_not_signed(lab, sql):
    tamper(lab.config.store_path, sql)
    with pytest.raises(InputError, match="changed or removed"):
        lab.issue()
