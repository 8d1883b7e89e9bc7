import fluids
import numpy as np
import pytest

from analysis.friction import blasius, colebrook, hazen_williams_law, pipe_law, smooth_pipe_gradient


@pytest.mark.parametrize("relative_roughness", [0, 1e-5, 1e-4, 1e-3, 0.01, 0.05])
def test_colebrook_agrees_with_the_exact_solution_of_fluids(relative_roughness):
    for reynolds in np.geomspace(4000, 1e8, 30).tolist():
        exact = fluids.friction.Clamond(reynolds, relative_roughness)
        assert colebrook(reynolds, relative_roughness) == pytest.approx(exact, rel=4e-5)


def test_blasius_agrees_with_fluids():
    assert blasius(23_456) == pytest.approx(fluids.friction.Blasius(23_456))


def test_a_pipe_is_laminar_then_turbulent_with_no_jump_between():
    law = pipe_law(16.0)
    assert law(1000) == 0.064
    assert law(4000) == pytest.approx(fluids.friction.Clamond(4000, 0.0015 / 16), rel=1e-4)
    reynolds = np.arange(1900.0, 4100.0)
    factors = np.array([law(number) for number in reynolds])
    assert np.abs(np.diff(factors)).max() < 2e-5
    assert (np.diff(factors * reynolds**2) > 0).all()


def test_hazen_williams_gives_the_loss_of_the_handbook_formula():
    flow_m3s, diameter_m = 0.002, 0.05
    velocity = flow_m3s / (np.pi * diameter_m**2 / 4)
    factor = hazen_williams_law(140, 50.0, 1e-6)(velocity * diameter_m / 1e-6)
    gradient = factor / diameter_m * velocity**2 / (2 * 9.80665)
    assert gradient == pytest.approx(10.67 * flow_m3s**1.852 / (140**1.852 * diameter_m**4.87), rel=0.005)


def test_a_laminar_gradient_is_hagen_poiseuille_s():
    assert smooth_pipe_gradient(0.1, 10, 1e-6) == pytest.approx(32 * 1e-6 * 0.1 / (9.80665 * 0.01**2))
