"""Every way out ends with the pump stopped."""

import pytest

from analysis import InputError
from bench.engine.controls import Controls
from bench.engine.prompts import simulated_operator
from bench.engine.run import supervised
from bench.engine.station import Simulation
from bench.engine.steps import SetPoint
from bench.store.ledger import Ledger
from bench.store.runs import list_runs
from drivers import DriverError
from tests.twin import SMALL_BENCH, simulate, wait_until, write_config, write_script

TWO_POINTS = {"pressures": "100kPa,150kPa", "duration": "3 s"}


def disturbed(folder, disturb, config="", operator=simulated_operator):
    """A nozzle test that is disturbed after its first point. Gives the run, and how soon the drive was stopped."""
    took = []

    def during(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 1)
        began_s = station.now()
        disturb(station, controls)
        wait_until(station, lambda: not station.network.devices["drive"].running, step_s=0.01)
        took.append(station.now() - began_s)

    run = simulate(
        folder, "nozzle-discharge", TWO_POINTS, config=config, base=SMALL_BENCH, during=during, operator=operator
    )
    assert not run.controls.station.network.devices["drive"].running
    return run, took[0]


def trips(run):
    return [event.code for event in run.record.events if event.kind == "trip"]


def test_an_abort_stops_the_pump_at_once_and_keeps_the_finished_point(tmp_path):
    run, took_s = disturbed(tmp_path, lambda _, controls: controls.stop())
    assert (run.record.status, len(run.record.points)) == ("aborted", 1)
    assert took_s < 0.3
    assert (run.record.events[-1].kind, run.record.events[-1].code) == ("safe-state", "confirmed")


def force(instrument, channel, value):
    return lambda station, _: station.network.devices[instrument].forced.update({channel: value})


def shut_tap(station, _):
    """The gauge goes on reading the trapped pressure, noise and all."""
    truth = station.twin.truth
    station.twin.truth = lambda role: 100.0 if role == "pressure" else truth(role)


def kill(instrument):
    return lambda station, _: setattr(station.network.devices[instrument], "dead", True)


@pytest.mark.parametrize(
    ("disturb", "code", "within_s"),
    [
        (force("manometer", "pressure", 4.2), "over-pressure", 0.6),
        (force("manometer", "pressure", float("inf")), "lost-reading", 0.6),
        (force("manometer", "pressure", float("nan")), "lost-reading", 3.5),
        (force("manometer", "pressure", 1.5), "frozen-reading", 4),
        (force("meter", "flow", 0.6), "frozen-reading", 4),
        (shut_tap, "no-response", 4),
        (kill("manometer"), "lost-reading", 3.5),
        (kill("meter"), "lost-reading", 20),
        (lambda station, _: station.network.devices["drive"].trip(), "drive-fault", 1),
    ],
)
def test_an_interlock_stops_the_pump(tmp_path, disturb, code, within_s):
    run, took_s = disturbed(tmp_path, disturb)
    assert trips(run) == [code]
    assert took_s < within_s
    assert run.record.status in ("failed", "interrupted")
    assert len(run.record.points) == 1


@pytest.mark.parametrize("dry_after", ["0 s", "30 s"])
def test_a_dry_pump_is_stopped(tmp_path, dry_after):
    run = simulate(
        tmp_path, "nozzle-discharge", TWO_POINTS, config=f'sim.pump.dry_after = "{dry_after}"', base=SMALL_BENCH
    )
    assert (run.record.status, trips(run)) == ("failed", ["dry-running"])


def test_a_specimen_is_changed_only_by_a_person_and_with_no_pressure_left(tmp_path):
    stations, mounts = [], []

    def person(prompt):
        mounts.append((prompt.kind, stations[0].twin.around.pressure_kpa if mounts else 0.0))
        prompt.confirm()

    settings = TWO_POINTS | {"diameter": "4mm,5mm"}
    simulate(
        tmp_path,
        "nozzle-discharge",
        settings,
        base=SMALL_BENCH,
        operator=person,
        during=lambda station, _: stations.append(station),
    )
    assert mounts == [("confirm", 0.0), ("by_hand", pytest.approx(0, abs=3))]


