"""Who holds the bench, and which runs are alive. The system frees these locks when a process dies."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from analysis.errors import InputError


def _lock_path(store_path: Path, name: str) -> Path:
    return store_path.parent / "locks" / f"{name}.lock"


@contextmanager
def holding(store_path: Path, name: str, refusal: str) -> Iterator[None]:
    path = _lock_path(store_path, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path, thread_local=False)
    try:
        # A reader takes the lock for an instant to see whether it is free.
        lock.acquire(timeout=0.5)
    except Timeout:
        raise InputError(refusal) from None
    try:
        yield
    finally:
        lock.release()


def discard(store_path: Path, name: str) -> None:
    """Remove a lock that nobody will take again."""
    with suppress(OSError):
        _lock_path(store_path, name).unlink()


def is_held(store_path: Path, name: str) -> bool:
    path = _lock_path(store_path, name)
    if not path.exists():
        return False
    try:
        with FileLock(path, timeout=0.02):
            return False
    except (Timeout, PermissionError):
        return True
