"""Commands and the safe state."""

import pytest
from pytest import approx

from drivers import DriverError
from tests.drivers.lab import BENCH, Lab, alone, good
from tests.drivers.transcript import rtu

STOP = rtu("03 06 02AA 0016")
DRIVES = ["weg-cfw", "abb-acs550", "abb-acs880", "delta-vfd"]
WITH_OUTPUTS = (
    BENCH
    + """
[instruments.board]
model = "relay"
bus = "main"
address = 5
channels.relay2.safe = 1

[instruments.valve]
model = "analog-output"
bus = "main"
address = 6
"""
)


def pumping(config=BENCH, drive="drive", **faults):
    lab = Lab(config, **faults)
    lab.hardware.set_level(drive, 0.5)
    lab.run(3, beating=True)
    assert lab.devices[drive].running
    return lab


@pytest.mark.parametrize("model", DRIVES)
def test_a_drive_starts_follows_stops_and_starts_again(model):
    lab = pumping(alone(model), "it")
    for level in (0.9, 0.2, 0.75):
        lab.hardware.set_level("it", level)
    assert good(lab.run(10, beating=True), "it.speed")[-1] == approx(75)
    lab.hardware.stop("it")
    assert good(lab.run(3, beating=True), "it.running")[-1] == 0
    lab.hardware.set_level("it", 2.0)
    assert good(lab.run(4, beating=True), "it.speed")[-1] == approx(100)
    assert lab.hardware.watchdog("it").armed
    assert not lab.devices["it"].watchdog_fired


def test_a_stopped_abb_drive_is_kept_fed_with_writes():
    lab = pumping(alone("abb-acs880"), "it")
    lab.hardware.stop("it")
    since_s = lab.clock.now()
    lab.run(5, beating=True)
    assert [frame for _, frame in lab.sent(since_s) if frame[1] == 6] == [rtu("01 06 0000 0476")] * 10


@pytest.mark.parametrize("seed", range(25))
def test_a_stop_gets_through_a_bad_line(seed):
    lab = pumping(WITH_OUTPUTS, seed=seed)
    lab.line.shares = dict.fromkeys(["late", "lost", "noise", "corrupt", "split", "cut"], 0.04)
    lab.run(1 + seed / 7, beating=True)
    asked_s = lab.clock.now()
    states = lab.hardware.make_safe()
    assert next(time_s for time_s, frame in lab.sent(asked_s) if frame == STOP) - asked_s < 0.25
    assert [state.confirmed for state in states] == [True] * 3
    assert not lab.devices["drive"].running


def test_a_stop_is_sent_to_a_drive_that_is_out_of_step():
    lab = pumping()
    drive = lab.devices["drive"]
    drive.dead, drive.watchdog_s = True, 0
    lab.run(3, beating=True)
    asked_s = lab.clock.now()
    (state,) = lab.hardware.make_safe()
    assert next(time_s for time_s, frame in lab.sent(asked_s) if frame == STOP) - asked_s < 0.25
    assert (state.confirmed, lab.clock.now() - asked_s < 4.5) == (False, True)
    assert "drive (sim, address 3) is not confirmed safe" in state.detail


def test_an_unconfirmed_stop_is_repeated_for_a_drive_that_comes_back():
    lab = pumping()
    drive = lab.devices["drive"]
    drive.dead, drive.watchdog_s = True, 0
    lab.clock.spawn("stop", lab.hardware.make_safe)
    readings = lab.run(8, beating=True)
    assert len(good(readings, "manometer.pressure")) > 20
    drive.dead = False
    lab.run(2, beating=True)
    assert not drive.running


def test_a_slow_ramp_is_confirmed_and_a_drive_under_local_control_is_not():
    lab = pumping()
    lab.plant.set_level("drive", 0.5)
    lab.plant.ramp_per_s = 1 / 300
    assert lab.hardware.make_safe()[0].confirmed
    assert lab.plant.level("drive") > 0.45
    lab = pumping()
    lab.devices["drive"].local = True
    with pytest.raises(DriverError, match="keeps turning"):
        lab.hardware.stop("drive")


def test_a_drive_with_no_status_is_confirmed_by_its_control_word():
    lab = pumping()
    lab.devices["drive"].absent = {680, 681}
    assert lab.hardware.make_safe()[0].confirmed


def test_make_safe_cancels_a_pending_level_and_serves_two_callers():
    lab = pumping(WITH_OUTPUTS)
    lab.hardware.switch("board.relay1", True)
    lab.hardware.set_level("valve.output3", 0.4)
    lab.run(1, beating=True)
    assert lab.plant.commanded["valve.output3"] == approx(0.4)
    lab.hardware.set_level("drive", 0.9)
    other = []

    def meddle():
        lab.hardware.set_level("drive", 1.0)
        other.extend(lab.hardware.make_safe())

    lab.clock.spawn("other", meddle)
    states = lab.hardware.make_safe()
    lab.run(2, beating=True)
    assert other == states
    assert [(state.actuator, state.confirmed) for state in states] == [
        ("drive", True),
        ("board", True),
        ("valve", True),
    ]
    assert lab.plant.commanded == {"drive": 0, "valve.output3": 0}
    assert [name for name, level in lab.devices["board"].levels.items() if level] == ["relay2"]


