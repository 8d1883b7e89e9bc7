"""Times the sweep of spacings and the traveller's map, and how both grow with the number of collectors.

Run as `python -m benchmarks.sprinklers`.
"""

import math
import time
from collections.abc import Callable
from statistics import median

import numpy as np

from analysis.sprinklers import overlap
from analysis.sprinklers.grid import Grid, centred_grid
from analysis.sprinklers.radial import Profile, measured_profile
from analysis.sprinklers.shapes import named_shape
from analysis.sprinklers.traveller import LANE_SPACINGS_PCT, SECTORS_DEG, Pass

REPEATS = 5
FIELD_M = 48.0
LAYOUTS: tuple[overlap.Layout, ...] = ("rectangular", "triangular")


def seconds(work: Callable[[], int]) -> tuple[float, int]:
    """The median time of the work, and the number of cases that it reports. A first go loads the libraries."""
    cases, times = work(), []
    for _ in range(REPEATS):
        # Each go must work out its own interpolation weights, as a fresh command does.
        overlap._shares.cache_clear()
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return median(times), cases


def field(collectors: int) -> Grid:
    """A cone of water that wets the whole grid, with 5 % of scatter."""
    side = round(math.sqrt(collectors))
    empty = centred_grid(np.zeros((side, side)), FIELD_M / side, FIELD_M / side)
    cone = np.clip(FIELD_M / 2 - np.hypot(empty.xs, empty.ys[:, None]), 0, None)
    return empty.with_cells(cone * np.random.default_rng(1).normal(1, 0.05, cone.shape))


def sweep(grid: Grid) -> int:
    """Every spacing from 4 m to 48 m in steps of 2 m, both ways and in both layouts: squares are among them."""
    distances_m = np.arange(4.0, FIELD_M + 1, 2).tolist()
    return sum(len(overlap.sweep(grid, overlap.spacings_between(layout, distances_m))) for layout in LAYOUTS)


def guns(collectors: int) -> list[Profile]:
    """Fifteen profiles between the two measured families of a gun."""
    low, high = named_shape("I"), named_shape("II")
    assert low is not None and high is not None
    radii = np.linspace(0, 1, collectors)
    return [
        measured_profile(radii, share * low.at(radii) + (1 - share) * high.at(radii)) for share in np.linspace(0, 1, 15)
    ]


def traveller_maps(profiles: list[Profile]) -> int:
    return sum(Pass(profile).cuc_map(SECTORS_DEG, LANE_SPACINGS_PCT).size for profile in profiles)


def report(title: str, collectors: int, small: Callable[[], int], large: Callable[[], int]) -> None:
    (small_s, cases), (large_s, _) = seconds(small), seconds(large)
    print(f"{title}, {cases} cases")
    print(f"  {collectors} collectors: {small_s:.3f} s (target: under 1 s)")
    print(f"  ten times as many: {large_s:.3f} s, or {large_s / small_s:.1f} times the cost (target: about 10 at most)")


def main() -> None:
    grid, fine_grid, profiles, fine_profiles = field(576), field(5760), guns(110), guns(1100)
    report("All spacings of a grid", 576, lambda: sweep(grid), lambda: sweep(fine_grid))
    report("Traveller map of 15 profiles", 110, lambda: traveller_maps(profiles), lambda: traveller_maps(fine_profiles))


if __name__ == "__main__":
    main()