def test_a_typed_over_pressure_trips_and_a_manual_pump_is_never_called_safe(tmp_path):
    asked = []

    def person(prompt):
        asked.append(str(prompt.text))
        if prompt.unit == "kPa":
            prompt.give(450.0)
        else:
            simulated_operator(prompt)

    by_hand = 'roles = { pressure = "manual", pump = "manual" }\nsim.pump.lag = "0.01 s"'
    run = simulate(tmp_path, "nozzle-discharge", TWO_POINTS, config=by_hand, base=SMALL_BENCH, operator=person)
    assert trips(run) == ["over-pressure"]
    assert "stop it by hand" in asked[-1]


def test_a_drive_that_is_deaf_for_a_while_causes_no_overshoot(tmp_path):
    def deafen(station, controls):
        drive = station.network.devices["drive"]
        drive.watchdog_s = 20.0
        wait_until(station, lambda: controls.progress.points_done == 1)
        drive.dead = True
        station.sleep(8)
        drive.dead = False

    run = simulate(tmp_path, "nozzle-discharge", TWO_POINTS, base=SMALL_BENCH, during=deafen)
    assert run.record.status == "completed"
    assert run.twin.peak_kpa < 1.02 * 150


def test_a_stop_that_the_drive_did_not_hear_is_repeated_until_it_does(tmp_path):
    """Polling feeds the drive's watchdog again once it is back, so nothing else would stop it."""
    controls = Controls()
    with supervised(write_config(tmp_path, base=SMALL_BENCH), controls, Simulation()) as (station, supervisor):
        drive = station.network.devices["drive"]
        drive.watchdog_s = 20.0
        supervisor.pump.regulate(SetPoint("pressure", 100.0))
        station.sleep(3)
        drive.dead = True
        controls.stop()
        station.sleep(6)
        assert drive.running
        drive.dead = False
        station.sleep(2)
        assert not drive.running


@pytest.mark.parametrize(("late_s", "codes"), [(2.5, []), (3.5, ["lost-reading"])])
def test_a_late_reply_trips_only_if_the_pump_is_left_unwatched_for_the_reading_timeout(tmp_path, late_s, codes):
    def delay(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 1)
        station.network.devices["manometer"].busy_until_s = station.clock.now() + late_s

    assert trips(simulate(tmp_path, "nozzle-discharge", TWO_POINTS, base=SMALL_BENCH, during=delay)) == codes


def test_one_lost_reply_is_no_trip_however_long_the_bus_timeout(tmp_path):
    def lose(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 1)
        station.network.lines["own"].script.append("lost")

    own_line = 'buses.own = { port = "sim", timeout = "3 s" }\ninstruments.manometer.bus = "own"'
    run = simulate(tmp_path, "nozzle-discharge", TWO_POINTS, config=own_line, base=SMALL_BENCH, during=lose)
    assert run.record.status == "completed"


@pytest.mark.parametrize("next_kpa", [300, 100])
def test_the_pump_does_not_overshoot_after_a_collection_that_it_timed(tmp_path, next_kpa):
    script = write_script(
        tmp_path,
        f"""
        with rig.at_pressure(300):
            rig.collect("pressure", duration_s=2, key=(1,), diverted=False)
        with rig.at_pressure({next_kpa}):
            rig.measure("pressure", duration_s=1, key=(2,))
        """,
    )

    def forget_the_peak(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 1)
        station.twin.peak_kpa = 0.0

    run = simulate(tmp_path, script, base=SMALL_BENCH, during=forget_the_peak)
    assert run.twin.peak_kpa == pytest.approx(next_kpa, rel=0.02)


