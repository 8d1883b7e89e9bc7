import pytest

from protocols.scripts.emitter_flow import EmitterTest
from protocols.scripts.flowmeter_calibration import FlowmeterCalibration
from protocols.scripts.gauge_calibration import GaugeCalibration
from protocols.scripts.nozzle_discharge import NozzleTest
from protocols.scripts.pipe_head_loss import HeadLossTest
from protocols.scripts.sprinkler_grid import GridTest
from protocols.scripts.traveller import TravellerTest


@pytest.mark.parametrize(
    ("declaration", "typed", "roles", "unused"),
    [
        (GaugeCalibration, {"sequence": "C"}, [], "repetitions"),
        (GaugeCalibration, {"sequence": "three-cycle", "purpose": "check"}, [], "degree largest_correction"),
        (GaugeCalibration, {"method": "reference-gauge"}, [], "repetitions reference_uncertainty marked_gravity"),
        (FlowmeterCalibration, {"method": "balance"}, [], "reference_uncertainty"),
        (NozzleTest, {}, [], "cross_check cd_tolerance"),
        (NozzleTest, {"diameter": "4mm", "nominal_cd": "0.95"}, ["check_pressure"], ""),
        (EmitterTest, {"preset": "microsprinkler"}, [], "max_working_pressure declared_exponent"),
        (HeadLossTest, {}, ["differential_pressure"], "bore_uncertainty incline scale_length"),
        (HeadLossTest, {"pressures": "1bar,2bar", "bore_samples": "0"}, ["pressure"], "flows sample_length zero"),
        (GridTest, {}, ["flow"], "control_volume vessel fillings"),
        (GridTest, {"timings": "0", "spacing": "none", "controls": "2"}, [], "turns sector_timings layout target_cuc"),
        (TravellerTest, {"machine": "boom"}, [], "control_volume sector"),
    ],
)
def test_the_parameters_that_a_run_does_not_use(declaration, typed, roles, unused):
    applies = declaration.parse(typed).applies(roles)
    assert applies.keys() <= declaration.declared.keys()
    assert {name for name in applies if not applies[name]} == set(unused.split())
