"""Faults that others have met on serial lines. The sixteenth, a screen's thread that outlives it, is the UI's."""

import math
import os
import sys
from itertools import pairwise

import pytest
from pytest import approx

from drivers import DriverError
from drivers.clock import RealClock
from drivers.hardware import Hardware
from drivers.modbus import framing
from drivers.ports import PortLost, RealPorts
from drivers.wiring import BusSetup
from tests.drivers.lab import BENCH, Lab, alone, good, of, wire
from tests.drivers.transcript import Transcript, as_bytes, rtu

ASK_P, REPLY_P = as_bytes("01 03 00 02 00 02 65 CB"), as_bytes("01 03 04 3F 75 F0 7B E3 DE")
STOP = rtu("03 06 02AA 0016")
KELLER = alone("keller-30", 'channels.temperature.rate = "5 Hz"')
needs_terminals = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")


def keller(config=KELLER, **faults):
    lab = Lab(config, **faults)
    lab.plant.values = {"it.pressure": 0.5, "it.temperature": 22.0}
    return lab


def assert_unmixed(readings):
    assert (set(good(readings, "it.pressure")), set(good(readings, "it.temperature"))) == ({0.5}, {22.0})


def one_value(channel, reply):
    config = alone("modbus", f'channels.x = {{ register = 0, unit = "kPa", {channel} }}')
    return Transcript(config, {rtu(f"01 03 0000 000{as_bytes(reply)[2] // 2}"): reply}).run()["x"]


@pytest.mark.parametrize(("configured", "real"), [("true", True), ("false", True), ("true", False)])
def test_01_an_echo_is_no_reply_however_the_bus_is_set(configured, real):
    lab = Lab(BENCH.replace("baudrate", f"echo = {configured}\nbaudrate"))
    lab.line.echo = real
    lab.hardware.set_level("drive", 0.5)
    assert {reading.quality for reading in lab.run(3)} == {"good"}
    assert lab.devices["drive"].running
    assert lab.hardware.make_safe()[0].confirmed


def test_01_the_echo_of_a_stop_does_not_confirm_a_dead_drive():
    lab = Lab(echo=True, dead=["drive"])
    assert not lab.hardware.make_safe()[0].confirmed


@pytest.mark.parametrize("delays", [[0.4], [0.4, 0.4], [0.4, 0.4, 0.4, 0.4], [0.35, "lost", 0.7], [12.0], [5.0, 5.0]])
@pytest.mark.parametrize("refuses_probes", [False, True])
def test_02_a_late_reply_is_never_taken_for_the_next(delays, refuses_probes):
    lab = keller()
    device = lab.devices["it"]
    if refuses_probes:
        answer = device.answer
        device.answer = lambda pdu, now: answer(pdu, now) if pdu[4] == 2 else bytes([pdu[0] | 0x80, 2])
    for _ in range(8):
        lab.run(0.73)
        lab.line.script.extend(delays)
        readings = lab.run(sum(delay for delay in delays if delay != "lost") + 2)
        assert_unmixed(readings)
        assert "timeout" in {reading.quality for reading in readings}
    assert {reading.quality for reading in lab.run(2)} == {"good"}


@pytest.mark.parametrize("arrives_s", [0.005 * step for step in range(1, 16)])
def test_02_nor_is_a_reply_to_the_program_that_had_the_port_before(arrives_s):
    lab = keller()
    lab.line.inject(arrives_s, rtu("01 03 02 0000") + rtu("01 03 04 42C80000"))
    lab.devices["it"].busy_until_s = arrives_s
    assert_unmixed(lab.run(2))


def test_02_an_instrument_that_ignores_every_probe_is_still_read():
    lab = keller()
    device = lab.devices["it"]
    answer = device.answer
    device.answer = lambda pdu, now: answer(pdu, now) if pdu[:5] in (ASK_P[1:6], b"\x03\x00\x08\x00\x02") else None
    lab.run(15)
    lab.line.script.extend([0.5])
    assert_unmixed(lab.run(10))


