from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from analysis.errors import InputError
from analysis.regression import Model, analysis_of_variance, fit_linear, parse_terms, t_test, term_columns
from analysis.sprinklers import gomide
from tests.data.sprinklers.published import table


def exact_least_squares(columns, response):
    """The normal equations, solved in rational numbers."""
    x = [[Fraction(1)] * len(response), *([Fraction(value) for value in column] for column in columns)]
    y = [Fraction(value) for value in response]
    rows = [[sum(a * b for a, b in zip(left, right, strict=True)) for right in [*x, y]] for left in x]
    for index in range(len(rows)):
        pivot = [value / rows[index][index] for value in rows[index]]
        rows = [[a - row[index] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[index] = pivot
    return [float(row[-1]) for row in rows]


def test_nearly_collinear_columns_keep_eight_digits():
    random, years = np.random.default_rng(3), np.arange(1950.0, 1966.0)
    columns = {"year": years, "square": years**2} | {name: 900 * years + random.normal(0, 40, 16) for name in "abc"}
    response = 3 * years + random.normal(0, 5, 16)
    found = fit_linear(columns, response).coefficients
    assert list(found.values()) == pytest.approx(exact_least_squares(columns.values(), response), rel=1e-8)


def test_a_straight_line_agrees_with_scipy():
    x, y = [1, 2, 3, 4, 6, 9], [2.2, 2.8, 4.5, 3.9, 7.1, 7.7]
    fit, oracle = fit_linear({"x": x}, y), stats.linregress(x, y)
    intercept, slope = fit.estimates
    assert (slope.standard_error, slope.p, intercept.standard_error, fit.anova.r2, fit.anova.p) == pytest.approx(
        (oracle.stderr, oracle.pvalue, oracle.intercept_stderr, oracle.rvalue**2, oracle.pvalue)
    )


def test_gomides_analysis_of_variance_is_reproduced():
    printed = table("gomide_regression_summary").iloc[0]
    found = analysis_of_variance(printed.ss_regression_pct2, 9, printed.ss_residual_pct2, 750)
    assert (found.r2, found.f, found.ms_residual) == pytest.approx(
        (printed.r2, printed.f_value, printed.ms_residual_pct2), rel=1e-4
    )


def test_gomides_squared_wind_is_significant_at_5_but_not_at_1_percent():
    found = t_test("V^2", 0.253, 0.1036, 750)
    assert found.t == pytest.approx(2.44, abs=0.005)
    assert 0.01 < found.p < 0.05


def test_squares_and_products_are_recovered_exactly():
    a, b = np.meshgrid([1.0, 2, 3, 5], [0.0, 1, 4])
    terms = parse_terms("a, b, a^2, a*b")
    fit = fit_linear(term_columns(terms, {"a": a.ravel(), "b": b.ravel()}), (7 + 2 * a - b + a**2 - 3 * a * b).ravel())
    assert fit.coefficients == pytest.approx({"intercept": 7, "a": 2, "b": -1, "a^2": 1, "a*b": -3})
    assert fit.estimates[1].t is None


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"a": [1, 1, 1, 1]}, "never varies"),
        ({"a": [1, 2, 3, 4], "b": [3, 5, 7, 9]}, "b is collinear"),
        (dict.fromkeys("abcd", (1, 2, 3, 5)), "Too few"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        fit_linear(columns, [1, 3, 2, 5])


@pytest.mark.parametrize("typed", ["a^x", "a*", "a*b,b*a", "a^0"])
def test_bad_terms_are_refused(typed):
    with pytest.raises(InputError):
        parse_terms(typed)


def test_gomides_model_has_the_printed_coefficients_and_check_value():
    assert sorted(gomide.MODEL.coefficients.values()) == sorted(table("gomide_regression").coefficient)
    assert gomide.MODEL.predict({"EL": 18, "EA": 18, "V": 2, "H": 1}) == pytest.approx(87.269, abs=5e-4)


@pytest.mark.parametrize(("riser_m", "winds"), [(0.5, (1.25, 1.15, 0.61)), (1, (1.50, 1.33, 0.76))])
def test_the_highest_wind_that_keeps_80_percent(riser_m, winds):
    found = [gomide.MODEL.highest_keeping(80, "V", (0, 4), {"EL": 24, "EA": ea, "H": riser_m}) for ea in (12, 18, 24)]
    # The reference figures are cut, not rounded: each is the last 0.01 m/s that still keeps the target.
    assert tuple(int(100 * wind) / 100 for wind in found) == winds


def test_the_highest_wind_stops_at_the_first_fall_and_at_the_ends_of_the_range():
    dipping = Model(parse_terms("v,v^2"), {"intercept": 83, "v": -4, "v^2": 1})
    assert dipping.highest_keeping(80, "v", (0, 6), {}) == pytest.approx(1)
    assert dipping.highest_keeping(70, "v", (0, 6), {}) == 6
    assert dipping.highest_keeping(90, "v", (0, 6), {}) is None
