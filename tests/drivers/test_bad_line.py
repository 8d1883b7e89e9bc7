"""Many transactions with every fault at once. Each reply is unique, so a good value shows which request it answers."""

import pytest

from drivers.modbus.framing import RtuFraming
from tests.drivers.lab import Lab, good

CONFIG = """
[buses.main]
port = "{port}"
baudrate = 19200
timeout = "0.1 s"
framing = "{framing}"

[instruments.first]
model = "modbus"
bus = "main"
address = 1
rate = "max"
channels.a = {{ register = 10, type = "uint32", unit = "g" }}
channels.b = {{ register = 20, type = "uint32", unit = "g" }}

[instruments.second]
model = "modbus"
bus = "main"
address = 2
rate = "max"
channels.a = {{ register = 10, type = "uint32", unit = "g" }}
channels.b = {{ register = 20, type = "float32", unit = "g" }}
"""
KINDS = ("late", "very_late", "lost", "noise", "corrupt", "split", "cut")


def endure(transactions, share, seed, port="sim", framing="rtu"):
    """The readings marked good that are right, and those that are not the answer to the request just sent."""
    lab = Lab(CONFIG.format(port=port, framing=framing), seed, **dict.fromkeys(KINDS, share / len(KINDS)))
    lab.line.echo = seed % 2 == 1
    asked, verdicts = {}, []

    def sense(channel, unit):
        asked[channel] = len(lab.line.requests)
        return asked[channel]

    def judge(reading):
        if reading.quality == "good":
            verdicts.append(reading.value == asked[reading.channel] == len(lab.line.requests))

    lab.plant.sense, lab.on_reading = sense, judge
    # The second refuses whatever is not one of its values, so it gets back in step on exceptions alone.
    answer = lab.devices["second"].answer
    lab.devices["second"].answer = lambda pdu, now: answer(pdu, now) if pdu[4] == 2 else bytes([pdu[0] | 0x80, 2])
    while len(lab.line.requests) < transactions:
        lab.line.script.extend(["late", "late", "very_late", "late"])
        lab.run(30)
    assert lab.hardware.failure is None
    return verdicts.count(True), verdicts.count(False)


def test_no_wrong_value_in_100_000_transactions():
    right, wrong = endure(100_000, share=0.1, seed=2)
    assert wrong == 0
    assert right > 60_000


@pytest.mark.parametrize(("port", "framing"), [("sim", "rtu"), ("sim", "ascii"), ("tcp://gateway.invalid", "rtu")])
def test_nor_with_40_percent_of_replies_spoilt_and_an_echo(port, framing):
    right, wrong = endure(6000, share=0.4, seed=3, port=port, framing=framing)
    assert wrong == 0
    assert right > 600


def test_these_faults_do_fool_a_driver_that_keeps_no_backlog(monkeypatch):
    monkeypatch.setattr("drivers.conversation.Conversation._in_the_way", lambda self, question: self._backlog.clear())
    assert endure(3000, share=0.1, seed=2)[1] > 10


def test_a_seed_repeats_the_faults_exactly():
    first, second, other = (Lab(seed=seed, late=0.1, corrupt=0.1).run(10) for seed in (4, 4, 5))
    assert first == second != other


def test_the_silence_between_frames_is_kept():
    lab = Lab(CONFIG.format(port="sim", framing="rtu"))
    replies_s = []
    lab.on_reading = lambda reading: replies_s.append(reading.time_s)
    lab.run(2)
    character_s = 10 / 19200
    starts_s = [end_s - len(frame) * character_s for end_s, frame in lab.sent()]
    gaps_s = [min(start_s for start_s in starts_s if start_s >= reply_s) - reply_s for reply_s in replies_s[:-2]]
    assert gaps_s == pytest.approx([3.5 * character_s] * len(gaps_s))


@pytest.mark.parametrize("ignores", [False, True])
def test_optional_registers_and_long_reads_may_be_refused_or_ignored(ignores):
    lab = Lab()
    lab.devices["manometer"].absent = {0x0008, 0x0202, 0x0209, 0x020C}
    lab.devices["meter"].absent = {0x1024, 0x1025}
    lab.devices["meter"].most_registers = 4
    for device in lab.devices.values():
        device.ignores_absent = ignores
    assert not any(identity.problem for identity in lab.hardware.identify().values())
    first = lab.run(4)
    assert good(first, "manometer.pressure")
    assert good(first, "meter.flow")
    lab.run(10)
    readings = lab.run(60)
    assert min(len(good(readings, channel)) for channel in ("manometer.pressure", "meter.flow")) > 280
    assert good(readings, "meter.total")
    assert not good(readings, "manometer.temperature")


def test_an_alarm_register_that_falls_silent_makes_its_channel_stale():
    lab = Lab()
    lab.run(2)
    lab.devices["manometer"].absent = {0x020C}
    lab.run(16)
    assert {one.quality for one in lab.run(2) if one.channel == "manometer.pressure"} == {"stale"}


def test_the_designs_bench_gives_five_readings_a_second_and_only_reads():
    lab = Lab()
    lab.hardware.identify()
    lab.hardware.watchdog("drive")
    readings = lab.run(20)
    lab.hardware.close()
    for channel in ("manometer.pressure", "meter.flow", "probe.inlet"):
        assert len(good(readings, channel)) == pytest.approx(100, abs=1)
    assert {frame[1] for _, frame in lab.sent()} == {3, 4}


def test_a_reply_after_an_unfinished_one_is_found():
    found = RtuFraming().find(bytes.fromhex("01 03 F0 01 03 04 3F 75 F0 7B E3 DE"), {1})
    assert found.pdu == bytes.fromhex("03 04 3F 75 F0 7B")
