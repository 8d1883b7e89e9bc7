import pytest
from iapws import IAPWS95

from analysis.water import density_kgm3, kinematic_viscosity_m2ps, weighed_volume_ml


@pytest.mark.parametrize("celsius", [1, 10, 20, 30, 45, 60])
def test_density_and_viscosity_follow_iapws(celsius):
    water = IAPWS95(T=273.15 + celsius, P=0.101325)
    assert density_kgm3(celsius) == pytest.approx(water.rho, rel=1e-4)
    assert kinematic_viscosity_m2ps(celsius) == pytest.approx(water.nu, rel=3e-3)


def test_a_weighed_gram_is_the_z_factor_of_pipette_calibration():
    assert weighed_volume_ml(1.0, 20.0) == pytest.approx(1.0029, abs=1e-4)
