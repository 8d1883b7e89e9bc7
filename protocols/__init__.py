"""Test methods, and the small interface that a lab's own scripts are written against."""

from protocols.parameters import (
    REQUIRED,
    FileColumn,
    ParameterError,
    Parameters,
    choice,
    flag,
    integer,
    quantities,
    quantity,
    rows,
    text,
)
from protocols.record import Point
from protocols.rig import Collector, Cue, Rig, Watch
from protocols.script import protocol
from protocols.wording import Text

__all__ = [
    "REQUIRED",
    "Collector",
    "Cue",
    "FileColumn",
    "ParameterError",
    "Parameters",
    "Point",
    "Rig",
    "Text",
    "Watch",
    "choice",
    "flag",
    "integer",
    "protocol",
    "quantities",
    "quantity",
    "rows",
    "text",
]