def test_a_full_vessel_closes_the_diverter(tmp_path):
    settings = {"specimens": "1", "pressures": "100kPa", "standard": "iso-8026", "nominal_flow": "360 L/h"}
    run = simulate(tmp_path, "emitter-flow", settings, config='safety.vessel_capacity = "2 L"')
    assert trips(run) == ["full-vessel"]
    assert run.controls.station.network.devices["valves"].levels["relay1"] == 0
    assert 1.9 < run.twin.vessel_l < 2.1


@pytest.mark.parametrize(
    ("fail", "code"),
    [
        (lambda board: board.levels.update(relay1=0), "diverter"),
        (lambda board: setattr(board, "dead", True), "lost-reading"),
    ],
)
def test_time_does_not_count_for_a_diverter_that_has_dropped_out(tmp_path, fail, code):
    def during(station, controls):
        wait_until(station, lambda: controls.progress.phase == "collecting")
        fail(station.network.devices["valves"])

    script = write_script(tmp_path, 'rig.collect("pressure", duration_s=20, key=(1,))')
    run = simulate(tmp_path, script, during=during)
    assert (trips(run), run.record.points) == ([code], [])


def test_a_pulled_cable_interrupts_the_run_and_the_pump_waits_for_a_person(tmp_path):
    turning_when_asked = []

    def person(prompt):
        if prompt.kind == "restart":
            turning_when_asked.append(stations[0].network.devices["drive"].running)
        prompt.confirm()

    def pull(station, _):
        stations.append(station)
        station.network.unplug("main")
        station.sleep(1.0)
        station.network.replug("main")

    stations = []
    run, took_s = disturbed(tmp_path, pull, operator=person)
    assert (run.record.status, trips(run), turning_when_asked) == ("completed", ["lost-link"], [False])
    assert took_s < 2.0
    assert [point.labels["set_pressure_kpa"] for point in run.record.points] == [100, 150]
    assert "break" in [event.code for event in run.record.deviations]


def test_the_pump_restarts_after_a_long_stop(tmp_path):
    stations = []

    def slow_person(prompt):
        if prompt.kind == "restart":
            stations[0].clock.speed = None
            stations[0].network.devices["manometer"].dead = False
            stations[0].sleep(60)
        prompt.confirm()

    def silence(station, controls):
        stations.append(station)
        kill("manometer")(station, controls)

    run, _ = disturbed(tmp_path, silence, operator=slow_person)
    assert (run.record.status, trips(run)) == ("completed", ["lost-reading"])


def test_a_bad_line_gives_the_same_cd(tmp_path):
    faults = "sim.faults = { late = 0.02, lost = 0.01, noise = 0.02, corrupt = 0.02, cut = 0.01 }"
    run = simulate(tmp_path, "nozzle-discharge", TWO_POINTS, config=faults, base=SMALL_BENCH)
    assert run.record.status == "completed"
    assert run.results["cd"] == pytest.approx(run.twin.specimens["N1"].cd, rel=0.005)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("1 / (point.value('flow') < 2)", "own.py, line 10: ZeroDivisionError"),
        ("raise SystemExit(0)", "own.py, line 10: SystemExit"),
    ],
)
def test_an_error_in_a_script_is_named_and_leaves_the_bench_safe(tmp_path, line, reason):
    script = write_script(
        tmp_path,
        f"""
        with rig.at_pressure(100):
            point = rig.measure("flow", duration_s=1, key=("first",))
            {line}
        """,
    )
    run = simulate(tmp_path, script, base=SMALL_BENCH)
    assert (run.record.status, len(run.record.points)) == ("failed", 1)
    assert run.record.reason.startswith(reason)
    assert not run.controls.station.network.devices["drive"].running


