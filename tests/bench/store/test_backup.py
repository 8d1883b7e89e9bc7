import threading

import pytest

from analysis.errors import InputError
from bench.store.audit import audit_chain
from bench.store.backup import back_up, backup_path, restore
from bench.store.ledger import Entry, Ledger
from tests.tampering import tamper


@pytest.fixture
def ledger(tmp_path):
    with Ledger(tmp_path / "data" / "bench.db") as ledger:
        ledger.append(*[Entry("readings", "R1", "9" * 20_000)] * 100)
        yield ledger


def test_a_copy_taken_while_records_arrive_is_whole_and_restores(ledger, tmp_path):
    done = threading.Event()

    def write():
        while not done.is_set():
            ledger.append(Entry("readings", "R1", [1.0]), Entry("point", "R1", {}))

    writer = threading.Thread(target=write)
    writer.start()
    try:
        audits = [back_up(ledger, backup_path(ledger.path, tmp_path / "copies")) for _ in range(4)]
    finally:
        done.set()
        writer.join()
    assert [(audit.problem, audit.records % 2) for audit in audits] == [(None, 0)] * 4
    assert audits[0].records < audits[-1].records
    copies = sorted((tmp_path / "copies").iterdir(), key=lambda path: path.stat().st_mtime_ns)
    assert [path.suffix for path in copies] == [".db"] * 4

    restore(copies[-1], tmp_path / "new" / "bench.db")
    with Ledger(tmp_path / "new" / "bench.db") as restored:
        kinds = ["readings", "point"]
        assert restored.records(kinds) == ledger.records(kinds, most=audits[-1].records)
        restored.append(Entry("event", "R1", {}))
        assert audit_chain(restored).problem is None


def test_nothing_is_ever_replaced(ledger, tmp_path):
    with pytest.raises(InputError, match="never replaces"):
        back_up(ledger, ledger.path)
    back_up(ledger, tmp_path / "copy.db")
    with pytest.raises(InputError, match="may have later records"):
        restore(tmp_path / "copy.db", ledger.path)
    assert audit_chain(ledger).records == 100


@pytest.mark.parametrize("damage", ["edited", "cut short", "junk", "empty"])
def test_a_bad_backup_is_not_restored(ledger, tmp_path, damage):
    copy = tmp_path / "copy.db"
    back_up(ledger, copy)
    if damage == "edited":
        tamper(copy, "UPDATE records SET body = '1' WHERE seq = 7")
    else:
        copy.write_bytes({"cut short": copy.read_bytes()[:500_000], "junk": b"no store " * 99, "empty": b""}[damage])
    with pytest.raises(InputError, match=r"copy\.db"):
        restore(copy, tmp_path / "new" / "bench.db")
    assert list((tmp_path / "new").iterdir()) == []