def test_03_stray_bytes_around_a_reply_hide_neither_value_nor_exception():
    bench = Transcript(alone("keller-30"), {ASK_P: b"\x00" + REPLY_P + b"\xff"})
    assert bench.run()["pressure"] == (approx(0.9607, abs=1e-4), "bar")
    config = alone("modbus", 'address = 4\nchannels.x = { register = 0x0121, unit = "kPa" }')
    bench = Transcript(config, {"04 03 01 21 00 01 D5 A9": "00 04 83 02 D0 F0 00"})
    assert bench.run() == {"x": "device_fault"}
    assert "exception 2" in bench.readings[-1].detail


def test_03_a_bad_crc_is_never_accepted():
    assert Transcript(alone("keller-30"), {ASK_P: "01 03 04 3F 75 F0 7A E3 DE"}).run()["pressure"] == "garbled"


@pytest.mark.parametrize("model", ["keller-30", "delta-vfd", "mt-sics", "windsonic"])
def test_04_a_frame_that_arrives_in_batches_is_whole(model):
    assert {reading.quality for reading in Lab(alone(model), split=1.0).run(5)} == {"good"}


def test_05_after_unplugging_the_bench_is_made_safe_and_the_pump_stays_off():
    lab = Lab()
    lab.hardware.identify()
    lab.hardware.set_level("drive", 0.6)
    lab.run(2, beating=True)
    lab.network.unplug("main")
    lab.run(0.3, beating=True)
    lab.hardware.set_level("drive", 0.7)
    assert {reading.quality for reading in lab.run(1, beating=True)} == {"disconnected"}
    assert lab.hardware.lost_buses() == ["main"]
    assert "was lost" in lab.hardware.make_safe()[0].detail
    assert lab.devices["drive"].running
    lab.network.replug("main")
    while lab.hardware.lost_buses():
        lab.run(0.05, beating=True)
    assert not lab.devices["drive"].running
    assert {reading.quality for reading in lab.run(2, beating=True)} == {"good"}
    assert not lab.devices["drive"].running


def test_05_nothing_is_written_to_a_line_with_another_instrument_on_it():
    lab = Lab()
    lab.hardware.identify()
    lab.network.unplug("main")
    lab.run(1, beating=True)
    lab.devices["manometer"].serial = "777"
    lab.network.replug("main")
    readings = lab.run(3, beating=True)
    assert {reading.quality for reading in readings} == {"disconnected"}
    assert "777" in readings[-1].detail
    assert lab.hardware.lost_buses() == ["main"]
    assert all(frame[1] <= 4 for _, frame in lab.sent())


@needs_terminals
def test_05_an_adapter_is_found_again_under_a_new_name(tmp_path):
    link = tmp_path / "by-id" / "usb-adapter"
    link.parent.mkdir()
    first, second = os.openpty(), os.openpty()
    link.symlink_to(os.ttyname(first[1]))
    open_port, bus = RealPorts(tmp_path), BusSetup("main", os.ttyname(first[1]), parity="E")
    port = open_port(bus)
    os.close(first[0])
    for attempt in (lambda: port.write(b"x"), lambda: port.read(0), lambda: port.read(0.05)):
        with pytest.raises(PortLost):
            attempt()
    port.close()
    link.unlink()
    link.symlink_to(os.ttyname(second[1]))
    port = open_port(bus)
    port.write(b"again")
    assert os.read(second[0], 10) == b"again"
    port.close()
    for end in (first[1], *second):
        os.close(end)


@needs_terminals
def test_06_a_second_program_is_refused_the_port_and_told_why():
    ends = os.openpty()
    first, second = (Hardware(wire(alone("keller-30", port=os.ttyname(ends[1]))), RealClock(), print) for _ in "12")
    first.open()
    with pytest.raises(DriverError, match="in use by another program"):
        second.open()
    first.close()
    second.open()
    second.close()
    for end in ends:
        os.close(end)


@pytest.mark.parametrize(
    ("order", "reply", "expected"),
    [
        ("CDAB", "01 03 04 00 00 3F 80 EA 63", (1.0, "kPa")),
        ("ABCD", "01 03 04 00 00 3F 80 EA 63", "garbled"),
        ("DCBA", rtu("01 03 04 DA77 FB41"), (approx(31.43, abs=0.005), "kPa")),
        ("ABCD", rtu("01 03 04 DA77 FB41"), "out_of_range"),
        ("BADC", rtu("01 03 04 FB41 DA77"), (approx(31.43, abs=0.005), "kPa")),
    ],
)
def test_07_all_four_word_orders_are_read_and_a_wrong_one_is_flagged(order, reply, expected):
    assert one_value(f'type = "float32", order = "{order}"', reply) == expected


