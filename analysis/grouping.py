"""Grouping: items by a key, measured pressures by the step of a test, and measured bores by nominal size."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from statistics import fmean
from typing import TypeVar

Item = TypeVar("Item")
GroupKey = TypeVar("GroupKey", bound=Hashable)

# Ratios between pressures.
_WIDEST_STEP = 1.12
_WIDEST_REPEATED_STEP = 1.06
_NARROWEST_GAP_BETWEEN_STEPS = 1.015
# Catalogues step by 0.1 mm in small nozzles, and by 1/128 in (0.2 mm) in large ones.
_SIZE_GAP_MM, _SIZE_GAP_RATIO = 0.12, 0.04
_CATALOGUE_SPAN, _WIDEST_SIZE_IN_CATALOGUE = 1.12, 1.4


def grouped(items: Iterable[Item], key: Callable[[Item], GroupKey]) -> dict[GroupKey, list[Item]]:
    """The groups, and the items within each, keep the order in which they came."""
    groups: dict[GroupKey, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def pressure_steps(pressures: Sequence[float], trials: Sequence[Hashable]) -> list[list[int]]:
    """The indices of each step, lowest first. A trial (a specimen's repetition) visits each step once, so one
    that appears on both sides of a gap shows that the gap lies between two steps."""

    def are_apart(low: list[int], high: list[int]) -> bool:
        width = pressures[high[-1]] / pressures[low[0]]
        if width > _WIDEST_STEP:
            return True
        gap = pressures[high[0]] / pressures[low[-1]]
        revisited = not {trials[index] for index in low}.isdisjoint(trials[index] for index in high)
        return revisited and (gap >= _NARROWEST_GAP_BETWEEN_STEPS or width > _WIDEST_REPEATED_STEP)

    return _clusters(pressures, are_apart)


def size_names(measured_mm: Iterable[float]) -> dict[float, str]:
    """The name of each bore's size, which is the mean of that size's bores."""
    bores_mm = sorted(set(measured_mm))
    # In a catalogue, the scatter of one size can nearly reach the next, so that no wide gap parts them.
    widest = _WIDEST_SIZE_IN_CATALOGUE if bores_mm and bores_mm[-1] > _CATALOGUE_SPAN * bores_mm[0] else math.inf

    def are_apart(low: list[int], high: list[int]) -> bool:
        allowed_mm = min(_SIZE_GAP_MM, _SIZE_GAP_RATIO * bores_mm[low[-1]])
        gap_mm, width_mm = bores_mm[high[0]] - bores_mm[low[-1]], bores_mm[high[-1]] - bores_mm[low[0]]
        return gap_mm > allowed_mm or width_mm > widest * allowed_mm

    sizes = [[bores_mm[index] for index in indices] for indices in _clusters(bores_mm, are_apart)]
    return {bore: f"{round(fmean(size), 3):g} mm" for size in sizes for bore in size}


def _clusters(values: Sequence[float], are_apart: Callable[[list[int], list[int]], bool]) -> list[list[int]]:
    """Cut positive values at their widest gap, again and again, for as long as the two sides are apart."""
    finished = []
    pending = [sorted(range(len(values)), key=values.__getitem__)] if values else []
    while pending:
        group = pending.pop()
        if values[group[0]] < values[group[-1]]:
            cut = _widest_gap([values[index] for index in group])
            if are_apart(group[:cut], group[cut:]):
                pending += [group[cut:], group[:cut]]
                continue
        finished.append(sorted(group))
    return finished


def _widest_gap(ordered: Sequence[float]) -> int:
    return max(range(1, len(ordered)), key=lambda place: ordered[place] / ordered[place - 1])