def test_a_script_cannot_swallow_a_stop(tmp_path):
    script = write_script(
        tmp_path,
        """
        for step in range(3):
            try:
                with rig.at_pressure(100):
                    rig.measure("flow", duration_s=1, key=(step,))
            except BaseException:
                pass
        """,
    )
    run = simulate(
        tmp_path, script, base=SMALL_BENCH, during=lambda station, controls: (station.sleep(5), controls.stop())
    )
    assert (run.record.status, run.record.points) == ("aborted", [])
    assert run.twin.peak_kpa < 10


@pytest.mark.parametrize(
    ("caught", "config", "code"),
    [("Exception", "", "instrument"), ("BaseException", 'roles.pressure = "manual"', "over-pressure")],
)
def test_nor_a_stuck_diverter_or_a_typed_over_pressure(tmp_path, caught, config, code):
    script = write_script(
        tmp_path,
        f"""
        try:
            with rig.at_pressure(50):
                rig.collect("pressure", duration_s=1, key=(1,))
        except {caught}:
            pass
        """,
    )

    def stick(station, _):
        station.network.devices["valves"].stuck = True

    def person(prompt):
        prompt.give(450.0) if prompt.unit == "kPa" else simulated_operator(prompt)

    run = simulate(tmp_path, script, config=config, operator=person, during=stick)
    assert (trips(run), run.record.status == "completed") == ([code], False)


@pytest.mark.parametrize(
    ("kpa", "config", "reason"),
    [(100, 'sim.faults.watchdog_off = ["drive"]', "watchdog of drive is off"), (500, "", "above safety.max_pressure")],
)
def test_a_set_point_that_the_dry_run_missed_is_checked_before_the_pump_starts(tmp_path, kpa, config, reason):
    script = write_script(
        tmp_path,
        f"""
        if rig.measure("flow", duration_s=1, key=("at rest",)).value("flow") < 0.5:
            with rig.at_pressure({kpa}):
                rig.measure("flow", duration_s=1, key=("running",))
        """,
    )
    run = simulate(tmp_path, script, config=config, base=SMALL_BENCH)
    assert reason in run.record.reason
    assert run.twin.peak_kpa == 0


def test_a_full_disk_stops_the_pump_and_keeps_what_was_stored(tmp_path, monkeypatch):
    ledgers, opened = [], Ledger.__init__
    monkeypatch.setattr(Ledger, "__init__", lambda self, *a, **k: (opened(self, *a, **k), ledgers.append(self))[0])
    run, _ = disturbed(tmp_path, lambda *_: ledgers[0].query("PRAGMA max_page_count = 1"))
    assert run.record.status == "interrupted"
    assert "disk is full" in run.record.reason
    assert len(run.record.points) == 1


def test_a_drive_with_its_watchdog_off_is_refused_unless_the_config_allows_it(tmp_path):
    off = 'sim.faults.watchdog_off = ["drive"]\n'
    with pytest.raises(DriverError, match=r"watchdog of drive is off.*P0314.*require_watchdog"):
        simulate(tmp_path, "nozzle-discharge", TWO_POINTS, config=off, base=SMALL_BENCH)
    with Ledger(tmp_path / "data" / "bench.db") as ledger:
        assert list_runs(ledger) == []
    run = simulate(
        tmp_path, "nozzle-discharge", TWO_POINTS, config=off + "safety.require_watchdog = false", base=SMALL_BENCH
    )
    assert run.record.status == "completed"


def test_a_silent_instrument_is_named_before_the_pump_starts(tmp_path):
    with pytest.raises(DriverError, match=r"meter \(sim, address 2\) did not answer"):
        simulate(tmp_path, "nozzle-discharge", TWO_POINTS, config='sim.faults.dead = ["meter"]', base=SMALL_BENCH)


def test_require_calibration_refuses_uncalibrated_instruments(tmp_path):
    with pytest.raises(InputError, match=r"manometer\.pressure has no calibration.*require_calibration"):
        simulate(tmp_path, "nozzle-discharge", TWO_POINTS, config="lab.require_calibration = true", base=SMALL_BENCH)
