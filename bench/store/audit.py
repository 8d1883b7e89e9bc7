"""Walking the hash chain, to find the first record that was changed or removed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from bench.store.ledger import FIRST_HASH, Ledger, StoreError, seal

# Text is read as bytes, since a damaged record need not be valid UTF-8.
_FIELDS = ", ".join(f"CAST(r.{name} AS BLOB)" for name in ("time", "kind", "subject", "body", "hash"))
_BYTES_AT_ONCE = 4_000_000
_ROWS_AT_ONCE = 1000


@dataclass(frozen=True)
class ChainAudit:
    """`records` counts those found sound, and `head` is the hash of the last of them."""

    records: int
    head: str
    problem: str | None = None
    broken_at: int | None = None


class _Row(NamedTuple):
    seq: int
    time: str
    kind: str
    subject: str
    body: str
    hash: str

    def follows(self, previous_hash: str) -> bool:
        return seal(previous_hash, *self[:5]) == self.hash

    def __str__(self) -> str:
        return f"{self.seq} ({self.kind} of {self.subject}, {self.time})"


def _decoded(fields: list[Any]) -> _Row:
    seq, *texts = fields
    return _Row(seq, *((text or b"").decode(errors="replace") for text in texts))


def _rows(ledger: Ledger, condition: str = "1", *arguments: str) -> Iterator[tuple[_Row, str]]:
    """Each row with the stored hash of the row before it, a few megabytes at a time."""
    after = -(2**63)
    where = f"FROM records r WHERE {condition} AND r.seq > ?"
    while sizes := ledger.query(
        f"SELECT r.seq, length(r.body) {where} ORDER BY r.seq LIMIT {_ROWS_AT_ONCE}", [*arguments, after]
    ):
        totals = accumulate(size or 0 for _, size in sizes)
        last = sizes[max(0, sum(total <= _BYTES_AT_ONCE for total in totals) - 1)][0]
        before = "(SELECT CAST(hash AS BLOB) FROM records WHERE seq = r.seq - 1)"
        batch = f"SELECT r.seq, {_FIELDS}, {before} {where} AND r.seq <= ? ORDER BY r.seq"
        for *fields, previous in ledger.query(batch, [*arguments, after, last]):
            yield _decoded(fields), previous.decode(errors="replace") if previous else FIRST_HASH
        after = last


def audit_chain(ledger: Ledger) -> ChainAudit:
    """It may run beside a test: records added meanwhile are either checked or left for next time."""
    # SQLite remembers the highest number that it ever gave, which betrays a missing last record.
    ((highest,),) = ledger.query("SELECT coalesce(max(seq), 0) FROM sqlite_sequence")
    sound, head = 0, FIRST_HASH
    for row, _ in _rows(ledger):
        if row.seq > sound + 1:
            return ChainAudit(sound, head, f"{_removed(sound + 1, row.seq - 1)}, before record {row}.", sound + 1)
        if not row.follows(head):
            also = f", or record {sound} was changed and given a new hash" if sound else ""
            return ChainAudit(sound, head, f"Record {row} was changed{also}.", row.seq)
        sound, head = row.seq, row.hash
    if highest > sound:
        return ChainAudit(sound, head, f"{_removed(sound + 1, highest)} from the end of the store.", sound + 1)
    # Runs are looked up through an index, which could hide a record that the chain still holds.
    if (verdict := ledger.query("PRAGMA integrity_check(1)")[0][0]) != "ok":
        return ChainAudit(sound, head, f"The store's file is damaged: {verdict}.")
    return ChainAudit(sound, head)


def _removed(first: int, last: int) -> str:
    return f"Record {first} was removed" if first == last else f"Records {first} to {last} were removed"


def check_run(ledger: Ledger, run: str) -> None:
    """Refuse a run whose records were tampered with. This costs the run's size, and not the whole store's."""
    ((first, present, highest),) = ledger.query(
        "SELECT start, (SELECT count(*) FROM records WHERE seq >= start), (SELECT max(seq) FROM sqlite_sequence)"
        " FROM (SELECT min(seq) AS start FROM records WHERE kind = 'run' AND subject = ?)",
        [run],
    )
    rows = _rows(ledger, "r.subject = ? AND r.seq >= CAST(? AS INTEGER)", run, str(first))
    if present != highest - first + 1 or not all(row.follows(previous) for row, previous in rows):
        raise StoreError(
            f"Records were changed or removed since run {run} began, so no report is issued on it. "
            "`irribench verify` names the first; restore a backup."
        )


def hash_at(ledger: Ledger, seq: int) -> str | None:
    rows = ledger.query("SELECT hash FROM records WHERE seq = ?", [seq])
    return str(rows[0][0]) if rows else None
