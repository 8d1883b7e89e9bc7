import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import InputError
from analysis.sprinklers.radial import measured_profile
from analysis.sprinklers.shapes import named_shape
from analysis.sprinklers.transect import fold, measured_transect, variation_pct
from analysis.sprinklers.traveller import Pass, best_choice
from tests.data.sprinklers.published import table

profiles = st.lists(st.integers(1, 50), min_size=2, max_size=15).map(
    lambda rates: measured_profile(range(1, len(rates) + 1), rates)
)


@pytest.mark.parametrize(("jets", "column"), [("all", "cuc_pct"), ("two", "cuc_two_lanes_only_pct")])
def test_the_112_recomputed_cases_agree(jets, column):
    cases = table("recomputed_traveller_cuc")
    guns = {name: Pass(named_shape(name)) for name in set(cases.profile)}
    found = [
        guns[case[1]].cuc_map([case.sector_deg], [case.lane_spacing_pct], jets).item() for case in cases.itertuples()
    ]
    assert len(found) == 112
    assert found == pytest.approx(cases[column], abs=0.1)


def test_a_profile_read_every_2_m_agrees_within_half_a_point():
    radii = np.arange(0.0, 51, 2)
    for name, cases in table("recomputed_traveller_cuc").groupby("profile"):
        if name in ("I", "II", "triangular"):
            gun = Pass(measured_profile(radii, named_shape(name).at(radii / 50)))
            found = [gun.cuc_map([case.sector_deg], [case.lane_spacing_pct]).item() for case in cases.itertuples()]
            assert found == pytest.approx(cases.cuc_pct, abs=0.5)


def test_the_closed_form_for_an_ellipse():
    assert Pass(named_shape("elliptic")).cuc_map([360], [100]).item() == pytest.approx(
        100 - 200 / math.sqrt(27), abs=0.005
    )


@given(profiles)
def test_a_half_circle_and_a_full_circle_leave_the_same_depths(profile):
    gun, offsets = Pass(profile), np.linspace(-1, 1, 41)
    assert gun.depths(180, offsets) == pytest.approx(gun.depths(360, offsets))


@given(profiles, st.floats(180, 360), st.floats(20, 120))
def test_every_sector_and_lane_gets_the_whole_flow(profile, sector_deg, lane_pct):
    assert Pass(profile).between_lanes(sector_deg, lane_pct).mean() * lane_pct / 50 == pytest.approx(math.pi, rel=0.005)


def test_the_best_choice_is_the_widest_lane_that_meets_the_target():
    cuc_pct = np.array([[97.0, 70, 86, 60], [95, 75, 88, 79]])
    assert best_choice(cuc_pct, 85) == (1, 2)
    assert best_choice(cuc_pct, 99) == (0, 0)


def test_tails_are_folded_in_and_interpolated():
    line = measured_transect([-25, -15, -5, 5, 15, 25], [2, 6, 10, 10, 8, 4])
    assert fold(line, 40).catches.tolist() == [6 + 4, 10, 10, 8 + 2]
    assert fold(line, 35).catches.tolist() == [6 + 6, 10, 10, 8 + 4]


def test_a_collector_on_the_border_of_two_lanes_counts_once():
    line = measured_transect(np.array([-20, -10, 0, 10, 20]) * 0.3048, [1, 5, 6, 5, 2])
    assert fold(line, 40 * 0.3048).catches == pytest.approx([3, 5, 6, 5])


def test_a_lane_wider_than_the_line_has_a_dry_strip():
    assert fold(measured_transect([-5, 5], [3, 4]), 40).catches.tolist() == [0, 3, 4, 0]


def test_a_lost_collector_at_the_end_of_the_line_is_not_a_dry_one():
    assert fold(measured_transect([-15, -5, 5, 15], [2, 3, 4, np.nan]), 40).catches.tolist() == [2, 3, 4]


@given(st.lists(st.integers(1, 99), min_size=4, max_size=30), st.integers(2, 12))
def test_folding_at_a_multiple_conserves_volume(catches, collectors_a_lane):
    line = measured_transect(3 * (np.arange(len(catches)) - 1.5), catches)
    assert fold(line, 3 * collectors_a_lane).catches.sum() == pytest.approx(sum(catches))


def test_a_lane_narrower_than_two_collectors_is_refused():
    with pytest.raises(InputError, match="fewer than two"):
        fold(measured_transect([-5, 5], [3, 4]), 0.7)


def test_lengthwise_variation():
    assert variation_pct([18, 20, 22]) == pytest.approx(20)
    assert variation_pct([18]) is None
