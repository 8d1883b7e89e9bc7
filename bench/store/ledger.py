"""The SQLite file: one table of JSON records, each sealed with the hash of the one before it."""

import hashlib
import json
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple, Self

from analysis.errors import InputError

FORMAT_VERSION = 1
FIRST_HASH = "0" * 64
_APPLICATION_ID = int.from_bytes(b"IRRB")
_SCHEMA = (
    """CREATE TABLE records (
        seq INTEGER PRIMARY KEY AUTOINCREMENT,
        time TEXT NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL, body TEXT NOT NULL, hash TEXT NOT NULL)""",
    "CREATE INDEX records_by_kind ON records (kind, subject)",
    "CREATE TRIGGER no_update BEFORE UPDATE ON records BEGIN SELECT RAISE(ABORT, 'records are append-only'); END",
    "CREATE TRIGGER no_delete BEFORE DELETE ON records BEGIN SELECT RAISE(ABORT, 'records are append-only'); END",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class StoreError(InputError):
    """The store cannot be opened, read or written."""


class Entry(NamedTuple):
    """A record to add. `subject` is what it is about: a run's id, a serial number, a report's number."""

    kind: str
    subject: str
    body: Any


class Record(NamedTuple):
    seq: int
    time: str
    kind: str
    subject: str
    body: Any


def seal(previous_hash: str, seq: int, time: str, kind: str, subject: str, body: str) -> str:
    heading = json.dumps([previous_hash, seq, time, kind, subject])
    return hashlib.sha256(f"{heading}\n{body}".encode()).hexdigest()


def timestamp(moment: datetime | None = None) -> str:
    return (moment or datetime.now(UTC)).astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


class Ledger:
    """Any thread may use it, and other processes may have the file open too."""

    def __init__(self, path: Path, *, create: bool = True) -> None:
        self.path = path
        if not create and not path.exists():
            raise StoreError(f"There is no store at {path} yet. Run a test first, or check data_dir in the config.")
        path.parent.mkdir(parents=True, exist_ok=True)
        self._lock = threading.RLock()
        with self._explained():
            self._db = sqlite3.connect(path, timeout=10, isolation_level=None, check_same_thread=False)
            try:
                self._prepare()
            except BaseException:
                self._db.close()
                raise

    def _prepare(self) -> None:
        # The format is checked before anything is written, so that a newer store is never touched.
        is_new = self._is_new()
        self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = FULL")
        if is_new:
            with self.transaction():
                if self._is_new():
                    for statement in _SCHEMA:
                        self._db.execute(statement)

    def _is_new(self) -> bool:
        ((version, application, tables),) = self.query(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
        )
        if version > FORMAT_VERSION:
            raise StoreError(
                f"{self.path} has store format {version}, which is newer than this irribench reads "
                f"({FORMAT_VERSION}). It was left untouched; upgrade irribench to open it."
            )
        if tables and application != _APPLICATION_ID:
            raise StoreError(f"{self.path} is not an irribench store. Move it away, or change data_dir in the config.")
        return not tables

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            self._db.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise StoreError(
                f"The store {self.path} could not be used: {error}. Check the disk's free space and the folder's "
                "permissions; if the file is damaged, restore a backup."
            ) from error

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Read and append as one step, with every other writer shut out."""
        with self._lock, self._explained():
            if self._db.in_transaction:
                yield
                return
            self._db.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._db.execute("COMMIT")
            finally:
                self._db.rollback()

    def append(self, *entries: Entry) -> None:
        """Add the records, all or none. They are on the disk when this returns."""
        time = timestamp()
        with self.transaction():
            seq, previous = self.head()
            # Numbering goes on from the highest ever used, so that a removed last record leaves a gap.
            seq = max([seq, *(row[0] for row in self.query("SELECT seq FROM sqlite_sequence"))])
            for kind, subject, body in entries:
                seq += 1
                text = json.dumps(body, separators=(",", ":"), allow_nan=False)
                previous = seal(previous, seq, time, kind, subject, text)
                self._db.execute("INSERT INTO records VALUES (?,?,?,?,?,?)", (seq, time, kind, subject, text, previous))

    def head(self) -> tuple[int, str]:
        """The last record's number and hash."""
        rows = self.query("SELECT seq, hash FROM records ORDER BY seq DESC LIMIT 1")
        return (rows[0][0], rows[0][1]) if rows else (0, FIRST_HASH)

    def query(self, sql: str, arguments: Sequence[Any] = ()) -> list[Any]:
        with self._lock, self._explained():
            return self._db.execute(sql, arguments).fetchall()

    def records(
        self, kinds: Iterable[str], subject: str | None = None, *, after: int = 0, most: int = -1
    ) -> list[Record]:
        """The records of these kinds, oldest first."""
        arguments: list[Any] = list(kinds)
        condition = f"kind IN ({','.join('?' * len(arguments))})"
        if subject is not None:
            condition += " AND subject = ?"
            arguments.append(subject)
        rows = self.query(
            f"SELECT seq, time, kind, subject, body FROM records WHERE {condition} AND seq > ? ORDER BY seq LIMIT ?",
            [*arguments, after, most],
        )
        try:
            return [Record(seq, time, kind, about, json.loads(body)) for seq, time, kind, about, body in rows]
        except (ValueError, TypeError):
            raise StoreError(f"A record in {self.path} is damaged. Run `irribench verify` to find it.") from None
