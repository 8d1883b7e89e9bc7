"""Every method's exported data gives the run's result again, with no option typed."""

import pytest

from bench.export.run import exported_data
from tests.twin import simulate

UNIFORMITY = ("cuc_pct", "du_pct", "cv_pct")
METHODS = {
    "emitter-flow": ({"specimens": "3", "pressures": "50kPa,100kPa", "duration": "1 min"}, ("k", "x", "cvf_pct")),
    "pipe-head-loss": ({}, ("coefficient", "exponent")),
    "sprinkler-grid": ({}, UNIFORMITY),
    "sprinkler-radial": ({}, ("radius_m", "flow_lph")),
    "traveller": ({}, UNIFORMITY),
}


@pytest.mark.parametrize("protocol", METHODS)
def test_round_trip(irribench, tmp_path, protocol):
    settings, keys = METHODS[protocol]
    run = simulate(tmp_path, protocol, settings)
    kind = exported_data(run.record, run.results).kind
    for options in (["run.csv", "--decimal", "comma"], ["run.xlsx"]):
        assert irribench("export", "S1", "--out", *options).status == 0
        again = irribench("analyze", kind, options[0], "--json").json
        assert [again[key] for key in keys] == pytest.approx([float(run.results[key]) for key in keys], rel=1e-9)
