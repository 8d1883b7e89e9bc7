"""A test that is stopped while its collectors are being read goes on from the next one."""

import pytest

from bench.engine.controls import Controls
from bench.engine.prompts import simulated_operator
from bench.engine.resume import resume_run
from tests.protocols.scripts.test_sprinklers import GRID, RADIAL, TRAVELLER
from tests.twin import SMALL_BENCH, simulate

PIPE = {"pressures": "50kPa,100kPa,150kPa", "flow_by": "vessel", "repetitions": "1", "duration": "8s", "emitters": "0"}
CASES = {
    "sprinkler-radial": (RADIAL, 20, ("radius_m", "flow_lph", "cuc_pct")),
    "sprinkler-grid": (GRID, 120, ("mean", "cuc_pct")),
    "traveller": (TRAVELLER, 10, ("mean", "cuc_pct", "speed_mh")),
    "pipe-head-loss": (PIPE, 1, ("coefficient", "exponent")),
}


def operator_who_leaves_after(count):
    read = []

    def operator(prompt):
        if prompt.kind != "collectors":
            simulated_operator(prompt)
        elif len(read) == count:
            prompt.nobody_there()
        else:
            for collector in prompt.unanswered()[: count - len(read)]:
                read.append(collector)
                prompt.give(prompt.suggested[collector.label], collector.label)

    return operator


@pytest.mark.parametrize("protocol", CASES)
def test_a_resumed_test_keeps_its_catches_and_ends_as_an_unbroken_one(tmp_path, protocol):
    settings, count, keys = CASES[protocol]
    whole = simulate(tmp_path / "whole", protocol, settings, base=SMALL_BENCH)
    cut = simulate(tmp_path / "cut", protocol, settings, base=SMALL_BENCH, operator=operator_who_leaves_after(count))
    assert (cut.record.status, len(cut.record.points_with("volume"))) == ("interrupted", count)

    resumed = resume_run(cut.config, cut.record.run, Controls(), simulated_operator)
    assert resumed.record.status == "completed"
    assert [point.key for point in resumed.record.points] == [point.key for point in whole.record.points]
    assert resumed.record.points_with("volume")[:count] == cut.record.points_with("volume")
    assert [resumed.results[key] for key in keys] == pytest.approx([whole.results[key] for key in keys], rel=0.02)
