"""Dates. `03/04/2026` has two readings; another date of its column may settle which."""

import re
from collections.abc import Callable, Sequence
from datetime import date

from analysis.errors import InputError
from bench.tables.choices import DateOrder

_TIME = r"(?:[T ].*)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)" + _TIME)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})" + _TIME)


def parse_dates(texts: Sequence[str], order: DateOrder | None, place: Callable[[int], str]) -> list[date | None]:
    pairs = [(int(match[1]), int(match[2])) for text in texts if (match := _YEAR_LAST.fullmatch(text))]
    day_first, month_first = any(first > 12 for first, _ in pairs), any(second > 12 for _, second in pairs)
    if order is None and day_first != month_first:
        order = "dmy" if day_first else "mdy"
    dates: list[date | None] = []
    for index, text in enumerate(texts):
        try:
            dates.append(_parse(text, order) if text else None)
        except InputError as error:
            raise InputError(f"{place(index)}: '{text}' {error}") from None
    return dates


def _parse(text: str, order: DateOrder | None) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, match.groups())
    elif match := _YEAR_LAST.fullmatch(text):
        day, month, year = map(int, match.groups())
        if order is None and day != month:
            raise InputError("may have the day or the month first. Say which with --dates dmy or --dates mdy.")
        if order == "mdy":
            day, month = month, day
    else:
        raise InputError("is not a date. Write it like 2026-04-23.")
    try:
        return date(year, month, day)
    except ValueError:
        raise InputError("is not a day of the calendar. Correct it.") from None
