"""Pause, skip, redo and timed collections."""

import pytest

from bench.engine.averages import rederived
from bench.engine.prompts import simulated_operator
from bench.store.ledger import Ledger
from bench.store.readings import iter_readings
from tests.twin import SMALL_BENCH, simulate, wait_until, write_script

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


def test_a_redo_that_a_stop_forestalls_is_on_record(tmp_path):
    def redo_and_stop(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 1 and controls.progress.phase == "settling")
        controls.redo(("N1", 100.0, 1), "air in the line")
        controls.stop()

    run = simulate(tmp_path, "nozzle-discharge", THREE_POINTS, base=SMALL_BENCH, during=redo_and_stop)
    assert [str(event.text) for event in run.record.deviations if event.code == "not-redone"] == [
        "The point N1, 100 kPa, rep. 1 was to be redone, but the run ended first: air in the line"
    ]


def test_a_redone_point_and_the_next_are_each_measured_under_their_own_load(tmp_path):
    def redo(station, controls):
        wait_until(station, lambda: controls.progress.key == ("hold", 1, 200.0))
        controls.redo(("M1", 100.0), "the piston stuck")

    settings = {"method": "dead-weight", "pressures": "100kPa,200kPa", "sequence": "C", "duration": "1 s"}
    run = simulate(
        tmp_path, "gauge-calibration", settings, config='limits.dkd-r-6-1.hold = "2 s"', base=SMALL_BENCH, during=redo
    )
    read_kpa = {point.key: point.value("manometer.pressure") for point in run.record.points}
    assert len(run.record.amendments) == 1
    assert [read_kpa["M1", 100.0], read_kpa["M1", 200.0]] == pytest.approx([100, 200], abs=1)


def test_a_zero_is_redone_with_the_pump_stopped(tmp_path):
    script = write_script(
        tmp_path,
        """
        rig.stop_pump()
        rig.wait(1, "resting", key=("rest",))
        rig.ask("Open the vent.")
        rig.measure("pressure", duration_s=1, key=("zero",))
        with rig.at_pressure(100):
            rig.measure("pressure", duration_s=1, key=("running",))
        """,
    )

    def redo(station, controls):
        wait_until(station, lambda: controls.progress.key == ("running",))
        controls.redo(("zero",), "air in the line")

    last = simulate(tmp_path, script, base=SMALL_BENCH, during=redo).record.points[-1]
    assert (last.key, last.value("pressure")) == (("zero",), pytest.approx(0, abs=0.2))


@pytest.mark.parametrize(
    ("redone", "last_kpa", "approached_from"),
    [(("rising", 60), 100, 0), (("rising", 80), 100, 60), (("falling", 60), 40, 80)],
)
def test_a_redone_point_is_approached_from_the_same_side(tmp_path, redone, last_kpa, approached_from):
    script = write_script(
        tmp_path,
        f"""
        for key in [("rising", 60), ("rising", 80), ("falling", 60), ("last", {last_kpa})]:
            with rig.at_pressure(key[1]):
                rig.measure("pressure", duration_s=1, key=key)
        """,
    )
    since_redo = []

    def redo(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 3 and controls.progress.phase == "measuring")
        controls.redo(redone, "air in the line")
        while controls.progress.phase != "ended":
            since_redo.append(station.twin.around.pressure_kpa)
            station.sleep(0.5)

    simulate(tmp_path, script, base=SMALL_BENCH, during=redo)
    turned_at = max(since_redo) if approached_from > redone[1] else min(since_redo)
    assert turned_at == pytest.approx(approached_from, abs=2)


def test_a_balance_that_will_not_settle_costs_no_collection(tmp_path):
    stations = []

    def shake(station, controls):
        stations.append(station)
        wait_until(station, lambda: controls.progress.phase == "collecting")
        station.twin.is_moving = lambda channel: True

    def person(prompt):
        if "no steady reading" in str(prompt.text):
            del stations[0].twin.is_moving
        simulated_operator(prompt)

    run = simulate(tmp_path, "emitter-flow", ONE_EMITTER | {"duration": "20 s"}, operator=person, during=shake)
    (point,) = run.results["points"]
    assert point["flow_lph"] == pytest.approx(true_flow_lph(run, point), rel=0.002)


def test_every_doubtful_point_is_named_as_the_lab_says_it(tmp_path):
    shown = set()

    def look(station, controls):
        while controls.progress.phase != "ended":
            shown.add(controls.progress.point)
            station.sleep(1)

    config = 'units.pressure = "bar"\ninstruments.meter.channels.flow.range = ["1 m³/h", "9 m³/h"]'
    settings = {"pressures": "50kPa,150kPa", "duration": "1 s"}
    run = simulate(tmp_path, "nozzle-discharge", settings, config=config, base=SMALL_BENCH, during=look)
    assert shown - {""} == {"N1, 0.5 bar, rep. 1", "N1, 1.5 bar, rep. 1"}
    first, second = (event.text for event in run.record.deviations if event.code == "range")
    assert first.en == "meter.flow was used outside its range at the point N1, 0.5 bar, rep. 1."
    assert second.pt == "meter.flow foi usado fora de sua faixa no ponto N1, 1,5 bar, rep. 1."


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
