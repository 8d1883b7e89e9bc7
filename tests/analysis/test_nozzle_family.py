from statistics import fmean

import pytest

from analysis.nozzle_family import CdCurve, curve_at_pressure, fit_cd_curve, modal_cd
from tests.published_hydraulics import published, published_bores, published_curve


def family_cds(row):
    curve = published_curve(row["maker"], row["pressure_psi"])
    return [curve(bore) for bore in published_bores(row["maker"])]


def test_the_twelve_published_curves_stay_in_the_published_range():
    cds = [cd for row in published("cd_quadratic") for cd in family_cds(row)]
    assert 0.88 <= min(cds) < max(cds) <= 0.98


def test_the_curves_give_the_nine_published_means_and_seven_of_the_modes():
    rows = published("cd_mean_mode")
    assert [fmean(family_cds(row)) for row in rows] == pytest.approx([row["cd_mean"] for row in rows], abs=0.005)
    misses = [round(abs(modal_cd(family_cds(row)) - row["cd_mode"]), 2) for row in rows]
    assert sorted(misses) == [0] * 7 + [0.01] * 2


def test_the_fit_finds_a_published_curve_again():
    curve, r2 = fit_cd_curve(published_bores("nelson"), family_cds({"maker": "nelson", "pressure_psi": 10}))
    assert (curve.a, curve.b, curve.c, r2) == pytest.approx((-0.0020883, 0.0278723, 0.8415777, 1))


def test_a_tied_mode_goes_to_the_value_nearest_the_mean():
    assert modal_cd([0.90, 0.901, 0.94, 0.941, 0.96]) == 0.94


def test_specimens_of_two_sizes_give_no_quadratic():
    assert fit_cd_curve([4.0, 4.01, 3.98, 6.0, 6.02], [0.95, 0.94, 0.96, 0.93, 0.94]) is None


def test_curves_are_interpolated_between_pressures_and_held_beyond():
    curves = {100.0: CdCurve(0, 0.01, 0.90), 200.0: CdCurve(0, 0.02, 0.94)}
    assert curve_at_pressure(curves, 125)(2) == pytest.approx(0.935)
    assert curve_at_pressure(curves, 300) == curves[200]
