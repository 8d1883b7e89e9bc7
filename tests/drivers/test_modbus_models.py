"""Each Modbus model against literal frames. Those written out with their CRC come from the model's sources."""

import pytest
from pytest import approx

from drivers.descriptions.catalogue import built_in_models
from tests.drivers.lab import Lab, alone, good
from tests.drivers.transcript import Transcript, as_bytes, rtu

L_MAG_UNITS = {
    rtu("01 04 1020 0001"): rtu("01 04 02 0005"),
    rtu("01 04 1021 0001"): rtu("01 04 02 0001"),
}


def read(model, replies, instrument=""):
    return Transcript(alone(model, instrument), replies).run()


def acknowledged(*frames):
    return {frame: frame for frame in frames}


def writes(bench):
    """Each distinct write, in the order in which it was first sent."""
    return list(dict.fromkeys(frame for frame in bench.sent if frame[1] > 4))


def test_keller_30():
    bench = Transcript(
        alone("keller-30"),
        {
            "01 03 00 02 00 02 65 CB": "01 03 04 3F 75 F0 7B E3 DE",
            "01 03 00 08 00 02 45 C9": "01 03 04 41 B5 C0 79 6E 0B",
            rtu("01 03 0202 0002"): rtu("01 03 04 0001 E240"),
            rtu("01 03 0209 0001"): rtu("01 03 02 0002"),
            rtu("01 10 FF00 0002 04 00000000"): rtu("01 10 FF00 0002"),
        },
    )
    identity = bench.hardware.identify()["it"]
    assert identity.serial == "123456"
    assert "absolute pressure" in identity.warnings[0]
    assert bench.run() == {
        "pressure": (approx(0.960701, abs=1e-6), "bar"),
        "temperature": (approx(22.719, abs=1e-3), "°C"),
    }
    bench.hardware.zero("it")
    assert writes(bench) == [rtu("01 10 FF00 0002 04 00000000")]


def test_keller_30_status_bit_spoils_only_its_own_channel():
    found = read(
        "keller-30",
        {
            "01 03 00 02 00 02 65 CB": "01 03 04 3F 75 F0 7B E3 DE",
            "01 03 00 08 00 02 45 C9": "01 03 04 41 B5 C0 79 6E 0B",
            rtu("01 03 020C 0001"): rtu("01 03 02 0002"),
        },
    )
    assert found == {"pressure": "device_fault", "temperature": (approx(22.719, abs=1e-3), "°C")}


def test_l_mag_that_gives_only_short_reads():
    replies = {
        "01 04 10 10 00 02 74 CE": "01 04 04 C4 1C 60 00 2F 72",
        rtu("01 04 1018 0004"): "01 04 08 00 00 70 71 3F 00 00 00 5F 22",
    }
    assert read("l-mag", replies | L_MAG_UNITS) == {"flow": (-625.5, "m³/h"), "total": (28785.5, "m³")}


@pytest.mark.parametrize(
    ("units", "alarms", "flow"),
    [
        ("0005 0001", "0000 0000 0000 0000", (approx(51.2), "m³/h")),
        ("0001 0001", "0001 0001 0000 0000", (approx(51.2), "L/min")),
        ("0009 0001", "0000 0000 0000 0000", "no_value"),
        ("0005 0001", "0000 0000 0001 0000", "no_value"),
        ("0005 0001", "0000 0000 0000 0001", "device_fault"),
    ],
)
def test_l_mag_gives_flow_unit_and_alarms_in_one_reply(units, alarms, flow):
    captured = "424CCCCD 3F4DD2F2 41800000 3F800000 00038584"
    replies = {rtu("01 04 1010 0016"): rtu(f"01 04 2C {captured} 00000000 0000000000000000 {units} {alarms}")}
    assert read("l-mag", replies) == {"flow": flow, "total": (230788, "m³")}


def test_a_stated_unit_replaces_an_unreadable_unit_code():
    replies = {"01 04 10 10 00 02 74 CE": "01 04 04 C4 1C 60 00 2F 72"}
    assert read("l-mag", replies)["flow"] == "no_value"
    assert read("l-mag", replies, 'channels.flow.unit = "L/h"')["flow"] == (-625.5, "L/h")


@pytest.mark.parametrize(
    ("registers", "pressure"),
    [
        ("0005 0001 0A2D", (approx(260.5), "kPa")),
        ("0003 0003 FFFE", (approx(-0.002), "MPa")),
        ("0011 0001 0000", "no_value"),
    ],
)
def test_qdy30a(registers, pressure):
    assert read("qdy30a", {rtu("01 03 0002 0003"): rtu(f"01 03 06 {registers}")}) == {"pressure": pressure}