def test_07_a_swapped_noisy_value_does_not_pass_when_it_happens_to_look_ordinary():
    lab = keller(word_swapped=["it"])
    lab.plant.values["it.pressure"] = lambda time_s: 2.5 + 0.01 * math.sin(1e3 * time_s)
    lab.run(3)
    assert good(lab.run(60), "it.pressure") == []


@pytest.mark.parametrize(
    ("channel", "reply", "expected"),
    [
        ('type = "float32"', "01 03 04 7F C0 00 00 E3 DB", "device_fault"),
        ('type = "float32"', rtu("01 03 04 7FBFFF80"), "device_fault"),
        ('type = "float32"', "01 03 04 7F 80 00 00 E2 0F", "out_of_range"),
        ('type = "int16", scale = 0.01', "01 03 02 7F FF D8 34", "no_value"),
        ('type = "int16", scale = 0.001', rtu("01 03 02 8000"), "no_value"),
        ('type = "uint32", scale = 1e-6', rtu("01 03 04 80000000"), "no_value"),
        ("missing = [9999]", rtu("01 03 02 270F"), "no_value"),
        ("missing = [], scale = 0.01", "01 03 02 7F FF D8 34", (approx(327.67), "kPa")),
    ],
)
def test_08_a_sentinel_is_no_value(channel, reply, expected):
    assert one_value(channel, reply) == expected


def test_09_registers_go_on_the_wire_as_written_and_a_wrong_one_is_named():
    config = alone("modbus", 'channels.x = { table = "discrete", register = 10001 }')
    bench = Transcript(config, {"01 02 27 11 00 01 E3 7B": "01 82 02 C1 61"})
    assert bench.run() == {"x": "device_fault"}
    assert as_bytes("01 02 27 11 00 01 E3 7B") in bench.sent
    assert "register 10001" in bench.readings[-1].detail
    assert good(Lab(off_by_one=["probe"]).run(2), "probe.inlet") == []


def test_10_a_stream_is_never_behind_and_expires_when_it_stops():
    lab = Lab(alone("windsonic", 'rate = "10 Hz"'))
    lab.plant.values["it.speed"] = lambda time_s: time_s
    lab.clock.sleep_until(5)
    speeds = of(lab.run(30), "it.speed")
    assert len(speeds) > 290
    assert all(0 <= reading.time_s - reading.value < 0.05 for reading in speeds)
    lab.devices["it"].dead = True
    lab.run(0.2)
    assert {reading.quality for reading in lab.run(3)} == {"stale"}


def test_10_the_tail_of_a_line_cut_by_opening_the_port_is_dropped(tmp_path):
    (tmp_path / "scale.toml").write_text(
        """protocol = "text"
        messages.weight.reply = ' *[\\d.]+ g'
        channels.mass = { message = "weight", pattern = '(?P<value>[\\d.]+)', unit = "g" }""",
        encoding="utf-8",
    )
    bench = Transcript(alone(tmp_path / "scale.toml"), {}, stream=[b"2.21 g\r\n", b"     192.21 g\r\n"])
    bench.run(1.2)
    assert good(bench.readings, "it.mass") == [192.21]


def test_11_an_unread_acknowledgement_does_not_put_replies_one_behind():
    replies = {b"SI\r\n": b"Z A\r\nS S     100.00 g\r\n", b"I4\r\n": b'I4 A "1"\r\n'}
    assert Transcript(alone("mt-sics"), replies).run()["mass"] == (100, "g")


@pytest.mark.parametrize(
    ("model", "channel"), [("mt-sics", "it.mass"), ("crystal-xp2i", "it.pressure"), ("additel-681", "it.pressure")]
)
def test_11_a_late_line_is_never_served_as_new(model, channel):
    lab = Lab(alone(model, 'rate = "max"'), late=0.05, very_late=0.02, lost=0.03, cut=0.03, corrupt=0.03, noise=0.05)
    lab.plant.values[channel] = lambda time_s: time_s
    lab.line.character_s = 0.0
    lab.run(300)
    asked = [time_s for time_s, _ in lab.sent()]
    fresh = [reading for reading in of(lab.readings, channel) if reading.quality == "good"]
    assert len(fresh) > 500
    for reading in fresh:
        assert reading.value == approx(max(time_s for time_s in asked if time_s < reading.time_s), abs=0.006)


