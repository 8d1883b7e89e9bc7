"""Every method's exported data gives the run's result again, with no option typed."""

import pytest

from bench.export.run import exported_data
from tests.twin import SMALL_BENCH, simulate

UNIFORMITY = ("cuc_pct", "du_pct", "cv_pct")
# Wide collectors catch enough in a short run.
QUICK_CATCH = {"duration": "30 s", "opening": "900 mm", "timings": "0"}
METHODS = {
    "emitter-flow": ({"specimens": "3", "pressures": "50kPa,100kPa", "duration": "30 s"}, ("k", "x", "cvf_pct")),
    "pipe-head-loss": (
        {"flows": "600L/h:1800L/h:600L/h", "repetitions": "1", "duration": "5 s", "emitters": "0"},
        ("coefficient", "exponent"),
    ),
    "sprinkler-grid": (QUICK_CATCH | {"rows": "16", "columns": "16", "spacing": "18mx12m"}, UNIFORMITY),
    "sprinkler-radial": (QUICK_CATCH | {"sector": "180"}, ("radius_m", "flow_lph")),
    "traveller": ({"speed": "3000 m/h", "opening": "900 mm", "diameter": "12 mm"}, UNIFORMITY),
}


@pytest.mark.parametrize("protocol", METHODS)
def test_round_trip(irribench, tmp_path, protocol):
    settings, keys = METHODS[protocol]
    run = simulate(tmp_path, protocol, settings, base=SMALL_BENCH)
    kind = exported_data(run.record, run.results).kind
    for options in (["run.csv", "--decimal", "comma"], ["run.xlsx"]):
        assert irribench("export", "S1", "--out", *options).status == 0
        again = irribench("analyze", kind, options[0], "--json").json
        assert [again[key] for key in keys] == pytest.approx([float(run.results[key]) for key in keys], rel=1e-9)
