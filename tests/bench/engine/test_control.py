"""The pump is brought to each pressure on benches that nobody tuned it for."""

import math
from collections import deque
from random import Random
from statistics import fmean, stdev

import pytest

from bench.engine.regulator import Regulator
from tests.twin import SMALL_BENCH, simulate


def other_bench(shape, top_kpa, lag_s):
    """Plants that share no code with the twin. A step takes a level, and gives true and read pressure, and speed."""
    speed = pressure = read = 0.0
    delayed, share = deque([0.0] * (5 if shape == "dead time" else 0)), 1 - math.exp(-0.2 / lag_s)

    def step(level):
        nonlocal speed, pressure, read
        delayed.append(level)
        level = max(delayed.popleft(), math.sqrt(35 / top_kpa) if shape == "least speed" else 0.0)
        if shape in ("slow line", "valve"):
            pressure += (top_kpa * level ** (1 if shape == "valve" else 2) - pressure) * share
        else:
            speed += (level - speed) * (0.5 if shape == "slow gauge" else share)
            lift_kpa = 40 if shape == "lift" else 0
            pressure = max((top_kpa + lift_kpa) * speed**2 - lift_kpa, 0.0)
        read += (pressure - read) * (share if shape == "slow gauge" else 0.6)
        return pressure, read, speed

    return step


@pytest.mark.parametrize(
    "shape", ["slow rotor", "slow line", "slow gauge", "valve", "lift", "dead time", "least speed"]
)
@pytest.mark.parametrize(("top_kpa", "lag_s"), [(250, 0.3), (250, 10), (750, 2), (2250, 0.3), (2250, 10)])
def test_holds_within_2_percent_and_overshoots_under_5(shape, top_kpa, lag_s):
    step, noise, regulator = other_bench(shape, top_kpa, lag_s), Random(1), Regulator(41)
    for regulator.target in (41, 55, 200):
        pressures = []
        for _ in range(900):
            pressure, read, speed = step(regulator.level)
            if shape == "least speed":
                regulator.note_speed(speed)
            regulator.update(read * noise.gauss(1, 0.002) + noise.gauss(0, 0.15), 0.2)
            pressures.append(pressure)
        assert max(pressures) < 1.05 * regulator.target
        assert pressures[-100:] == pytest.approx([regulator.target] * 100, rel=0.02)


@pytest.mark.parametrize(
    ("seed", "shutoff_kpa", "lag_s"),
    [(1, 280, 0.3), (2, 280, 10), (3, 2520, 0.3), (4, 2520, 10), (5, 2520, 3), (6, 1000, 6)],
)
def test_recovers_the_hidden_cd(tmp_path, seed, shutoff_kpa, lag_s):
    pump = f'[sim.pump]\nshutoff_pressure = "{shutoff_kpa} kPa"\nlag = "{lag_s} s"'
    run = simulate(
        tmp_path, "nozzle-discharge", {"pressures": "6psi,8psi,30psi"}, seed=seed, config=pump, base=SMALL_BENCH
    )
    assert run.results["cd"] == pytest.approx(run.twin.specimens["N1"].cd, rel=0.005)
    assert run.twin.peak_kpa < 1.05 * 206.85
    for point in run.record.points:
        held = point.values["pressure"]
        assert [held.lowest, held.highest] == pytest.approx([point.labels["set_pressure_kpa"]] * 2, rel=0.02)


def test_waits_for_a_heavily_damped_meter(tmp_path):
    damped = '[sim.sensors."meter.flow"]\nlag = "10 s"\n[sim.pump]\nlag = "0.3 s"'
    run = simulate(tmp_path, "nozzle-discharge", {"pressures": "50kPa,200kPa"}, config=damped, base=SMALL_BENCH)
    assert [point["cd"] for point in run.results["points"]] == pytest.approx(
        [run.twin.specimens["N1"].cd] * 2, rel=0.005
    )


def test_an_unreachable_pressure_is_reported_and_not_waited_for(tmp_path):
    weak = '[sim.pump]\nshutoff_pressure = "200 kPa"'
    run = simulate(
        tmp_path, "nozzle-discharge", {"pressures": "50kPa,100kPa,300kPa,350kPa"}, config=weak, base=SMALL_BENCH
    )
    assert [point.excluded is None for point in run.record.points] == [True, True, False, False]
    assert "300 kPa cannot be reached" in run.record.points[2].excluded
    assert run.record.points[3].end_s - run.record.points[1].end_s < 30


def test_a_run_with_no_reachable_pressure_fails(tmp_path):
    weak = '[sim.pump]\nshutoff_pressure = "100 kPa"'
    run = simulate(tmp_path, "nozzle-discharge", {"pressures": "300kPa,350kPa"}, config=weak, base=SMALL_BENCH)
    assert run.record.status == "failed"
    assert "cannot be reached" in run.record.reason


def test_a_seed_repeats_a_run_exactly(tmp_path):
    def points(seed):
        return simulate(tmp_path, "nozzle-discharge", {"pressures": "50kPa,60kPa"}, seed=seed).record.points

    assert points(7) == points(7) != points(8)


def test_recovers_the_scatter_of_the_mounted_emitters(tmp_path):
    settings = {"pressures": "100kPa", "duration": "3 min", "standard": "iso-8026"}
    run = simulate(tmp_path, "emitter-flow", settings, config="[sim.specimen]\ncv_pct = 5", base=SMALL_BENCH)
    flows = list(run.twin.specimens["E1–E25"].flows_lph.values())
    assert run.results["cvf_pct"] == pytest.approx(100 * stdev(flows) / fmean(flows), abs=0.15)


def test_the_gauges_height_and_velocity_head_are_corrected_for(tmp_path):
    site = '[site]\ngauge_height = "-0.8 m"\npipe_bore = "8 mm"\nwater_temperature = "35 °C"'
    settings = {"pressures": "50kPa,80kPa", "velocity_head": "yes"}
    run = simulate(tmp_path, "nozzle-discharge", settings, config=site, base=SMALL_BENCH)
    assert run.results["cd"] == pytest.approx(run.twin.specimens["N1"].cd, rel=0.001)


def test_the_meter_is_chosen_by_range(tmp_path):
    meters = """
    instruments.meter.channels.flow.range = ["0 L/h", "600 L/h"]
    instruments.large = { model = "l-mag", bus = "main", address = 5, channels.flow.range = ["0.5 m³/h", "4 m³/h"] }
    roles.flow = ["large.flow", "meter.flow"]
    """
    run = simulate(tmp_path, "nozzle-discharge", {"pressures": "50kPa,200kPa"}, config=meters, base=SMALL_BENCH)
    assert [point.values["flow"].channel for point in run.record.points] == ["meter.flow", "large.flow"]


@pytest.mark.parametrize("by_hand", [["pump"], ["pressure"], ["flow"], ["pump", "pressure", "flow"]])
def test_any_role_can_be_played_by_hand(tmp_path, by_hand):
    roles = "\n".join(f'roles.{role} = "manual"' for role in by_hand)
    run = simulate(tmp_path, "nozzle-discharge", {"pressures": "50kPa,200kPa"}, config=roles, base=SMALL_BENCH)
    assert run.results["cd"] == pytest.approx(run.twin.specimens["N1"].cd, rel=0.01)
    assert [point.value("pressure") for point in run.record.points] == pytest.approx([50, 200], rel=0.02)
    typed = {name for name, value in run.record.points[0].values.items() if value.source == "typed"}
    assert typed == set(by_hand) - {"pump"}
