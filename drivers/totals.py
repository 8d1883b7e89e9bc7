"""A totaliser that rolls over or is reset: the difference of two good totals is always a true volume."""

import math

_FLOW_MARGIN = 3.0
# A meter's displayed flow is damped, so its total can run ahead of it for a while.
_DAMPING_S = 10.0
_LEAST_RISE_ALLOWED_L = 5.0
_LEAST_FALL_ALLOWED_L = 0.05
_FLOAT32_STEP = 2.0**-22
_FASTEST_CONCEIVABLE_LPH = 1e7


class Totaliser:
    """One stray total is forgiven. After two in a row the count has moved, and no total is good until reopening."""

    def __init__(self, resolution_l: float | None, *, has_flow: bool) -> None:
        self._resolution_l = resolution_l or 0.0
        self._forward_lph = 0.0 if has_flow else _FASTEST_CONCEIVABLE_LPH
        self._reverse_lph = 0.0
        self._knows_flow = not has_flow
        self._total_l: float | None = None
        self._changed_s = 0.0
        self._strays = 0
        self._objection = ""

    def note_flow(self, flow_lph: float) -> None:
        self._knows_flow = True
        self._forward_lph = max(self._forward_lph, abs(flow_lph))
        self._reverse_lph = max(self._reverse_lph, -flow_lph)

    def objection(self, time_s: float, total_l: float, litres_per_unit: float) -> str | None:
        if self._strays >= 2:
            return self._objection
        if self._total_l is not None and not self._is_possible(time_s, self._total_l, total_l, litres_per_unit):
            self._strays += 1
            self._objection = (
                f"its total jumped from {self._total_l:.1f} L to {total_l:.1f} L, which the flow cannot explain. "
                "It was reset or rolled over: start the test again."
            )
            return self._objection
        self._strays = 0
        if total_l != self._total_l:
            self._total_l, self._changed_s = total_l, time_s
        return None

    def _is_possible(self, time_s: float, before_l: float, after_l: float, litres_per_unit: float) -> bool:
        hours = _FLOW_MARGIN * (time_s - self._changed_s + _DAMPING_S) / 3600
        if after_l < before_l:
            return before_l - after_l <= self._reverse_lph * hours + _LEAST_FALL_ALLOWED_L
        counts_whole_units = math.isclose(after_l / litres_per_unit, round(after_l / litres_per_unit), abs_tol=1e-9)
        one_count_l = max(self._resolution_l, abs(after_l) * _FLOAT32_STEP, litres_per_unit * counts_whole_units)
        flow_lph = self._forward_lph if self._knows_flow else _FASTEST_CONCEIVABLE_LPH
        return after_l - before_l <= flow_lph * hours + one_count_l + _LEAST_RISE_ALLOWED_L