def test_qdy30a_in_air():
    replies = {"01 03 00 04 00 01 C5 CB": "01 03 02 00 00 B8 44", rtu("01 03 0003 0001"): rtu("01 03 02 0001")}
    assert read("qdy30a", replies, 'channels.pressure.unit = "kPa"') == {"pressure": (0, "kPa")}


def test_analog_input_scales_a_loop_and_knows_a_broken_one():
    found = read(
        "analog-input",
        {"01 04 00 00 00 08 F1 CC": rtu("01 04 10 2EE0 0000 0000 0000 0000 0000 0000 1F40")},
        """channels.input1.range = ["0 bar", "10 bar"]
        channels.input2.range = ["0 bar", "10 bar"]
        channels.input8 = {}""",
    )
    assert found == {"input1": (approx(5.0), "bar"), "input2": "out_of_range", "input8": (approx(8.0), "mA")}


def test_mag_6000_is_asked_again_when_busy():
    flows = iter([rtu("01 83 06"), rtu("01 03 04 3C23D70A")] * 50)
    bench = Transcript(
        alone("mag-6000"),
        {
            "01 03 0B BA 00 02 E7 CA": lambda: next(flows),
            rtu("01 03 0BBA 0001"): rtu("01 03 02 3C23"),
            rtu("01 03 0BC6 0004"): rtu("01 03 08 40934A0000000000"),
            rtu("01 03 0259 0001"): rtu("01 03 02 00FF"),
        },
    )
    assert bench.run() == {"flow": (approx(0.01), "m³/s"), "total": (1234.5, "m³")}
    assert {reading.quality for reading in bench.readings} == {"good"}


def test_promag():
    replies = {
        "F7 03 07 D8 00 02 51 D2": "F7 03 04 00 00 41 48 5C 5A",
        rtu("F7 03 0836 0001"): rtu("F7 03 02 0011"),
        rtu("F7 03 0A31 0002"): rtu("F7 03 04 0000 42C8"),
        rtu("F7 03 11FB 0001"): rtu("F7 03 02 0004"),
    }
    assert read("promag", replies) == {"flow": (12.5, "L/min"), "total": (100, "L")}


def test_cup_and_vane():
    replies = {"02 03 00 00 00 01 84 39": "02 03 02 00 25 3D 9F"}
    assert read("wind-cup", replies) == {"speed": (approx(3.7), "m/s")}
    assert read("wind-cup", replies, "channels.speed.scale = 0.01") == {"speed": (approx(0.37), "m/s")}
    assert read("wind-vane", {"02 03 00 00 00 01 84 39": rtu("02 03 02 0A8C")}) == {"direction": (approx(270), "°")}


@pytest.mark.parametrize(
    ("reply", "celsius"), [("01 04 04 01 31 02 22 2A CE", 30.5), ("01 04 04 FF 33 02 22 BA E6", -20.5)]
)
def test_xy_md02(reply, celsius):
    found = read("xy-md02", {"01 04 00 01 00 02 20 0B": reply})
    assert found == {"temperature": (approx(celsius), "°C"), "humidity": (approx(54.6), "%")}


def drive_through(bench):
    bench.hardware.set_level("it", 0.5)
    found = bench.run()
    bench.replies |= bench.stopped
    bench.hardware.stop("it")
    return found


def test_weg_cfw():
    half, run, stop = rtu("01 06 02AB 1000"), "01 06 02 AA 00 17 E8 5C", "01 06 02 AA 00 16 29 9C"
    status, control = rtu("01 03 02A8 0002"), rtu("01 03 02AA 0001")
    bench = Transcript(
        alone("weg-cfw"),
        acknowledged(half, run, stop)
        | {
            status: rtu("01 03 04 1700 1000"),
            control: rtu("01 03 02 0017"),
            rtu("01 03 013A 0001"): rtu("01 03 02 001E"),
            rtu("01 03 0139 0001"): rtu("01 03 02 0001"),
        },
    )
    bench.stopped = {status: rtu("01 03 04 1600 0000"), control: rtu("01 03 02 0016")}
    assert drive_through(bench) == {"speed": (50, "%"), "running": (1, ""), "fault": (0, "")}
    assert writes(bench) == [half, as_bytes(run), as_bytes(stop)]
    assert (bench.hardware.watchdog("it").armed, bench.hardware.watchdog("it").seconds) == (True, 3.0)
    bench.replies[rtu("01 03 0139 0001")] = rtu("01 03 02 0003")
    assert bench.hardware.watchdog("it").armed is False


