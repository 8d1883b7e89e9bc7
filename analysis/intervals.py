"""The time from one calibration or check to the next."""

import calendar
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from analysis.errors import InputError

_INTERVAL = re.compile(r"([1-9][0-9]{0,2})\s*(working day|day|week|month|year)s?")


@dataclass(frozen=True)
class Interval:
    count: int
    unit: str

    def after(self, start: date, working_weekdays: Collection[int], holidays: Collection[date] = ()) -> date:
        """The last day on which what was done at `start` still holds. Monday is weekday 0."""
        if self.unit == "working day":
            day, left = start, self.count
            while left:
                day += timedelta(days=1)
                left -= day.weekday() in working_weekdays and day not in holidays
            return day
        if self.unit in ("day", "week"):
            return start + timedelta(days=self.count * (7 if self.unit == "week" else 1))
        year, month = divmod(start.year * 12 + start.month - 1 + self.count * (12 if self.unit == "year" else 1), 12)
        return date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))


def parse_interval(text: str) -> Interval | None:
    """An interval such as "12 months" or "2 working days". The word "none" gives None."""
    words = " ".join(text.lower().split())
    if words == "none":
        return None
    if not (match := _INTERVAL.fullmatch(words)):
        raise InputError(
            f"'{text}' is not an interval. Write a whole number of working days, days, weeks, months or years, "
            'like "12 months", or "none".'
        )
    return Interval(int(match[1]), match[2])
