"""Changing a test's own store behind irribench's back, as someone with an SQLite editor could."""

import sqlite3
from contextlib import closing

from bench.store.ledger import FIRST_HASH, seal


def tamper(path, sql, *, reseal=False):
    """With `reseal`, every hash is then worked out again, so that the chain by itself looks sound."""
    with closing(sqlite3.connect(path)) as db, db:
        db.executescript(f"DROP TRIGGER IF EXISTS no_update; DROP TRIGGER IF EXISTS no_delete; {sql}")
        if reseal:
            previous = FIRST_HASH
            for seq, *fields, _ in db.execute("SELECT * FROM records ORDER BY seq").fetchall():
                previous = seal(previous, seq, *fields)
                db.execute("UPDATE records SET hash = ? WHERE seq = ?", (previous, seq))
            db.execute("UPDATE sqlite_sequence SET seq = (SELECT max(seq) FROM records)")
