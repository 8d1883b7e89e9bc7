"""A copy of the store as it stands at one moment, which can be taken while a test runs."""

import shutil
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path

from analysis.errors import InputError
from bench.store.audit import ChainAudit, audit_chain
from bench.store.files import staged
from bench.store.ledger import Ledger, StoreError, timestamp


def backup_path(store_path: Path, out: Path | None) -> Path:
    """`out` itself if it names a file; else a dated name in that folder, or in `backups` beside the store."""
    if out is not None and out.suffix and not out.is_dir():
        return out
    folder = out or store_path.parent / "backups"
    stem = f"{store_path.stem}-{timestamp()[:19].replace(':', '')}Z"
    names = (f"{stem}{f'-{again}' if again > 1 else ''}.db" for again in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def back_up(ledger: Ledger, path: Path) -> ChainAudit:
    """Write the copy as one self-contained file, and walk its chain. A copy is kept even if its chain is broken."""
    if path.exists():
        raise InputError(f"{path} already exists, and a backup never replaces a file. Give another name.")
    with staged(path) as partial:
        try:
            # A connection of its own reads one snapshot, and holds up no writer.
            with closing(sqlite3.connect(ledger.path, timeout=10)) as source, closing(sqlite3.connect(partial)) as copy:
                source.backup(copy)
            with Ledger(partial) as copied:
                audit = audit_chain(copied)
            # Without its write-ahead log the copy is one file, which can be read from any medium.
            with closing(sqlite3.connect(partial)) as copy:
                copy.execute("PRAGMA journal_mode = DELETE")
        except sqlite3.Error as error:
            raise StoreError(f"The backup {path} could not be made: {error}. Check the disk's free space.") from error
    return audit


def restore(backup: Path, store_path: Path) -> ChainAudit:
    """Make a backup the bench's store. A store that is there is never replaced, since it may hold later records."""
    if not backup.is_file():
        raise InputError(f"There is no backup at {backup}. Check the name.")
    # A log left by the old store would be replayed into the new one.
    leftovers = [store_path.with_name(store_path.name + ending) for ending in ("", "-wal")]
    if present := [path.name for path in leftovers if path.exists()]:
        raise InputError(
            f"{store_path.parent} still holds {' and '.join(present)}, which may have later records than the backup. "
            f"Close irribench, move every {store_path.name}* file to another folder, and restore again."
        )
    with staged(store_path) as partial:
        shutil.copyfile(backup, partial)
        try:
            with Ledger(partial) as copied:
                audit = audit_chain(copied)
        except StoreError as error:
            raise StoreError(f"Nothing was restored. {str(error).replace(str(partial), str(backup))}") from error
        if audit.problem or not audit.records:
            raise StoreError(f"{backup} was not restored. {audit.problem or 'It is empty.'} Try an earlier backup.")
    return audit
