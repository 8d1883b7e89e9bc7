"""Writing a file so that it is whole or absent, and never half of each."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from analysis.errors import InputError


@contextmanager
def staged(path: Path, *, private: bool = False) -> Iterator[Path]:
    """An empty file beside `path` to fill. It takes that name when the block ends, and is removed if the block fails.

    A `private` file is its owner's alone from the start.
    """
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    partial = path.with_name(f".irribench-{secrets.token_hex(6)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700 if private else 0o777)
        partial.touch(0o600 if private else 0o666, exist_ok=False)
        try:
            yield partial
            with partial.open("rb+") as filled:
                os.fsync(filled.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path} could not be written: {error.strerror or error}. Close it if it is open, or choose another place."
        ) from error


def write_whole(path: Path, content: bytes, *, private: bool = False) -> None:
    with staged(path, private=private) as partial:
        partial.write_bytes(content)
