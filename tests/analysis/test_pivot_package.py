import math

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.pivot_package import Pivot, application, choose_nozzles, depth_mm, even_outlets_m, overlapped_lph
from tests.published_hydraulics import published, published_bores, published_curve

PIVOT = Pivot(even_outlets_m(490, 2.5), 490, 242_000)


def packages(maker, pressure_psi):
    """What the pivot delivers when its nozzles are chosen with Cd(D), and with the mean Cd."""
    bores, curve = np.array(published_bores(maker)), published_curve(maker, pressure_psi)
    ideal = 3.6 * math.pi / 4 * bores**2 * math.sqrt(2 * 9.81 * 0.70307 * pressure_psi)
    (mean,) = published("cd_mean_mode", maker=maker, pressure_psi=pressure_psi)
    true = ideal * curve(bores)
    return [application(PIVOT, true[choose_nozzles(PIVOT, bores, flows)]) for flows in (true, ideal * mean["cd_mean"])]


@pytest.mark.parametrize("row", published("pivot_flow_error"), ids=lambda row: f"{row['maker']}-{row['pressure_psi']}")
def test_the_nine_published_designs(row):
    by_curve, by_mean = packages(row["maker"], row["pressure_psi"])
    assert by_curve.flow_lph == pytest.approx(1000 * row["flow_specific_cd_m3h"], rel=0.025)
    assert by_mean.flow_lph == pytest.approx(1000 * row["flow_mean_cd_m3h"], rel=0.025)
    assert by_mean.over_lph - by_mean.under_lph == pytest.approx(by_mean.flow_lph - 242_000)
    error_lph = 1000 * (row["over_m3h"] + row["under_m3h"])
    assert depth_mm(error_lph, 21, PIVOT.area_m2) == pytest.approx(row["depth_error_mm_per_day"], abs=0.005)
    (uniformity,) = published("pivot_uniformity", maker=row["maker"], pressure_psi=row["pressure_psi"])
    assert by_curve.cuh_pct == pytest.approx(uniformity["cu_specific_cd_pct"], abs=1)
    assert by_mean.cuh_pct == pytest.approx(uniformity["cu_mean_cd_pct"], abs=1)


def test_rings_share_the_flow_by_area():
    assert len(PIVOT.outlets_m) == 196
    assert Pivot(even_outlets_m(30, 10), 30, 900).required_lph == pytest.approx([100, 300, 500])


def test_overlapped_sprays_agree_with_drops_thrown_at_random():
    pivot, flows = Pivot(np.array([1.0, 6.0, 10.0]), 14, 1000), np.array([100.0, 400.0, 500.0])
    strips_lph, strips_m2 = overlapped_lph(pivot, flows, 7.0)
    edges = np.sqrt(np.cumsum([0, *strips_m2.ravel()]) / np.pi)
    random = np.random.default_rng(1)
    drops = 3.5 * np.sqrt(random.random(200_000)) * np.exp(2j * np.pi * random.random(200_000))
    landed = np.abs(random.choice(pivot.outlets_m, len(drops), p=flows / 1000) + drops)
    assert strips_lph.ravel() == pytest.approx(np.histogram(landed, edges)[0] / 200, abs=2)
    assert (strips_lph.sum(), edges[-1]) == pytest.approx((1000, 14))


def test_a_pivot_with_no_nozzle_large_enough_says_so():
    with pytest.raises(InputError, match="no nozzle is large enough for 1 of its 3 outlets, from 25 m"):
        choose_nozzles(Pivot(even_outlets_m(30, 10), 30, 900), np.array([2.0, 4.0]), np.array([100.0, 400.0]))
