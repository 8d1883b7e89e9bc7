"""The largest files that are read. Each limit is checked before the memory that it guards is taken."""

from analysis.errors import InputError
from bench.tables.refusals import ALONE

MOST_FILE_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 150_000_000
MOST_CELLS = 2_000_000
MOST_MATRIX_CELLS = 1_000_000


class TooLargeError(InputError):
    pass


def check_cells(place: str, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise TooLargeError(
            f"{place} spans {rows} rows by {columns} columns, and the limit is {MOST_CELLS} cells. {ALONE}"
        )


def check_bytes(place: str, size: int, limit: int) -> None:
    if size > limit:
        raise TooLargeError(f"{place} takes {size / 1e6:.0f} MB, and the limit is {limit / 1e6:.0f} MB. {ALONE}")
