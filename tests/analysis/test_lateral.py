from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.friction import pipe_law, power_law
from analysis.lateral import (
    ImpossibleLateral,
    Lateral,
    as_published,
    christiansen_factor,
    most_emitters_from_end,
    most_emitters_from_inlet,
    solve_from_end,
    solve_from_inlet,
)
from benchmarks.epanet import open_network, pressures_and_flow, solve_network, write_network
from tests.published_hydraulics import published, sound

EMITTERS = {"dantas_ma120": (18.54, 0.54, 15.0), "irtec": (12.78, 0.55, 10.0)}
INSERTION = {
    ("dantas_ma120", 15.94): (0.98046, -0.10049),
    ("dantas_ma120", 22.6): (0.02378, 0.15127),
    ("irtec", 15.94): (6.66326, -0.34517),
    ("irtec", 22.6): (1.75519, -0.31271),
}


def smooth(k=18.54, x=0.54, bore=15.94, spacing=3.0, **more):
    return Lateral(k, x, bore, spacing, pipe_law(bore), 1.0034e-6, **more)


def published_line(row):
    k, x, end_head_m = EMITTERS[row["emitter"]]
    insertion = power_law(*INSERTION[row["emitter"], row["diameter_mm"]])
    f1, f2 = as_published(smooth(k, x, row["diameter_mm"], row["spacing_m"], insertion=insertion))
    return {"F1": f1, "F2": f2}[row["variant"]], end_head_m


def test_543_published_factors_match_and_the_other_three_are_the_known_misprints():
    rows, differing = published("lateral_f"), {}
    for row in rows:
        line, end_head_m = published_line(row)
        factor = solve_from_end(line, int(row["emitters_count"]), end_head_m).reduction_factor
        if abs(factor - row["reduction_factor"]) > 0.0006:
            differing[row["reduction_factor"]] = round(factor, 3)
    assert (len(rows), len(sound(rows))) == (546, 543)
    assert differing == {0.366: 0.376, 0.466: 0.486, 0.546: 0.549}


def test_47_published_limits_match_and_the_other_is_the_known_misprint():
    pairs = [
        (row[f"max_at_{limit}pct_count"], most_emitters_from_end(*published_line(row), limit))
        for row in published("lateral_max_emitters")
        for limit in (10, 20)
    ]
    assert len(pairs) == 48
    assert [(printed, found) for printed, found in pairs if printed != found] == [(7, 9)]


@pytest.mark.parametrize("slope", [0, 0.02, -0.03])
@pytest.mark.parametrize(
    ("line", "emitters", "insertion_k"),
    [
        (smooth(), 13, 0),
        (smooth(), 25, 0.35),
        (smooth(12.78, 0.55, 22.6, 6), 30, 0),
        (smooth(0.6, 0.5, 13.6, 0.3), 300, 0.2),
        (smooth(0.25, 0.5, 16, 0.5), 100, 0),
        (smooth(0.35, 0.46, 20.8, 0.3), 1000, 0),
        (smooth(300, 0.5, 48, 12), 12, 0),
    ],
)
def test_laterals_agree_with_epanet(line, emitters, insertion_k, slope, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = replace(line, slope=slope, insertion=power_law(insertion_k, 0))
    write_network(tmp_path / "line.inp", line, emitters, 20.0, 0.0015, insertion_k)
    solve_network(epanet := open_network(tmp_path / "line.inp"))
    pressures, flow_lph = pressures_and_flow(epanet, emitters)
    loss_m = 20.0 - pressures[-1] - slope * line.spacing_m * emitters
    for profile in (solve_from_inlet(line, emitters, 20.0), solve_from_end(line, emitters, pressures[-1])):
        assert profile.loss_m == pytest.approx(loss_m, rel=0.04)
        assert profile.flow_lph == pytest.approx(flow_lph, rel=0.005)
        assert profile.head_m == pytest.approx(pressures, abs=0.04 * loss_m)


@pytest.mark.parametrize(("emitters", "tabulated"), [(1, 1.0), (2, 0.639), (5, 0.457), (10, 0.402), (100, 0.356)])
def test_equal_flows_give_christiansens_table(emitters, tabulated):
    line = replace(smooth(x=0), friction=power_law(0.1, 1.852 - 2))
    assert solve_from_end(line, emitters, 10).reduction_factor == pytest.approx(tabulated, abs=0.001)
    assert christiansen_factor(emitters, 1.852) == pytest.approx(tabulated, abs=0.005)


@given(st.floats(-0.05, 1), st.integers(1, 150), st.floats(-0.02, 0.05), st.floats(5, 40))
def test_solving_from_either_end_gives_the_same_line(x, emitters, slope, end_head_m):
    line = smooth(4 / 10**x, x, 16, 1, slope=slope)
    inlet_head_m = solve_from_end(line, emitters, end_head_m).inlet_head_m
    assert solve_from_inlet(line, emitters, inlet_head_m).head_m[-1] == pytest.approx(end_head_m, rel=1e-6)


@pytest.mark.parametrize("slope", [0, 0.01, -0.02, -0.06])
def test_the_most_emitters_at_an_inlet_pressure_is_the_last_before_the_first_breach(slope):
    line = smooth(1.2, 0.5, 13.6, 1, slope=slope)
    first_breach = next(n for n in range(1, 400) if solve_from_inlet(line, n, 12).flow_variation_pct > 10)
    assert most_emitters_from_inlet(line, 12, 10) == first_breach - 1


def test_a_line_that_nothing_limits_is_found_out_in_a_few_strides(monkeypatch):
    lengths = []

    def solve(line, emitters, head_m):
        lengths.append(emitters)
        return solve_from_inlet(line, 1, head_m)

    monkeypatch.setattr("analysis.lateral.solve_from_inlet", solve)
    assert most_emitters_from_inlet(smooth(slope=-0.01), 10, 10) is None
    assert sum(lengths) < 2 * max(lengths)


def test_flow_variation_does_not_limit_fully_regulated_emitters():
    assert most_emitters_from_end(smooth(4, 0), 10, 10) is None


@pytest.mark.parametrize(
    ("solve", "line", "emitters", "head_m", "reason"),
    [
        (solve_from_inlet, smooth(slope=0.1), 40, 10, "falls to zero"),
        (solve_from_inlet, smooth(), 2000, 15, "falls to zero"),
        (solve_from_inlet, smooth(4, 0, 13.6, 1), 600, 10, "falls to zero"),
        (solve_from_end, smooth(1, 0.5, 22, 3, slope=-0.1), 40, 5, "falls to zero.*the inlet"),
        (solve_from_end, smooth(x=1), 5000, 15, "more than 1000 mca"),
    ],
)
def test_an_impossible_line_says_so(solve, line, emitters, head_m, reason):
    with pytest.raises(ImpossibleLateral, match=reason):
        solve(line, emitters, head_m)