def test_weg_cfw_at_another_address():
    bench = Transcript(alone("weg-cfw", "address = 3"), {})
    bench.hardware.set_level("it", 0.5)
    bench.run(0.1)
    assert writes(bench) == [as_bytes("03 06 02 AB 10 00 F5 B0")]


@pytest.mark.parametrize(
    ("model", "words"), [("abb-acs550", ["0006", "0007", "000F", "002F", "006F"]), ("abb-acs880", ["0476", "047F"])]
)
def test_abb(model, words):
    expected = [rtu("01 06 0001 2710"), *(rtu(f"01 06 0000 {word}") for word in words)]
    status, control = rtu("01 03 0003 0002"), rtu("01 03 0000 0001")
    replies = {status: rtu("01 03 04 0307 2710"), control: rtu(f"01 03 02 {words[-1]}")}
    bench = Transcript(alone(model), acknowledged(*expected) | replies)
    bench.stopped = {status: rtu("01 03 04 0201 0000"), control: rtu(f"01 03 02 {words[0]}")}
    assert drive_through(bench) == {"speed": (50, "%"), "running": (1, ""), "fault": (0, "")}
    assert writes(bench) == expected
    assert [frame for frame in bench.sent if frame[1] == 6][-1] == expected[1]


def test_delta_vfd_in_rtu():
    expected = [rtu("01 06 2001 0BB8"), as_bytes("01 06 20 00 00 12 02 07"), as_bytes("01 06 20 00 00 01 43 CA")]
    status, control = rtu("01 03 2100 0004"), rtu("01 03 2000 0001")
    replies = {status: rtu("01 03 08 0000 0003 0BB8 0BB8"), control: rtu("01 03 02 0012")}
    bench = Transcript(alone("delta-vfd", bus="framing = 'rtu'"), acknowledged(*expected) | replies)
    bench.stopped = {status: rtu("01 03 08 0000 0000 1770 0000"), control: rtu("01 03 02 0001")}
    assert drive_through(bench) == {"speed": (approx(50), "%"), "running": (1, ""), "fault": (0, "")}
    assert writes(bench) == expected


def test_delta_vfd_leaves_the_factory_in_modbus_ascii():
    lab = Lab(alone("delta-vfd"))
    lab.hardware.stop("it")
    assert lab.wiring.buses["main"].settings == "9600 7N2"
    assert lab.sent()[0][1] == b":010620000001D8\r\n"


def test_relay():
    on, off = "01 05 00 00 FF 00 8C 3A", "01 05 00 00 00 00 CD CA"
    replies = {"01 01 00 00 00 08 3D CC": "01 01 01 41 91 B8", rtu("01 01 0000 0001"): rtu("01 01 01 01")}
    bench = Transcript(alone("relay"), acknowledged(on, off) | replies)
    assert [name for name, state in bench.run().items() if state == (1, "")] == ["relay1", "relay7"]
    bench.hardware.switch("it.relay1", True)
    bench.replies[rtu("01 01 0000 0001")] = rtu("01 01 01 00")
    bench.hardware.switch("it.relay1", False)
    assert writes(bench) == [as_bytes(on), as_bytes(off)]


def test_analog_output():
    first, second = "01 06 00 00 03 E8 89 74", "01 06 00 01 13 88 D5 5C"
    replies = {rtu("01 03 0000 0001"): rtu("01 03 02 03E8"), rtu("01 03 0001 0001"): rtu("01 03 02 1388")}
    bench = Transcript(
        alone("analog-output", "channels.output1.signal = [0, 10000]"), acknowledged(first, second) | replies
    )
    bench.hardware.set_level("it.output1", 0.1)
    bench.hardware.set_level("it.output2", 1 / 16)
    found = bench.run(3)
    assert (found["output1"], found["output2"]) == ((approx(10), "%"), (approx(6.25), "%"))
    assert writes(bench) == [as_bytes(first), as_bytes(second)]


@pytest.mark.parametrize("model", sorted(set(built_in_models()) - {"modbus"}))
def test_every_model_reads_its_twin(model):
    lab = Lab(alone(model, 'channels.input3.range = ["0 bar", "16 bar"]' if model == "analog-input" else ""))
    lab.plant.values = dict.fromkeys(lab.wiring.channels, 12.0)
    identity = lab.hardware.identify()["it"]
    readings = lab.run(6)
    assert (identity.problem, identity.warnings) == (None, ())
    assert {reading.quality for reading in readings} == {"good"}
    expected = 12.0 if lab.wiring.instruments["it"].kind == "sensor" else 0.0
    for channel in lab.wiring.channels:
        assert good(readings, channel)[-1] == approx(expected)