def test_outputs_that_another_program_left_on_are_made_safe():
    lab = Lab(WITH_OUTPUTS)
    lab.devices["board"].levels["relay7"] = lab.devices["valve"].levels["output8"] = 1.0
    assert all(state.confirmed for state in lab.hardware.make_safe())
    assert lab.devices["board"].levels["relay7"] == lab.devices["valve"].levels["output8"] == 0


def test_without_a_heartbeat_the_pump_stops_and_the_drive_is_left_to_its_watchdog():
    lab = pumping()
    last_beat_s = lab.clock.now() - 0.1
    lab.run(3)
    assert next(time_s for time_s, frame in lab.sent(last_beat_s) if frame == STOP) - last_beat_s < 1.75
    since_s = lab.clock.now()
    assert good(lab.run(5), "manometer.pressure")
    assert all(frame[0] != 3 for _, frame in lab.sent(since_s))
    assert lab.hardware.lapsed

    lab.hardware.heartbeat()
    lab.hardware.set_level("drive", 0.5)
    lab.run(2, beating=True)
    assert not lab.devices["drive"].running
    lab.hardware.make_safe()
    lab.hardware.set_level("drive", 0.5)
    lab.run(1, beating=True)
    assert lab.devices["drive"].running


def test_a_drive_that_stops_by_itself_is_not_restarted_by_the_next_level():
    lab = pumping()
    lab.devices["drive"].dead = True
    lab.run(4, beating=True)
    assert lab.devices["drive"].watchdog_fired
    lab.devices["drive"].dead = False
    lab.hardware.set_level("drive", 0.6)
    lab.run(3, beating=True)
    assert not lab.devices["drive"].running


def test_a_failure_in_taking_a_reading_stops_the_pump_and_leaves_make_safe_working():
    lab = pumping()

    def fail(reading):
        raise OSError("The disk is full")

    lab.on_reading = fail
    lab.run(1, beating=True)
    assert isinstance(lab.hardware.failure, OSError)
    assert not lab.devices["drive"].running
    assert lab.hardware.make_safe()[0].confirmed


def test_identifying_a_dead_instrument_beside_a_running_pump_ends_and_starves_no_watchdog():
    lab = pumping(dead=["probe"])
    identities = {}
    lab.clock.spawn("identify", lambda: identities.update(lab.hardware.identify()))
    lab.run(10, beating=True)
    assert [name for name, identity in identities.items() if identity.problem] == ["probe"]
    assert lab.devices["drive"].running


def test_closing_stops_what_was_started():
    lab = pumping()
    lab.hardware.close()
    assert not lab.devices["drive"].running
    assert "not open" in lab.hardware.make_safe()[0].detail


@pytest.mark.parametrize("script", [[], ["lost"], [0.2], ["corrupt", "lost"]])
def test_a_relay_acts_within_the_stated_uncertainty(script):
    lab = Lab(alone("relay"))
    lab.run(0.5)
    lab.line.script.extend(script)
    switched = lab.hardware.switch("it.relay1", True)
    assert abs(switched.time_s - lab.plant.switched[0][0]) <= 3**0.5 * switched.uncertainty_s + 1e-9
    assert switched.uncertainty_s < (0.4 if script else 0.002)


def test_a_relay_that_acknowledges_but_does_not_move_is_an_error():
    lab = Lab(alone("relay"))
    lab.devices["it"].stuck = True
    with pytest.raises(DriverError, match="relay1 did not change"):
        lab.hardware.switch("it.relay1", True)


def test_a_watchdog_is_reported_and_never_written():
    lab = Lab(watchdog_off=["drive"])
    watchdog = lab.hardware.watchdog("drive")
    assert (watchdog.armed, "P0314" in watchdog.advice) == (False, True)
    lab.devices["drive"].absent = {314}
    assert lab.hardware.watchdog("drive").armed is None
    assert all(frame[1] == 3 for _, frame in lab.sent())


@pytest.mark.parametrize(
    "misuse",
    [
        lambda hardware: hardware.set_level("meter", 0.5),
        lambda hardware: hardware.set_level("drive", float("nan")),
        lambda hardware: hardware.set_level("valve.output9", 0.5),
        lambda hardware: hardware.switch("board", True),
        lambda hardware: hardware.stop("drive.speed"),
        lambda hardware: hardware.zero("nobody"),
    ],
)
def test_a_command_to_the_wrong_thing_is_refused(misuse):
    with pytest.raises(DriverError):
        misuse(Lab(WITH_OUTPUTS).hardware)


def test_the_wire_log_holds_both_directions(tmp_path):
    lab = Lab(alone("wind-cup", bus='wire_log = "wire.log"'), folder=tmp_path)
    lab.plant.values["it.speed"] = 3.7
    lab.run(0.5)
    lab.hardware.close()
    lines = [line.split(" ", 1)[1] for line in (tmp_path / "wire.log").read_text(encoding="utf-8").splitlines()]
    assert lines[-2:] == ["main > 02 03 00 00 00 01 84 39", "main < 02 03 02 00 25 3D 9F"]
