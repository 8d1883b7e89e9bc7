import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from analysis.errors import InputError
from analysis.sprinklers.grid import centred_grid, filled, grid_from_positions, lateral_axis
from analysis.sprinklers.overlap import Spacing, overlap, spacings_between, sweep, usual_distances_m, widest_meeting
from analysis.sprinklers.radial import swept_pattern
from analysis.sprinklers.shapes import named_shape
from analysis.uniformity import uniformity
from tests.data.sprinklers.published import gomide_grid

patterns = arrays(float, st.tuples(st.integers(2, 9), st.integers(2, 9)), elements=st.integers(0, 99)).filter(np.any)


def test_gomides_two_grids_fold_to_the_same_millilitres():
    folded = [
        overlap(centred_grid(np.rint(gomide_grid(name) * 7.7), 2, 2), Spacing("square", 6, 6)).cells
        for name in ("12x12", "18x18")
    ]
    assert sorted(folded[0].ravel()) == sorted(folded[1].ravel())
    assert folded[0].sum() == 8562


@given(patterns, st.sampled_from(["rectangular", "triangular", "lateral"]), st.floats(2, 40), st.floats(3, 40))
def test_overlap_conserves_volume(cells, layout, laterals_m, sprinklers_m):
    grid = centred_grid(cells, 2, 3)
    field = overlap(grid, Spacing(layout, laterals_m, None if layout == "lateral" else sprinklers_m))
    assert field.water == pytest.approx(grid.water, rel=1e-8)
    assert field.cells.min() >= 0


@pytest.mark.parametrize(("layout", "rows"), [("rectangular", 12), ("triangular", 12), ("triangular", 240)])
def test_overlap_is_the_sum_of_every_sprinkler_that_reaches(layout, rows):
    grid = centred_grid(np.random.default_rng(2).random((rows, 12)), 2, 2)
    catch = {(x, y): grid.cells[row, column] for row, y in enumerate(grid.ys) for column, x in enumerate(grid.xs)}
    stagger = 4 if layout == "triangular" else 0
    sprinklers = [(10 * i, 8 * j + stagger * (i % 2)) for i in range(-3, 4) for j in range(-32, 33)]
    field = overlap(grid, Spacing(layout, 10, 8))
    expected = [[sum(catch.get((x - a, y - b), 0) for a, b in sprinklers) for x in field.xs] for y in field.ys]
    assert field.cells == pytest.approx(np.array(expected))


def test_a_spacing_between_multiples_is_interpolated():
    offsets = np.arange(-23.0, 24, 2)
    cone = centred_grid(np.clip(15 - np.hypot(offsets, offsets[:, None]), 0, None), 2, 2)
    x, y = np.meshgrid(np.arange(0.05, 21.3, 0.1), np.arange(0.05, 17.1, 0.1))
    exact = sum(np.clip(15 - np.hypot(x - 21.3 * i, y - 17.1 * j), 0, None) for i in (0, 1) for j in (0, 1))
    field = overlap(cone, Spacing("rectangular", 21.3, 17.1))
    assert uniformity(field.cells).cuc_pct == pytest.approx(uniformity(exact).cuc_pct, abs=0.6)


def test_a_lateral_is_folded_across_only():
    grid = centred_grid([[1, 4, 5, 1], [1, 5, 4, 2]], 10, 10)
    assert lateral_axis(grid) == "y"
    assert overlap(grid, Spacing("lateral", 30)).cells.tolist() == [[5, 2, 4], [4, 3, 5]]


def test_a_missing_collector_is_estimated_for_an_overlap_and_not_taken_as_dry():
    plane = np.add.outer(np.arange(1.0, 6), np.arange(5.0))
    holed = plane.copy()
    holed[2, 2] = holed[0, 3] = np.nan
    assert filled(centred_grid(holed, 1, 1)).cells == pytest.approx(plane)
    holed[3:] = np.nan
    with pytest.raises(InputError, match="write 0"):
        filled(centred_grid(holed, 1, 1))


def test_positions_become_a_grid_with_gaps():
    grid = grid_from_positions([0, 3.05, 9.14, 0], [5, 5, 5, 7], [1, 2, 3, 4])
    assert (grid.cells.shape, grid.missing, grid.dx_m) == ((2, 4), 4, pytest.approx(3.048, abs=0.002))


@pytest.mark.parametrize(("xs", "message"), [([0, 2, 2], "same position"), ([0, 2, 5], "not evenly")])
def test_positions_that_form_no_grid_are_refused(xs, message):
    with pytest.raises(InputError, match=message):
        grid_from_positions(xs, [0, 0, 0], [1, 2, 3])


def test_touching_uniform_circles_leave_the_corners_dry():
    pattern = swept_pattern(named_shape("uniform").sized(10, 1000))
    field = overlap(pattern, Spacing("square", 20, 20))
    assert field.cells.mean() == pytest.approx(1000 / 400)
    assert uniformity(field.cells).cuc_pct == pytest.approx(100 * (np.pi / 2 - 1), abs=0.5)


def test_the_widest_spacings_meet_the_target_and_nothing_wider_does():
    pattern = swept_pattern(named_shape("triangular").sized(15, 2000))
    trials = sweep(pattern, spacings_between("rectangular", usual_distances_m(pattern, 3)))
    meeting = [trial.spacing for trial in trials if trial.uniformity.cuc_pct >= 85]
    unbeaten = {
        one
        for one in meeting
        if sum(other.laterals_m >= one.laterals_m and other.sprinklers_m >= one.sprinklers_m for other in meeting) == 1
    }
    widest = widest_meeting(trials, 85)
    assert {trial.spacing for trial in widest} == unbeaten
    assert widest[0].spacing.area_m2 == max(spacing.area_m2 for spacing in meeting)
