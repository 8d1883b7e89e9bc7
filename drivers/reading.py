"""What an instrument said, or why it said nothing."""

from enum import StrEnum
from typing import NamedTuple


class Quality(StrEnum):
    GOOD = "good"
    TIMEOUT = "timeout"
    STALE = "stale"
    OUT_OF_RANGE = "out_of_range"
    DEVICE_FAULT = "device_fault"
    GARBLED = "garbled"
    UNSTABLE = "unstable"
    NO_VALUE = "no_value"
    DISCONNECTED = "disconnected"


class Reading(NamedTuple):
    """`value` is in the instrument's own `unit`, and is None unless the quality is good. `time_s` is the clock's."""

    time_s: float
    channel: str
    value: float | None
    unit: str
    quality: Quality = Quality.GOOD
    detail: str = ""
