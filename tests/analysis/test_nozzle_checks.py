from statistics import fmean

import pytest

from analysis.errors import InputError
from analysis.nozzle_checks import air_content_pct, bore_growth, flow_factor, jet_coefficients, repeats
from tests.published_hydraulics import published


def test_all_123_bores_give_their_published_mean_and_cv():
    rows = published("nozzle_diameters")
    assert len(rows) == 123
    for row in rows:
        bore = repeats([row["d1_mm"], row["d2_mm"], row["d3_mm"]])
        assert (bore.mean, bore.cv_pct) == pytest.approx((row["mean_mm"], row["cv_pct"]), abs=0.0005)


def test_the_interval_of_three_readings_uses_students_t():
    assert repeats([1, 2, 3]).interval == pytest.approx(4.303 / 3**0.5, abs=0.001)
    assert repeats([4.0]).sd is None


def test_bore_growth_is_the_slope_against_pressure():
    growth = bore_growth([0, 100, 200, 300], [5.0, 5.01, 5.02, 5.03], 5.0)
    assert (growth.mm_per_kpa, growth.pct) == pytest.approx((1e-4, 0.6))
    assert bore_growth([100, 100], [5.0, 5.01], 5.0) is None


def test_the_published_jets_are_wider_than_their_bores_and_so_impossible():
    jets = [jet_coefficients(r["nozzle_diameter_mm"], r["jet_diameter_mm"], 0.94) for r in published("jet_diameter")]
    assert [jet.cc for jet in jets] == pytest.approx([1.015, 1.126, 1.072], abs=0.0005)
    assert [(jet.possible, jet.cv) for jet in jets] == [(False, None)] * 3


def test_a_sharp_orifice_contracts_its_jet():
    jet = jet_coefficients(10, 8, 0.62)
    assert (jet.cc, jet.cv, jet.possible) == (pytest.approx(0.64), pytest.approx(0.96875), True)
    assert not jet_coefficients(10, 8, 0.7).possible


def test_air_content_is_the_published_one():
    rows = published("pycnometer_air")
    contents = [air_content_pct(row["water_aerated_g"], row["water_deaerated_g"]) for row in rows]
    assert contents == pytest.approx([row["air_pct"] for row in rows], abs=0.002)
    assert fmean(contents) == pytest.approx(0.0240, abs=0.0005)
    with pytest.raises(InputError, match="weigh more"):
        air_content_pct(-1, 55)


def test_flow_factors_are_keller_and_karmelis():
    for row in published("temperature_correction"):
        assert flow_factor(row["temperature_c"], row["exponent_x"]) == pytest.approx(row["flow_factor"])
    assert flow_factor(35, 0.55) == pytest.approx(1.03)
    assert flow_factor(35, 0.48) == 1
