"""Whether results computed today bear out those that a report states."""

import math
from collections.abc import Iterator
from typing import Any

# Far below any figure that is printed, and far above what another processor or library release changes.
RELATIVE_TOLERANCE = 1e-6
_NEAR_ZERO = 1e-9
_ADVICE = ("warnings", "cautions")


def agree(stated: float, computed: float) -> bool:
    return math.isclose(stated, computed, rel_tol=RELATIVE_TOLERANCE, abs_tol=_NEAR_ZERO)


def differences(stated: Any, computed: Any, place: str = "results") -> Iterator[str]:
    """Each number, verdict or name that differs. A later release may add keys, drop empty ones, and reword."""
    if isinstance(stated, dict) and isinstance(computed, dict):
        if _is_wording(stated) and _is_wording(computed):
            return
        for key in stated:
            if key not in _ADVICE:
                yield from differences(stated[key], computed.get(key), f"{place}.{key}")
    elif isinstance(stated, list) and isinstance(computed, list | tuple):
        if len(stated) != len(computed):
            yield f"{place} has {len(stated)} entries, but the data gives {len(computed)}"
            return
        for index, pair in enumerate(zip(stated, computed, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif not _same(stated, computed):
        yield f"{place} is stated as {stated!r:.40}, but the data gives {computed!r:.40}"


def _is_wording(value: dict[str, Any]) -> bool:
    return value.keys() == {"en", "pt"}


def _same(stated: Any, computed: Any) -> bool:
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in (stated, computed)):
        return agree(stated, computed)
    return isinstance(stated, bool) == isinstance(computed, bool) and bool(stated == computed)
