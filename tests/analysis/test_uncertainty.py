import math

import GTC
import pytest
from pytest import approx

from analysis import uncertainty
from analysis.conformity import conforms, judge, worst
from analysis.uncertainty import budget, error, expanded, mean, power_law


def test_a_shared_error_does_not_average_out_and_separate_ones_do():
    shared = error("calibration", 0.3, of="gauge")
    found = budget(mean([10 + shared + error("repeatability", 4.0) for _ in range(100)]))
    assert found["standard"] == approx(0.5)
    assert [(line["source"], line["of"], line["share_pct"]) for line in found["sources"]] == [
        ("repeatability", "", approx(64)),
        ("calibration", "gauge", approx(36)),
    ]


@pytest.mark.parametrize(("dof", "factor"), [(1, 12.71), (3, 3.18), (10, 2.23), (50, 2.01), (120, 2.0), (None, 2.0)])
def test_few_degrees_of_freedom_widen_the_interval(dof, factor):
    assert expanded(5 + error("repeatability", 1.0, dof=dof)) == approx(factor, abs=0.005)


def test_a_product_of_powers_agrees_with_gtc_s_operators():
    shared = error("calibration", 0.02, about=1)
    flow, pressure = error("repeatability", 2, dof=4, about=600) * shared, error("resolution", 1, about=90) * shared
    by_operators = 3 * flow / GTC.sqrt(pressure) - flow / 10
    found = uncertainty.power_product(3 * 600 / math.sqrt(90), [(flow, 1), (pressure, -0.5)]) - flow / 10
    assert (found.x, found.u, found.df) == approx((by_operators.x, by_operators.u, by_operators.df))


def test_an_exact_value_has_an_empty_budget():
    assert budget(3.0 + error("bore", 0))["sources"] == []


def test_the_power_law_agrees_with_gtc_s_own_fits():
    offset = error("calibration", 0.8)
    xs = [x + offset + error("resolution", 0.3) for x in (40, 80, 130, 200, 260)]
    ys = [y + error("repeatability", 0.05) for y in (6.3, 9.1, 11.3, 14.3, 16.0)]
    log_x, log_y = [GTC.log(x) for x in xs], [GTC.log(y) for y in ys]
    by_inputs, by_scatter = GTC.type_b.line_fit(log_x, log_y).a_b, GTC.type_a.line_fit(log_x, log_y).a_b
    for found, of_inputs, of_scatter in zip(power_law(xs, ys), by_inputs, by_scatter, strict=True):
        assert (found.x, found.u) == approx((of_scatter.x, math.hypot(of_inputs.u, of_scatter.u)))


def test_cv_agrees_with_its_formula_and_ignores_a_shared_scale():
    flows = [error("resolution", u, about=q) for q, u in ((3.9, 0.01), (4.0, 0.03), (4.3, 0.02), (4.05, 0.01))]
    centre = sum(flows) / 4
    by_formula = 100 * GTC.sqrt(sum((flow - centre) ** 2 for flow in flows) / 3) / centre
    scale = error("calibration", 0.05, about=1)
    found = uncertainty.cv_pct([flow * scale for flow in flows])
    assert (found.x, found.u) == approx((by_formula.x, by_formula.u))


@pytest.mark.parametrize(
    ("value", "guarded", "simple"),
    [
        (6.0, "pass", "pass"),
        (6.1, "conditional pass", "pass"),
        (-7.0, "conditional pass", "pass"),
        (8.0, "conditional fail", "fail"),
        (-8.1, "fail", "fail"),
    ],
)
def test_the_decision_rules(value, guarded, simple):
    assert [judge(value, 1.0, rule, at_least=-7, at_most=7) for rule in ("guarded", "simple")] == [guarded, simple]


def test_the_worst_verdict_decides_and_a_conditional_pass_claims_nothing():
    assert conforms(worst(["pass", "pass"])) is True
    assert conforms(worst(["pass", "conditional pass"])) is None
    assert conforms(worst(["conditional fail", "conditional pass"])) is False
