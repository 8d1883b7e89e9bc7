"""Something that the bench has to say to the technician."""

from typing import NamedTuple


class Notice(NamedTuple):
    text: str
    alarm: bool = False
