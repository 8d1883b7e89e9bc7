"""Pause, skip, redo and timed collections."""

import pytest

from bench.engine.averages import rederived
from bench.engine.prompts import simulated_operator
from bench.store.ledger import Ledger
from bench.store.readings import iter_readings
from tests.twin import SMALL_BENCH, simulate, wait_until

THREE_POINTS = {"pressures": "100kPa,120kPa,140kPa", "duration": "3 s"}
ONE_EMITTER = {"specimens": "1", "pressures": "100kPa", "standard": "iso-8026", "duration": "40 s"}
TRAY = ONE_EMITTER | {"specimens": "3", "pressures": "100kPa,150kPa", "duration": "20 s", "read_by": "volume"}


def true_flow_lph(run, point):
    return run.twin.specimens["E1"].flows_lph["E1"] * (point["pressure_kpa"] / 100) ** 0.5


def test_a_collection_is_weighed_over_the_measured_open_time(tmp_path):
    run = simulate(tmp_path, "emitter-flow", ONE_EMITTER | {"repetitions": "2"})
    assert [point.value("time") for point in run.record.points] == pytest.approx([40, 40], abs=0.2)
    for point in run.results["points"]:
        assert point["flow_lph"] == pytest.approx(true_flow_lph(run, point), rel=0.001)


def test_a_pause_holds_the_pressure_with_the_collection_closed(tmp_path):
    seen = []

    def pause(station, controls):
        wait_until(station, lambda: controls.progress.phase == "collecting")
        station.sleep(10)
        controls.pause()
        station.sleep(30)
        seen.append((station.twin.collecting, station.twin.around.pressure_kpa))
        controls.go_on()

    run = simulate(tmp_path, "emitter-flow", ONE_EMITTER, during=pause)
    (collection,), (point,) = run.record.points, run.results["points"]
    assert seen == [(False, pytest.approx(100, rel=0.02))]
    assert collection.value("time") == pytest.approx(40, abs=0.2)
    assert [end - start for start, end in collection.gaps] == pytest.approx([30], abs=1)
    assert point["flow_lph"] == pytest.approx(true_flow_lph(run, point), rel=0.001)
    with Ledger(run.config.store_path) as ledger:
        again = rederived(collection, iter_readings(ledger, "S1"))["pressure"]
    assert (again.value, again.count) == (collection.value("pressure"), collection.values["pressure"].count)


def test_a_prescribed_hold_is_a_minimum(tmp_path):
    settings = ONE_EMITTER | {"standard": "iso-9261", "pressures": "100kPa,110kPa", "duration": "5 s"}
    first, second = simulate(tmp_path, "emitter-flow", settings, config='limits.iso-9261.hold = "50 s"').record.points
    assert 50 < second.start_s - first.end_s < 75


def test_regulated_emitters_are_conditioned_then_measured_rising_and_falling(tmp_path):
    settings = TRAY | {"preset": "regulated", "conditioning": "20 s", "nominal_flow": "80 L/h"}
    run = simulate(tmp_path, "emitter-flow", settings, base=SMALL_BENCH)
    steps = [point.key[1:3] for point in run.record.points if "label" not in point.labels]
    assert steps == [("conditioning", n) for n in range(1, 8)] + [("rising", 100), ("rising", 150), ("falling", 100)]


def test_a_skipped_collection_takes_its_volumes_with_it(tmp_path):
    def skip(station, controls):
        wait_until(station, lambda: controls.progress.phase == "collecting")
        controls.skip("hose [burst]")
        controls.note("tied it down")

    run = simulate(tmp_path, "emitter-flow", TRAY, during=skip)
    assert [point.excluded for point in run.record.points] == ["hose [burst]"] * 4 + [None] * 4
    assert [event.code for event in run.record.deviations].count("skipped") == 1
    assert "tied it down" in [event.text for event in run.record.events]


def test_a_point_is_redone_and_the_record_says_why(tmp_path):
    def redo(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 1)
        controls.redo(("N1", 100.0, 1), "air in the line")

    run = simulate(tmp_path, "nozzle-discharge", THREE_POINTS, base=SMALL_BENCH, during=redo)
    assert [point.key[1] for point in run.record.points] == [120, 100, 140]
    assert [(each.action, each.reason) for each in run.record.amendments] == [("redo", "air in the line")]


def test_a_volume_typed_again_keeps_both_values_and_a_missing_one_is_not_zero(tmp_path):
    def typist(prompt):
        if prompt.kind != "collectors" or prompt.entered:
            return simulated_operator(prompt)
        for label, typed in (("E1", "3330"), ("E1", "333,5"), ("E2", "missing"), ("E3", "0,34 L")):
            prompt.give(prompt.parse(typed), label)
        return None

    run = simulate(tmp_path, "emitter-flow", TRAY | {"pressures": "100kPa"}, operator=typist)
    assert [point.value("volume") for point in run.record.points[1:]] == [333.5, None, 340]
    assert [(each.old, each.new) for each in run.record.amendments] == [(3330, 333.5)]
