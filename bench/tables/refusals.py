"""What a file leaves open. Most commands have options that settle it; elsewhere the file itself must be mended."""

from collections.abc import Iterator
from contextlib import contextmanager

from analysis.errors import InputError

ALONE = "Copy the table alone to a new file."


class UnsettledError(InputError):
    def __init__(self, problem: str, by_option: str, in_file: str) -> None:
        super().__init__(f"{problem} {by_option}")
        self.problem, self.by_option, self.in_file = problem, by_option, in_file


@contextmanager
def without_options() -> Iterator[None]:
    """Around the reading of a file where there is no `--column`, `--unit` or the like to advise."""
    try:
        yield
    except UnsettledError as error:
        raise InputError(f"{error.problem} {error.in_file}") from None
