"""Arbitrary bytes give a reading or a named fault: never an exception, and never a hang."""

import math
from itertools import cycle
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drivers.descriptions.catalogue import built_in_models
from drivers.descriptions.modbus import Register
from drivers.modbus import values
from drivers.modbus.framing import AsciiFraming, RtuFraming, TcpFraming
from drivers.text.lines import LineSplitter
from tests.drivers.lab import Lab, alone
from tests.drivers.transcript import rtu

MODELS = sorted(set(built_in_models()) - {"modbus"})
PDU = bytes.fromhex("03 04 3F 75 F0 7B")


def lab_of(model):
    return Lab(alone(model, 'rate = "max"\n' + ("channels.input1 = {}" if model == "analog-input" else "")))


def assert_sound(lab, readings):
    assert lab.hardware.failure is None
    assert readings
    for reading in readings:
        if reading.quality == "good":
            assert math.isfinite(reading.value)
        else:
            assert reading.value is None
            assert reading.detail


@pytest.mark.parametrize("framing", [RtuFraming, AsciiFraming, TcpFraming])
@given(st.binary(max_size=300) | st.text(":0123AF\r\n\0\1\3", max_size=60).map(str.encode))
def test_any_bytes_hold_a_whole_frame_or_none(framing, data):
    frame = framing().find(data, range(256))
    assert frame is None or (len(frame.pdu) >= 2 and 0 < frame.end <= len(data))


@pytest.mark.parametrize("framing", [RtuFraming, AsciiFraming])
@given(st.binary(max_size=40), st.binary(max_size=40))
def test_a_frame_is_found_in_any_noise(framing, before, after):
    assert framing().find(before + framing().wrap(1, PDU) + after, {1}).pdu == PDU


@pytest.mark.parametrize("framing", [RtuFraming, AsciiFraming])
@given(st.integers(0, 100), st.integers(1, 255))
def test_no_single_damaged_byte_changes_a_value(framing, place, flip):
    frame = bytearray(framing().wrap(1, PDU))
    frame[place % len(frame)] ^= flip
    found = framing().find(bytes(frame), {1})
    assert found is None or found.pdu == PDU


@given(st.lists(st.binary(max_size=50), max_size=10))
def test_lines_do_not_depend_on_how_the_bytes_are_batched(batches):
    splitter = LineSplitter()
    assert [line for batch in batches for line in splitter.feed(batch)] == LineSplitter().feed(b"".join(batches))


def test_an_endless_line_is_dropped_whole():
    splitter = LineSplitter()
    assert [line for batch in (b"1" * 600, b"2.21 g\r\n", b"5 g\r\n") for line in splitter.feed(batch)] == [b"5 g"]


@pytest.mark.parametrize(
    ("order", "wire"),
    [
        ("ABCD", "4093 4A45 6D5C FAAD"),
        ("CDAB", "FAAD 6D5C 4A45 4093"),
        ("BADC", "9340 454A 5C6D ADFA"),
        ("DCBA", "ADFA 5C6D 454A 9340"),
    ],
)
def test_a_double_in_each_order(order, wire):
    assert values.decode(bytes.fromhex(wire), Register(register=0, type="float64"), order) == 1234.5678


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=8)
@given(st.lists(st.binary(min_size=1, max_size=40), min_size=1, max_size=8), st.integers(0, 1000))
def test_every_model_survives_mangled_replies(model, scraps, seed):
    lab, random, scrap = lab_of(model), Random(seed), cycle(scraps)
    inject = lab.line.inject

    def mangle(time_s, data):
        start = random.randrange(len(data))
        mangled = data[:start] + next(scrap) + data[start + random.randrange(4) :]
        inject(time_s, random.choice([data, mangled, next(scrap)]))

    lab.line.inject = mangle
    assert_sound(lab, lab.run(4))


@pytest.mark.parametrize("model", MODELS)
def test_every_model_survives_nonsense_with_a_valid_checksum(model):
    lab, random = lab_of(model), Random(1)
    device = lab.devices["it"]
    if lab.wiring.instruments["it"].description.protocol == "modbus":
        answer = device.answer

        def nonsense(pdu, now):
            reply = answer(pdu, now)
            return reply[:2] + bytes(random.choice([0, 0, 1, 0x7F, 0xFF, random.randrange(256)]) for _ in reply[2:])

        device.answer = nonsense
    else:
        lab.plant.sense = lambda channel, unit: random.choice([math.nan, math.inf, -1e300, 1e9, -0.0, 3.0])
    assert_sound(lab, lab.run(8))


def test_a_line_that_never_falls_silent_does_not_hold_up_a_stop():
    lab = Lab(alone("weg-cfw"))
    for tick in range(6000):
        lab.line.inject(tick / 1000, b"\x01")
    lab.run(0.5)
    lab.hardware.make_safe()
    assert next(time_s for time_s, frame in lab.sent() if frame == rtu("01 06 02AA 0016")) < 1.0
