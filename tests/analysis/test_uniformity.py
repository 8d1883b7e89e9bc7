from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import InputError
from analysis.uniformity import christiansen_uncertainty, cuc_class, heermann_hein, uniformity
from tests.data.sprinklers.published import gomide_grid

catches = st.lists(st.integers(0, 500), min_size=2, max_size=60).filter(any)


@pytest.mark.parametrize(
    ("spacing", "published"),
    [("12x12", (89.59, 91.47, 76.41, 86.24, 10.41)), ("18x18", (81.17, 84.15, 61.17, 76.58, 18.83))],
)
def test_gomides_coefficients_are_reproduced(spacing, published):
    found = uniformity(gomide_grid(spacing))
    assert (found.ceu_pct, found.cuc_pct, found.ncu_pct, found.du_pct, found.cv_pct) == pytest.approx(
        published, abs=0.02
    )


def test_the_low_quarter_can_be_rounded_instead():
    found = uniformity(gomide_grid("18x18"), "round")
    assert (found.low_quarter_count, found.du_pct) == (20, pytest.approx(76.11, abs=0.02))


def test_a_small_case_worked_by_hand():
    found = uniformity([2, 4, 6, 8])
    assert (found.cuc_pct, found.du_pct, found.du_low_half_pct) == pytest.approx((60, 40, 60))
    assert (found.ncu_pct, found.scheduling_coefficient) == pytest.approx((100 * (3 - 1) / (7 + 1), 2.5))


def test_a_missing_collector_is_not_a_dry_one():
    assert uniformity([5, np.nan, 5]).cuc_pct == uniformity([5, np.nan, 5]).ncu_pct == 100
    assert uniformity([5, 0, 5]).scheduling_coefficient is None


@given(catches, st.floats(1e-6, 1e6))
def test_uniformity_ignores_scale(values, scale):
    plain, scaled = asdict(uniformity(values)), asdict(uniformity(np.array(values) * scale))
    for name in plain.keys() - {"mean", "lowest", "highest"}:
        assert scaled[name] == pytest.approx(plain[name], abs=1e-8)


@pytest.mark.parametrize(
    ("cuc_pct", "name"),
    [(90.1, "excellent"), (90, "good"), (80, "good"), (79.9, "fair"), (60, "poor"), (59.9, "unacceptable")],
)
def test_classes(cuc_pct, name):
    assert cuc_class(cuc_pct) == name


@pytest.mark.parametrize(
    ("values", "message"),
    [([0, 0, 0], "No water"), ([3], "only one"), ([np.nan], "no collector"), ([3, -1, 2], "cannot be negative")],
)
def test_catches_that_give_no_uniformity_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        uniformity(values)


def test_the_uncertainty_of_cuc_agrees_with_a_monte_carlo():
    depths = gomide_grid("18x18").ravel()
    drawn = depths * np.random.default_rng(1).normal(1, 0.01, (4000, len(depths)))
    means = drawn.mean(axis=1, keepdims=True)
    scatter = (100 * np.abs(drawn / means - 1).mean(axis=1)).std()
    assert christiansen_uncertainty(depths, 0.01 * depths) == pytest.approx(scatter, rel=0.06)


def test_heermann_hein_weighs_by_distance():
    # M = (10 + 40 + 90)/6; the driest quarter of the weight is all of the first collector and a quarter of the second.
    found = heermann_hein([10, 20, 30], [1, 2, 3])
    assert found.cuh_pct == pytest.approx(100 * (1 - 40 / 140))
    assert found.du_pct == pytest.approx(100 * (10 + 0.5 * 20) / 1.5 / (140 / 6))


@given(catches)
def test_heermann_hein_with_equal_weights_is_christiansen(values):
    assert heermann_hein(values, [7] * len(values)).cuh_pct == pytest.approx(uniformity(values).cuc_pct, abs=1e-9)
