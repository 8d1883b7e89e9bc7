import sqlite3
import tracemalloc
from contextlib import closing

import pytest

from bench.store.audit import audit_chain
from bench.store.ledger import Entry, Ledger, seal
from tests.tampering import tamper


@pytest.fixture
def ledger(tmp_path):
    with Ledger(tmp_path / "bench.db") as ledger:
        ledger.append(*(Entry("readings", "R1", {"raw": [100.0 + index]}) for index in range(6)))
        yield ledger


def test_an_untouched_chain_is_sound(ledger):
    audit = audit_chain(ledger)
    assert (audit.problem, audit.records, audit.head) == (None, *ledger.head())


@pytest.mark.parametrize(
    ("sql", "first", "sentence"),
    [
        ("UPDATE records SET body = replace(body, '102', '112')", 3, "Record 3 (readings of R1"),
        ("UPDATE records SET body = CAST(x'ff00' AS TEXT) WHERE seq = 2", 2, "was changed"),
        ("UPDATE records SET time = '2020' WHERE seq IN (4, 5)", 4, "Record 4 "),
        ("UPDATE records SET subject = 'R2' WHERE seq = 6", 6, "was changed"),
        ("UPDATE records SET hash = '' WHERE seq = 1", 1, "was changed"),
        ("INSERT INTO records SELECT 0, time, kind, subject, body, hash FROM records WHERE seq = 1", 0, "was changed"),
        ("DELETE FROM records WHERE seq = 1", 1, "Record 1 was removed"),
        ("DELETE FROM records WHERE seq IN (3, 4)", 3, "Records 3 to 4 were removed"),
        ("DELETE FROM records WHERE seq = 6", 6, "Record 6 was removed from the end"),
        ("DELETE FROM records", 1, "Records 1 to 6 were removed"),
    ],
)
def test_the_first_record_changed_or_removed_is_named(ledger, sql, first, sentence):
    tamper(ledger.path, sql)
    audit = audit_chain(ledger)
    assert audit.broken_at == first
    assert sentence in audit.problem


def test_a_removed_last_record_still_shows_after_more_are_added(ledger):
    tamper(ledger.path, "DELETE FROM records WHERE seq = 6")
    ledger.append(Entry("event", "R1", {}))
    assert audit_chain(ledger).broken_at == 6


def test_a_record_that_was_given_a_fitting_hash_breaks_the_next(ledger):
    with closing(sqlite3.connect(ledger.path)) as db:
        (*_, previous), (seq, time, kind, subject, _, _) = db.execute("SELECT * FROM records WHERE seq IN (2, 3)")
    tamper(
        ledger.path,
        f"UPDATE records SET body = '1', hash = '{seal(previous, seq, time, kind, subject, '1')}' WHERE seq = 3",
    )
    assert "or record 3 was changed and given a new hash" in audit_chain(ledger).problem


def test_memory_does_not_grow_with_the_store(ledger):
    ledger.append(*[Entry("readings", "R1", "9" * 200_000)] * 200, *[Entry("event", "R1", {})] * 1500)
    tracemalloc.start()
    try:
        audit = audit_chain(ledger)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (audit.records, audit.problem) == (1706, None)
    assert peak_bytes < 10e6
