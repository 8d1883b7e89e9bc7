"""From `[buses]` and `[instruments]` to the wiring, and a lab's own descriptions."""

import pytest
from pytest import approx

from analysis.errors import InputError
from tests.drivers.lab import BENCH, Lab, alone, good, wire

GAUGE = """
title = "A gauge of the lab's own"
address = 7
line = { baudrate = 19200, parity = "E" }
channels.pressure = { table = "input", register = 30, type = "int32", order = "CDAB", scale = 0.01, unit = "kgf/cm²" }
"""


def generic(channel):
    return alone("modbus", f"channels.x = {{ {channel} }}")


def pair(first, second, bus=""):
    return alone(first, bus=bus) + f"\n[instruments.other]\nbus = 'main'\n{second}"


def test_a_bus_takes_its_instruments_factory_settings():
    bus = wire(alone("promag")).buses["main"]
    assert (bus.settings, bus.timeout_s) == ("19200 8E1", 0.5)
    assert (
        wire(pair("promag", "model = 'keller-30'", "baudrate = 9600\nparity = 'even'")).buses["main"].settings
        == "9600 8E1"
    )


def test_figures_are_given_in_base_units():
    changes = (
        'channels.pressure = { range = ["0 bar", "10 bar"], accuracy = "0.1 % FS + 0.2 %", resolution = "1 mbar" }'
    )
    info = wire(alone("keller-30", f'rate = "max"\n{changes}')).channels["it.pressure"]
    assert (info.quantity, info.unit, info.period_s, info.lowest, info.highest) == ("pressure", "kPa", 0, 0, 1000)
    assert (info.accuracy, info.accuracy_pct, info.resolution) == approx((1.0, 0.2, 0.1))
    assert wire(alone("xy-md02", 'channels.temperature.accuracy = "0.9 °F"')).channels[
        "it.temperature"
    ].accuracy == approx(0.5)


def test_a_reading_beyond_its_range_is_no_value_but_zero_is():
    lab = Lab(alone("l-mag", 'channels.flow.range = ["1 m³/h", "10 m³/h"]'))
    qualities = []
    for flow in (0.0, 10.4, 10.5, -0.5):
        lab.plant.values["it.flow"] = flow
        qualities.append([one.quality for one in lab.run(1) if one.channel == "it.flow"][-1])
    assert qualities == ["good", "good", "out_of_range", "out_of_range"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("line_end", "space"), [("\r\n", " "), ("\r", "\N{NO-BREAK SPACE}")])
def test_a_lab_adds_a_model_in_a_file(tmp_path, encoding, line_end, space):
    (tmp_path / "gauge.toml").write_text(GAUGE.replace(" ", space), encoding=encoding, newline=line_end)
    lab = Lab(alone("gauge.toml"), folder=tmp_path)
    assert good(lab.run(1), "it.pressure")[-1] == 2.5
    assert lab.wiring.channels["it.pressure"].resolution == approx(0.980665)
    assert lab.sent()[-1][1][:6] == bytes.fromhex("07 04 001E 0002")


def test_an_offset_is_never_added_to_a_reading_in_another_unit():
    lab = Lab(alone("qdy30a", "channels.pressure.offset = -1.5"))
    assert good(lab.run(2), "it.pressure")
    lab.devices["it"].held[2] = 3  # The code for MPa.
    lab.run(1)
    assert {(one.value, "its offset is in kPa" in one.detail) for one in lab.run(1)} == {(None, True)}


