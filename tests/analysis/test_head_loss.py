import math
from dataclasses import replace
from random import Random

import pytest
from iapws import IAPWS95

from analysis.errors import InputError
from analysis.head_loss import (
    LossPoint,
    fit_friction,
    fit_gradient,
    fit_hazen_williams,
    fit_insertion,
    insertion_at,
    insertion_losses,
    mercury_head_m,
    shared_velocities_mps,
    weighed_bore_mm,
)
from tests.published_hydraulics import published, sound

GRAVITY, VISCOSITY = 9.8, 0.938e-6
LINES = [(emitter, bore) for emitter in ("dantas_ma120", "irtec") for bore in (15.94, 22.6)]


def bare_point(row):
    """The thesis gives no temperatures, so each run's viscosity comes from its Reynolds number."""
    viscosity = row["velocity_mps"] * row["diameter_mm"] / 1000 / row["reynolds"]
    return at_velocity(row["velocity_mps"], row["head_loss_m_per_m"], row["diameter_mm"], viscosity)


def bare_points(**matching):
    return [bare_point(row) for row in published("pipe_head_loss", **matching)]


def at_velocity(velocity, gradient, bore=16.0, viscosity=VISCOSITY):
    return LossPoint(velocity * 3.6 * math.pi * bore**2 / 4, gradient, bore, viscosity, GRAVITY)


def law(relation, bore, emitter=""):
    (row,) = published("published_power_fits", relation=relation, diameter_mm=bore, emitter=emitter)
    return row["coefficient"], row["exponent"]


def assert_fit(fit, expected, relative, on_exponent, scale=1):
    assert fit.coefficient * scale == pytest.approx(expected[0], rel=relative)
    assert fit.exponent == pytest.approx(expected[1], abs=on_exponent)


@pytest.mark.parametrize("bore", [15.94, 22.6])
def test_bare_pipe_fits_are_the_published_ones(bore):
    points = bare_points(diameter_mm=bore)
    assert_fit(fit_gradient(points), law("pipe_loss_vs_velocity", bore), 0.001, 0.0015)
    assert_fit(fit_hazen_williams(points), law("hazen_c_vs_reynolds", bore), 0.01, 0.001)


def test_pooled_friction_law_is_the_published_one():
    *points, last = bare_points()
    as_printed = replace(last, gradient=last.gradient * 0.01924 / 0.01951)  # the published fit includes this misprint
    assert_fit(fit_friction([*points, as_printed]), law("friction_vs_reynolds", ""), 0.02, 0.0015)


def test_every_bare_run_gives_its_published_velocity_friction_factor_and_c():
    rows = published("pipe_head_loss")
    assert len(rows) == 46
    for row in rows:
        point = bare_point(row)
        from_flow = replace(point, flow_lph=row["flow_mlps"] * 3.6)
        assert from_flow.velocity_mps == pytest.approx(row["velocity_mps"], abs=0.0005)
        assert point.hazen_williams_c == pytest.approx(row["hazen_williams_c"], abs=0.1)
        printed = 0.01951 if row["note"].startswith("suspect") else row["friction_factor"]
        assert point.friction_factor == pytest.approx(printed, abs=0.00003)


@pytest.mark.parametrize(("emitter", "bore"), LINES)
def test_sealed_emitter_fits_are_the_published_ones(emitter, bore):
    rows = published("pipe_sealed_emitters", emitter=emitter, diameter_mm=bore)
    points = [at_velocity(row["velocity_mps"], row["head_loss_30m_mca"] / 30, bore) for row in rows]
    assert_fit(fit_gradient(points), law("sealed_loss_vs_velocity", bore, emitter), 0.0002, 0.0002, scale=30)


def published_curves(emitter, bore):
    (a, b), (sealed_a, sealed_b) = law("pipe_loss_vs_velocity", bore), law("sealed_loss_vs_velocity", bore, emitter)
    bare = [at_velocity(v, a * v**b, bore) for v in (0.2, 1, 3)]
    return bare, [at_velocity(v, sealed_a / 30 * v**sealed_b, bore) for v in (0.2, 1, 3)]


