"""An axis of a chart: where a value falls on it, and its ticks."""

import math
from collections.abc import Iterable

from protocols.sections import Axis

_ROUND = (1, 2, 5)


class Scale:
    """It holds all the values, with a little room at each end."""

    def __init__(self, axis: Axis, values: Iterable[float]) -> None:
        self._log, from_zero = axis.log, axis.from_zero and not axis.log
        known = [place for value in values if math.isfinite(place := self._place(value))] or [0.0, 1.0]
        low, high = min([*known, *[0.0] * from_zero]), max([*known, *[0.0] * from_zero])
        margin = (high - low) / 25 if high - low > 1e-9 * abs(high) else abs(high) / 10 or 1.0
        self._low, self._high = 0.0 if from_zero and low == 0 else low - margin, high + margin

    def _place(self, value: float) -> float:
        return (math.log10(value) if value > 0 else math.nan) if self._log else value

    def share(self, value: float) -> float:
        """From 0 at the low end to 1 at the high one. It is NaN for a value that cannot be shown."""
        return (self._place(value) - self._low) / (self._high - self._low)

    def ticks(self, room: int) -> dict[str, float]:
        """No more round values than there is `room` for, each with its share."""
        room = max(room, 2)
        if self._log and self._high - self._low >= 1:
            decades = range(math.floor(self._low), math.ceil(self._high))
            leads = _ROUND if len(_ROUND) * (self._high - self._low) <= room else _ROUND[:1]
            values = [lead * 10.0**power for power in decades[:: math.ceil(len(decades) / room)] for lead in leads]
        else:
            low, high = (10**end if self._log else end for end in (self._low, self._high))
            power = 10.0 ** math.floor(math.log10((high - low) / room))
            step = next(lead * power for lead in (*_ROUND, 10, 20) if (high - low) / (lead * power) <= room)
            values = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
        return {f"{value:.10g}": share for value in values if 0 <= (share := self.share(value)) <= 1}
