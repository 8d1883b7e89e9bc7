"""The installed version, which every run and report records."""

from functools import cache
from importlib.metadata import version


@cache
def program_version() -> str:
    return version("irribench")
