"""`[calibration]`: how long calibrations and checks hold."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from analysis.errors import InputError, suggestion
from analysis.intervals import parse_interval
from bench.config.section import ConfigSection

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
QUANTITIES = {
    "kPa": "pressure",
    "L/h": "flow",
    "L": "volume",
    "g": "mass",
    "°C": "temperature",
    "m/s": "wind",
    "°": "direction",
    "%": "humidity",
}
_DEFAULT_INTERVAL = "12 months"
_DEFAULT_CHECKS = {"flow": "2 working days"}


def _checked(interval: str) -> str:
    parse_interval(interval)
    return interval


Intervals = dict[str, Annotated[str, AfterValidator(_checked)]]


class CalibrationSettings(ConfigSection):
    """`intervals` (between calibrations) and `checks` are keyed by channel, instrument or quantity."""

    intervals: Intervals = Field(default_factory=dict)
    checks: Intervals = Field(default_factory=dict)
    working_days: Annotated[tuple[Weekday, ...], Field(min_length=1)] = ("mon", "tue", "wed", "thu", "fri")
    holidays: tuple[date, ...] = ()

    def calibration_due(self, channel: str, unit: str, calibrated: date) -> date | None:
        return self._due(self.intervals, _DEFAULT_INTERVAL, channel, unit, calibrated)

    def check_due(self, channel: str, unit: str, checked: date) -> date | None:
        return self._due(_DEFAULT_CHECKS | self.checks, "none", channel, unit, checked)

    def _due(self, table: Mapping[str, str], default: str, channel: str, unit: str, start: date) -> date | None:
        names = (channel, channel.partition(".")[0], QUANTITIES.get(unit, ""))
        interval = parse_interval(next((table[name] for name in names if name in table), default))
        weekdays = [get_args(Weekday).index(day) for day in self.working_days]
        return interval.after(start, weekdays, self.holidays) if interval else None

    def check_names(self, channels: Collection[str]) -> None:
        """Refuse a misspelt key, which would silently leave the default in force. `channels` has the manual ones."""
        known = [*channels, *dict.fromkeys(name.partition(".")[0] for name in channels), *QUANTITIES.values()]
        for section, table in (("intervals", self.intervals), ("checks", self.checks)):
            for name in table:
                if name not in known:
                    raise InputError(f"calibration.{section}: the bench has no '{name}'. {suggestion(name, known)}")
