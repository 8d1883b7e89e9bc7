import sqlite3
from contextlib import closing

import pytest

from bench.store.ledger import FORMAT_VERSION, Entry, Ledger, StoreError
from bench.store.readings import Sample, iter_readings, pack


@pytest.mark.parametrize("change", ["UPDATE records SET body = '2'", "DELETE FROM records"])
def test_records_cannot_be_changed(tmp_path, change):
    with Ledger(tmp_path / "bench.db") as ledger:
        ledger.append(Entry("note", "R1", 1))
        with pytest.raises(StoreError, match="append-only"):
            ledger.query(change)


def test_records_are_added_all_or_none(tmp_path):
    with Ledger(tmp_path / "bench.db") as ledger:
        with pytest.raises(ValueError, match="JSON"):
            ledger.append(Entry("note", "R1", 1), Entry("note", "R1", float("nan")))
        assert ledger.records(["note"]) == []


@pytest.mark.parametrize(
    ("statement", "sentence"),
    [
        (f"PRAGMA user_version = {FORMAT_VERSION + 1}", "newer than this irribench"),
        ("CREATE TABLE t (a)", "not an irribench store"),
    ],
)
def test_a_newer_or_foreign_store_is_refused_untouched(tmp_path, statement, sentence):
    path = tmp_path / "bench.db"
    with closing(sqlite3.connect(path)) as database:
        database.execute(statement)
    before = path.read_bytes()
    with pytest.raises(StoreError, match=sentence):
        Ledger(path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_readings_come_back_raw_and_corrected_and_a_missing_one_has_no_value(tmp_path):
    samples = [
        Sample(0.1, "a.p", 1.0, 1.5, "good"),
        Sample(0.2, "b.q", 0.0, 0.0, "good"),
        Sample(0.3, "a.p", None, None, "timeout"),
    ]
    with Ledger(tmp_path / "bench.db") as ledger:
        ledger.append(Entry("readings", "R1", pack(samples)))
        assert list(iter_readings(ledger, "R1")) == samples