def test_12_a_change_in_the_modbus_library_is_not_reported_as_no_reply(monkeypatch):
    lab = keller()
    lab.run(1)

    def changed(*_):
        raise TypeError("unexpected keyword argument 'slave'")

    monkeypatch.setattr(framing.FramerRTU, "check_CRC", changed)
    assert lab.run(2)[2:] == []
    assert isinstance(lab.hardware.failure, TypeError)


@pytest.mark.parametrize(
    ("totals", "qualities"),
    [
        ([838857.6, 10.0, 10.0, 838857.6], ["good", "device_fault", "device_fault", "device_fault"]),
        ([0.0, 0xFFFFFFF0, 0.0], ["good", "device_fault", "good"]),
        ([5.0, 5.001, 9.5, 9.5], ["good", "good", "device_fault", "device_fault"]),
        ([99.999, 100.0, 100.001], ["good", "good", "good"]),
    ],
)
def test_13_an_impossible_step_makes_a_total_bad(totals, qualities):
    lab = Lab(alone("l-mag", 'rate = "1 Hz"'))
    lab.plant.values["it.flow"] = 3.6
    found = []
    for total in totals:
        lab.devices["it"].forced["total"] = total
        found.append(of(lab.run(1), "it.total")[0].quality)
    assert found == qualities


def test_13_a_total_that_keeps_up_with_the_flow_stays_good():
    lab = Lab(alone("promag"))
    lab.plant.values = {"it.flow": 120.0, "it.total": lambda time_s: 250_000 + 120 * time_s / 3600}
    assert {reading.quality for reading in lab.run(120)} == {"good"}


def test_14_a_dead_sensor_holds_up_neither_its_neighbours_nor_its_own_return():
    lab = Lab(BENCH.replace('"0.3 s"', '"3 s"'))
    lab.run(2)
    lab.devices["meter"].dead = lab.devices["probe"].dead = True
    lab.run(8)
    readings = lab.run(60)
    times = [reading.time_s for reading in of(readings, "manometer.pressure") if reading.quality == "good"]
    assert len(times) >= 295
    assert max(later - earlier for earlier, later in pairwise(times)) < 0.4
    assert {reading.quality for reading in of(readings, "meter.flow")} == {"timeout"}
    lab.devices["meter"].dead = False
    assert good(lab.run(1.5), "meter.flow")


@pytest.mark.parametrize("after_s", [0.01, 0.13, 0.3, 1.0, 3.2, 5.0])
def test_14_nor_a_stop(after_s):
    lab = Lab(BENCH.replace('"0.3 s"', '"3 s"'))
    lab.devices["drive"].watchdog_s = 0
    lab.hardware.set_level("drive", 0.5)
    lab.run(2)
    for name in ("manometer", "meter", "probe"):
        lab.devices[name].dead = True
    lab.run(after_s)
    asked_s = lab.clock.now()
    assert lab.hardware.make_safe()[0].confirmed
    assert next(time_s for time_s, frame in lab.sent(asked_s) if frame == STOP) - asked_s < 0.25


def test_14_nor_the_feeding_of_the_drives_watchdog():
    lab = Lab(BENCH.replace('"0.3 s"', '"5 s"'))
    lab.hardware.set_level("drive", 0.5)
    lab.run(2, beating=True)
    lab.devices["meter"].dead = lab.devices["probe"].dead = True
    lab.run(20, beating=True)
    assert lab.devices["drive"].running


def test_15_a_pause_cures_devices_that_miss_back_to_back_requests():
    hurried = Lab(deaf_for="30 ms").run(5)
    unhurried = Lab(BENCH.replace("baudrate", 'pause = "40 ms"\nbaudrate'), deaf_for="30 ms").run(5)
    assert "timeout" in {reading.quality for reading in hurried}
    assert {reading.quality for reading in unhurried} == {"good"}


def test_an_acknowledgement_of_another_register_or_value_is_none():
    bench = Transcript(alone("weg-cfw"), {rtu("01 06 02AB 1000"): rtu("01 06 02AB 2000")})
    bench.hardware.set_level("it", 0.5)
    bench.run()
    assert rtu("01 06 02AA 0017") not in bench.sent
