import math

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.sprinklers import radial, timing
from analysis.sprinklers.families import families_of, find_families
from analysis.sprinklers.laws import fit_nozzle_law, fit_orifice_law
from analysis.sprinklers.radial import RING_FRACTIONS, measured_profile, radius_of_throw
from analysis.sprinklers.shapes import named_shape
from tests.data.sprinklers.published import gun_profiles, table

PUBLISHED_ERRORS = {2: 0.152, 3: 0.142, 4: 0.120, 5: 0.116, 6: 0.105, 15: 0}


def test_teixeiras_profiles_rebuild_the_catalogue_flows():
    tests, recomputed = table("teixeira_tests"), table("recomputed_flow")
    for shape, test, other in zip(gun_profiles(), tests.itertuples(), recomputed.itertuples(), strict=True):
        mean_mmh = radial.mean_rate_mmh(1000 * test.flow_m3_h, test.radius_m)
        profile = radial.dimensionless_profile(RING_FRACTIONS, shape).scaled(test.radius_m, mean_mmh)
        assert profile.flow / 1000 == pytest.approx(test.flow_m3_h, rel=0.015)
        assert profile.flow / 1000 == pytest.approx(other.rebuilt_flow_m3_h, rel=1e-4)
        assert radial.ring_sum(shape) == pytest.approx(1, abs=0.015)


@pytest.mark.parametrize("name", ["uniform", "triangular", "elliptic"])
def test_theoretical_shapes_carry_the_whole_flow(name):
    assert named_shape(name).flow == pytest.approx(math.pi, rel=1e-5)


def test_the_dimensionless_form_of_a_cone():
    cone = measured_profile([0, 4, 10, 12], [8, 4.8, 0, 0])
    assert cone.end == 10
    assert radial.ring_intensities(cone, 10) == pytest.approx(3 * (1 - RING_FRACTIONS), rel=0.002)


def test_the_throw_is_the_last_crossing_of_the_threshold():
    throw = radius_of_throw(measured_profile([1, 2, 3, 4, 5], [3, 0.1, 1.05, 0.05, 0]), 0.25)
    assert (throw.radius_m, throw.reached) == (pytest.approx(3.8), True)


def test_a_line_that_ends_wet_gives_only_a_lower_bound():
    assert not radius_of_throw(measured_profile([1, 2], [3, 1]), 0.25).reached
    assert radius_of_throw(measured_profile([1, 2], [0.2, 0.1]), 0.25) is None


def test_lines_are_averaged_and_a_missing_collector_is_bridged():
    profile = measured_profile([1, 2, 3, 1, 2, 3], [4, np.nan, 2, 6, np.nan, np.nan])
    assert profile.at([1, 2, 3]).tolist() == [5, 3.5, 2]


@pytest.mark.parametrize(
    ("radii", "rates", "message"),
    [([1], [1], "two distances"), ([1, 2], [0, 0], "No water"), ([1, 1, 2], [3, -1, 1], "negative")],
)
def test_lines_that_give_no_profile_are_refused(radii, rates, message):
    with pytest.raises(InputError, match=message):
        measured_profile(radii, rates)


@pytest.mark.parametrize(("count", "published"), PUBLISHED_ERRORS.items())
def test_teixeiras_families_have_the_published_error_and_ours_no_more(count, published):
    given = families_of(gun_profiles(), table("teixeira_kmeans_groups").query(f"k == {count}").cluster)
    assert given.error == pytest.approx(published, abs=0.001)
    best_known = {2: 0.1509, 3: 0.1288, 4: 0.1076, 5: 0.0953, 6: 0.0861, 15: 0}[count]
    assert find_families(gun_profiles(), count).error <= min(given.error, best_known + 0.001)


def test_the_named_gun_profiles_are_the_means_of_teixeiras_two_families():
    centroids = families_of(gun_profiles(), table("teixeira_tests").profile_group).centroids
    assert centroids.ravel() == pytest.approx(table("recomputed_centroids").intensity_frac, abs=1e-4)
    assert np.array([named_shape(name).at(RING_FRACTIONS) for name in ("I", "II")]) == pytest.approx(
        centroids, abs=1e-4
    )


def test_the_laws_of_teixeiras_gun():
    tests = table("teixeira_tests")
    throw = fit_nozzle_law(tests.nozzle_mm, tests.pressure_kpa, tests.radius_m)
    assert (throw.coefficient, throw.bore_exponent, throw.pressure_exponent) == pytest.approx(
        (0.3144, 0.508, 0.560), abs=5e-4
    )
    assert throw.largest_error_pct < 2.55
    flow = fit_orifice_law(tests.nozzle_mm, tests.pressure_kpa, tests.flow_m3_h)
    assert flow.coefficient == pytest.approx(0.00380, abs=5e-6)


def test_the_makers_catalogue_follows_an_orifice():
    rated = table("teixeira_catalogue")
    law = fit_orifice_law(rated.nozzle_mm, 100 * rated.pressure_bar, rated.flow_m3_h)
    assert law(1, 100) == pytest.approx(0.037624, rel=2e-4)
    assert law.largest_error_pct < 0.2


def test_one_bore_gives_a_law_of_pressure_alone():
    law = fit_nozzle_law([4, 4, 4], [100, 400, 900], [20, 40, 60])
    assert (law.coefficient, law.bore_exponent, law.pressure_exponent) == (pytest.approx(2), None, pytest.approx(0.5))


def test_gomides_mean_winds_agree_but_for_the_two_known_misprints():
    printed = table("gomide_tests").set_index("test").wind_m_s
    differing = [
        test
        for test, log in table("gomide_wind").dropna().groupby("test")
        if abs(timing.time_weighted_mean(log.wind_m_s, log.interval_end_min - log.interval_start_min) - printed[test])
        > 0.01
    ]
    assert differing == [4, 29]


def test_rotation_from_timed_turns_and_sectors():
    assert timing.rotation_rpm([190, 210], 5 * 360) == 1.5
    assert timing.rotation_rpm([5], 45) == 1.5
    assert timing.full_turn_rpm([1, 3]) == pytest.approx(1.5)
