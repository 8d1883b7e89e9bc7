import math
from datetime import date

import GTC
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis import InputError
from analysis.calibration import Comparison, Tolerance, assess, correction_from, fit_correction, uncertainty_envelope
from analysis.gauges import GaugeStep
from analysis.intervals import parse_interval

WEEKDAYS = range(5)


def verdicts(comparisons):
    """Of a calibration, and of a check."""
    limits = Tolerance(percent=1), Tolerance(percent=5)
    return [assess(comparisons, new, *limits, "guarded").verdict for new in (correction_from(comparisons), None)]


def test_the_correction_line_agrees_with_gtc():
    readings, corrections = [10, 52, 98, 151, 203, 249], [0.31, 0.22, 0.29, 0.11, 0.08, -0.05]
    curve, (a, b) = fit_correction(readings, corrections), GTC.type_a.line_fit(readings, corrections).a_b
    assert curve.coefficients == approx([a.x, b.x])
    assert curve.covariance[0][1] == approx(GTC.get_covariance(a, b))
    assert (curve(300), curve.uncertainty(300)) == approx(((a + 300 * b).x, (a + 300 * b).u))


def test_a_cubic_over_large_values_is_recovered():
    readings = [1e4 * n for n in range(1, 9)]
    curve = fit_correction(readings, [5 - 2e-3 * v + 1e-13 * v**3 for v in readings], 3)
    assert curve(45000) == approx(5 - 90 + 9.1125)


def test_one_point_gives_a_factor_and_holds_only_there():
    correction = correction_from([Comparison(500, 510, 510, 2)])
    assert 255 + correction.curve(255) == approx(250)
    assert (correction.lowest, correction.highest, correction.u_relative) == (500, 500, approx(1 / 500))


def test_the_envelope_finds_a_constant_and_a_relative_part():
    values = [0, 100, 200, 400]
    assert uncertainty_envelope(values, [math.hypot(0.1, 0.002 * v) for v in values]) == approx((0.1, 0.002))


@given(st.lists(st.tuples(st.integers(0, 5000), st.floats(1e-3, 50)), min_size=1, max_size=10))
def test_the_envelope_lies_below_no_point(points):
    constant, relative = uncertainty_envelope(*zip(*points, strict=True))
    assert all(math.hypot(constant, relative * value) >= standard * (1 - 1e-9) for value, standard in points)


@pytest.mark.parametrize(
    ("errors_pct", "found_pct", "expanded_pct", "calibration", "check"),
    [
        ((0.3, 0.3, 0.3), None, 0.2, "pass", "pass"),
        ((0.9, 0.9, 0.9), None, 0.2, "corrected", "failed"),
        ((2, 2, 2), None, 0.2, "corrected", "failed"),
        ((2, 2, 2), 0.1, 0.2, "pass", "pass"),
        ((8, 8, 8), None, 0.2, "failed", "failed"),
        ((0, 3, 0), None, 0.2, "failed", "failed"),
        ((0, 0, 0), None, 1.5, "failed", "failed"),
    ],
)
def test_only_a_small_smooth_and_repeatable_error_can_be_corrected(
    errors_pct, found_pct, expanded_pct, calibration, check
):
    comparisons = [
        Comparison(q, q * (1 + error / 100), q * (1 + (found_pct or error) / 100), q * expanded_pct / 100)
        for q, error in zip((300, 600, 900), errors_pct, strict=True)
    ]
    assert verdicts(comparisons) == [calibration, check]


@pytest.mark.parametrize(("error_pct", "expected"), [(0, [None, None]), (3.5, [None, "failed"]), (9, ["failed"] * 2)])
def test_a_poor_reference_fails_only_what_it_cannot_explain(error_pct, expected):
    raws = {q: q * (1 + error_pct / 100) for q in (300, 900)}
    assert verdicts([Comparison(q, raw, raw, 0.0201 * q, 0.02 * q) for q, raw in raws.items()]) == expected


def test_sequence_b():
    step = GaugeStep({1: 0.10, 2: 0.40, 3: 0.16})
    assert (step.error, step.hysteresis, step.repeatability) == approx((0.265, 0.30, 0.06))


def test_sequences_a_and_c():
    a, c = GaugeStep({1: 0.1, 2: 0.4, 3: 0.2, 4: 0.7}), GaugeStep({1: 0.1, 2: 0.4})
    assert (a.error, a.hysteresis, a.repeatability) == approx((0.35, 0.4, 0.3))
    assert (c.error, c.repeatability) == (approx(0.25), None)


@pytest.mark.parametrize(
    ("interval", "start", "holidays", "due"),
    [
        ("2 working days", date(2026, 3, 2), (), date(2026, 3, 4)),
        ("2 working days", date(2026, 3, 5), (), date(2026, 3, 9)),
        ("2 Working  Days", date(2026, 3, 7), (date(2026, 3, 9),), date(2026, 3, 11)),
        ("1 month", date(2026, 1, 31), (), date(2026, 2, 28)),
        ("1 year", date(2028, 2, 29), (), date(2029, 2, 28)),
        ("11 months", date(2026, 1, 15), (), date(2026, 12, 15)),
        ("2 weeks", date(2026, 12, 25), (), date(2027, 1, 8)),
    ],
)
def test_due_dates(interval, start, holidays, due):
    assert parse_interval(interval).after(start, WEEKDAYS, holidays) == due


@pytest.mark.parametrize("text", ["12", "0 days", "1.5 years", "2 fortnights"])
def test_a_bad_interval_is_refused(text):
    with pytest.raises(InputError, match="not an interval"):
        parse_interval(text)