@pytest.mark.parametrize(("emitter", "bore"), LINES)
def test_insertion_table_follows_from_the_published_curves(emitter, bore):
    rows = published("insertion_loss", emitter=emitter, diameter_mm=bore)
    losses = insertion_losses(*published_curves(emitter, bore), 3.0, [row["velocity_mps"] for row in rows])
    assert len(losses) == 15
    for row, loss in zip(rows, losses, strict=True):
        assert loss.head_m == pytest.approx(row["local_loss_mca"], abs=0.00012)
        assert loss.equivalent_length_m == pytest.approx(row["equivalent_length_m"], abs=0.005)
        assert loss.k == pytest.approx(0.3978 if "K should" in row["note"] else row["loss_coefficient_k"], abs=0.0004)
        if sound([row]):
            assert loss.reynolds == pytest.approx(row["reynolds"], abs=1)


def test_insertion_law_is_the_published_one_where_that_has_no_misprint():
    losses = insertion_losses(*published_curves("irtec", 22.6), 3.0, [step / 5 for step in range(1, 16)])
    assert_fit(fit_insertion(losses), law("k_vs_reynolds", 22.6, "irtec"), 0.005, 0.0005)


def test_insertion_loss_of_one_emitter_by_hand():
    loss = insertion_at(2.0, 0.30, 0.32, 3.0, at_velocity(1, 1))
    assert (loss.head_m, loss.k, loss.equivalent_length_m) == pytest.approx((0.06, 0.294, 0.2))


def blasius_pipe(viscosity, k, noise=lambda: 1):
    points = []
    for velocity in (0.5, 0.8, 1.2, 1.6, 2.0, 2.5):
        factor = 0.3164 * (velocity * 0.016 / viscosity) ** -0.25
        gradient = (factor / 0.016 + k / 3) * velocity**2 / (2 * GRAVITY)
        points.append(at_velocity(velocity, gradient * noise(), viscosity=viscosity))
    return points


def test_water_that_warms_between_the_two_tests_does_not_change_k():
    sealed = blasius_pipe(0.89e-6, 0.3)
    (after_cold,), (after_warm,) = (insertion_losses(blasius_pipe(v, 0), sealed, 3.0, [1.5]) for v in (1e-6, 0.89e-6))
    assert after_cold.k == pytest.approx(after_warm.k)
    assert round(after_cold.k, 2) == 0.3


def test_the_scatter_of_an_insertion_loss_covers_the_truth_about_95_times_in_100():
    random, true_head_m = Random(6), 0.3 * 1.5**2 / (2 * GRAVITY)
    covered = 0
    for _ in range(300):
        bare, sealed = (blasius_pipe(1e-6, k, lambda: random.gauss(1, 0.004)) for k in (0, 0.3))
        (loss,) = insertion_losses(bare, sealed, 3.0, [1.5])
        covered += abs(loss.head_m - true_head_m) <= loss.scatter_m
    assert 280 <= covered < 300


def test_insertion_velocities_stay_inside_both_tests():
    slow, fast = ([at_velocity(v, 0.1) for v in ends] for ends in ((0.25, 1.3), (0.5, 3.0)))
    assert shared_velocities_mps(slow, fast) == [0.6, 0.8, 1.0, 1.2]
    assert shared_velocities_mps(slow[:1], fast) == []


def test_mercury_reads_12_6_times_its_height_and_half_that_at_30_degrees():
    assert mercury_head_m(1000, 90, 23) == pytest.approx(12.6, abs=0.03)
    assert mercury_head_m(1, 30, 23) == pytest.approx(0.0063, abs=0.00002)


def test_bore_from_the_water_in_a_sample():
    density = IAPWS95(T=298.15, P=0.101325).rho
    indicated_g = math.pi * 15.94**2 / 4 * 200 * (density - 1.2) / 1e6 / (1 - 1.2 / 8000)
    assert weighed_bore_mm(indicated_g, 200, 25) == pytest.approx(15.94, abs=0.001)
    with pytest.raises(InputError, match="weigh more"):
        weighed_bore_mm(-3, 200, 25)