def test_a_doubtful_fact_is_changed_in_the_config():
    lab = Lab(alone("delta-vfd", "drive = { full_speed = 5000, start = [0x0001], stop = 0x0002, run_mask = 1 }"))
    lab.hardware.set_level("it", 0.5)
    assert good(lab.run(3), "it.speed")[-1] == approx(50)
    assert (lab.devices["it"].control, lab.devices["it"].reference) == (1, 2500)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (alone("keler-30"), r"\[instruments.it\]: There is no model 'keler-30'. Did you mean keller-30\?"),
        (alone("gone.toml"), "gone.toml could not be read"),
        (BENCH.replace('bus = "main", address = 2', 'bus = "mian", address = 2'), "no bus 'mian'. Did you mean main"),
        (BENCH.replace("address = 2", "address = 1"), "address 1 on the bus main, as manometer does"),
        (alone("weg-cfw", "address = 0"), "Address 0 would reach every instrument"),
        (
            pair("promag", "model = 'keller-30'"),
            r"\[buses.main\].*different baudrate settings \(it 19200, other 9600\)",
        ),
        (pair("keller-30", "model = 'mt-sics'"), "other needs a line to itself"),
        (pair("keller-30", "model = 'additel-681'\naddress = 3", "stopbits = 1"), "needs a line to itself"),
        (alone("keller-30", port="COM3") + "\n[buses.second]\nport = 'COM3'", "also the port of main"),
        (alone("mt-sics", port="tcp://box.invalid"), "Use socket://"),
        (alone("keller-30", port="socket://box.invalid"), "is not a port"),
        (alone("keller-30", 'rate = "0 Hz"'), "too low"),
        (alone("keller-30", 'rate = "5 kPa"'), "not a unit of frequency"),
        (alone("keller-30", 'channels.presure.unit = "bar"'), "no channel 'presure'. Did you mean pressure"),
        (alone("keller-30", 'channels.pressure.range = ["10 bar", "0 bar"]'), "from low to high"),
        (alone("keller-30", 'channels.pressure.range = ["0 L/h", "1 L/h"]'), "not a unit of pressure"),
        (alone("keller-30", "channels.pressure.range = [0, 10]"), r"with their unit"),
        (alone("keller-30", 'channels.pressure.accuracy = "0.1 % FS"'), "Add a range"),
        (alone("l-mag", 'channels.flow.unit = "kPa"'), "not a unit of flow"),
        (alone("mt-sics", 'order = "CDAB"'), "does not speak Modbus"),
        (alone("modbus"), "no channel to read"),
        (alone("analog-input"), "channels.input1 = "),
        (alone("weg-cfw", "drive.stop = 0x17"), "run_mask must be"),
        (generic('regster = 1, unit = "kPa"'), r"channels.x.regster.*Did you mean register"),
        (generic('register = 1, unit = "kPascal"'), r"channels.x: 'kPascal' is not a unit"),
        (generic("register = 1"), "has no unit"),
        (generic('register = 1, type = "float", unit = "kPa"'), "channels.x.type: .*float32"),
        (generic('register = 400001, unit = "kPa"'), "channels.x.register"),
        (generic('register = 1, unit = "kPa", scale = 0'), "A scale of 0"),
        (generic('register = 1, unit = "kPa", signal = [4000, 20000]'), "A signal needs the range"),
        (alone("keller-30").replace(".it]", ".manual]"), "kept for the dials"),
    ],
)
def test_a_mistake_is_named_with_its_place(config, message):
    with pytest.raises(InputError, match=message):
        wire(config)


@pytest.mark.parametrize(
    ("description", "message"),
    [
        ("title = ", "not valid TOML"),
        ('like = "own.toml"', "is like itself"),
        ('protocol = "ascii"', "protocol"),
        ('like = "mt-sics"\nchannels.mass.pattern = "("', "own.toml: channels.mass.pattern: This is not a regular"),
        ('like = "mt-sics"\nchannels.mass.pattern = "S"', "needs a group"),
        ('like = "mt-sics"\nchannels.mass.message = "wieght"', r"no \[messages.wieght\]"),
        ('like = "weg-cfw"\nchannels.fault = false', "needs the channels speed, running and fault"),
        ('address = 1\nchannels."a.b" = { register = 1, unit = "g" }', "only letters, digits"),
    ],
)
def test_a_mistake_in_a_description_is_named(tmp_path, description, message):
    (tmp_path / "own.toml").write_text(description, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        wire(alone("own.toml"), tmp_path)
