"""Each ASCII model against the lines that its sources print."""

import pytest
from pytest import approx

from drivers import DriverError
from tests.drivers.lab import Lab, alone, good, of
from tests.drivers.transcript import Transcript


def streamed(model, line):
    return Transcript(alone(model), {}, stream=[b"\r\n", line]).run(1.2)


@pytest.mark.parametrize(
    ("reply", "pressure"),
    [
        (b"001:F:MRMD:  250.13:KPA\0", (250.13, "kPa")),
        (b"017:F:MRMD:-0.02:PSI\r\n", (-0.02, "psi")),
        (b"001:F:MRMD:12.0:FURLONG\0", "no_value"),
        (b"001:E:MRMD:1018\0", "device_fault"),
    ],
)
def test_additel_681(reply, pressure):
    bench = Transcript(alone("additel-681"), {b"255:R:MRMD:1\r\n": reply, b"255:R:OCODE:1\r\n": b"001:F:OCODE:211A7\0"})
    assert bench.hardware.identify()["it"].serial == "211A7"
    assert bench.run(3) == {"pressure": pressure}


@pytest.mark.parametrize(
    ("reply", "pressure"),
    [
        (b"     2478.\r\n      mbar\r\n", (2478, "mbar")),
        (b"      BATT\r\n      mbar\r\n", "device_fault"),
        (b"     ERR 1\r\n      mbar\r\n", "device_fault"),
        (b"     248.\r\n      mbar\r\n", "garbled"),
        (b"     24\xb78.\r\n      mbar\r\n", "garbled"),
    ],
)
def test_crystal_xp2i(reply, pressure):
    assert Transcript(alone("crystal-xp2i"), {b"?P,U\r": reply, b"\r": b"N,0\r\n"}).run() == {"pressure": pressure}


def test_an_xp2i_that_restarts_has_lost_its_zero():
    lab = Lab(alone("crystal-xp2i"))
    assert good(lab.run(2), "it.pressure")
    lab.line.inject(lab.clock.now(), b"\0=XP2i BOOTLOADER01=\r")
    lab.run(1)
    assert {reading.quality for reading in lab.run(2)} == {"device_fault"}
    lab.hardware.zero("it")
    assert set(good(lab.run(2), "it.pressure")) == {0.0}


@pytest.mark.parametrize(
    ("line", "speed", "direction"),
    [
        (b"\x02Q,229,002.74,M,00,\x0316\r\n", (2.74, "m/s"), (229, "°")),
        (b"\x02Q,,000.03,M,00,\x032D\r\n", (0.03, "m/s"), "no_value"),
        (b"\x02Q,229,002.74,N,00,\x0315\r\n", (2.74, "kn"), (229, "°")),
        (b"\x02Q,229,002.74,M,04,\x0312\r\n", "device_fault", "device_fault"),
    ],
)
def test_windsonic(line, speed, direction):
    assert streamed("windsonic", line) == {"speed": speed, "direction": direction}


def test_a_wrong_checksum_or_a_banner_gives_no_value():
    lines = [b"\r\n", b"WindSonic (Gill Instruments Ltd)\r\n", b"\x02Q,229,003.74,M,00,\x0316\r\n"]
    assert Transcript(alone("windsonic"), {}, stream=lines).run(4) == {"speed": "garbled", "direction": "garbled"}


@pytest.mark.parametrize(
    ("line", "speed", "direction"),
    [
        (b"$WIMWV,282,R,0.1,M,A*37\r\n", (0.1, "m/s"), (282, "°")),
        (b"$IIMWV,120,R,002.10,M,A*10\r\n", (2.1, "m/s"), (120, "°")),
        (b"$WIMWV,282,R,0.1,K,A*31\r\n", (0.1, "km/h"), (282, "°")),
        (b"$WIMWV,282,R,0.1,M,V*20\r\n", "device_fault", "device_fault"),
    ],
)
def test_nmea_mwv(line, speed, direction):
    assert streamed("nmea-mwv", line) == {"speed": speed, "direction": direction}


@pytest.mark.parametrize(("field", "speed"), [(b"1.0M", (1.0, "m/s")), (b"1.0S", (1.0, "mph")), (b"4.0#", "no_value")])
def test_vaisala_wxt(field, speed):
    replies = {
        b"0R1\r\n": b"0TX,Start-up\r\n0R1,Dn=236D,Dm=283D,Dx=031D,Sn=0.0M,Sm=" + field + b",Sx=2.2M\r\n",
        b"0R2\r\n": b"0R2,Ta=23.3C,Ua=56.0P,Pa=985.3H\r\n",
    }
    assert Transcript(alone("vaisala-wxt", "channels.barometer = {}"), replies).run() == {
        "speed": speed,
        "direction": (283, "°"),
        "temperature": (23.3, "°C"),
        "humidity": (56, "%"),
        "barometer": (985.3, "hPa"),
    }


def test_vaisala_wxt_crc_requests_are_those_of_the_manual():
    lab = Lab(alone("vaisala-wxt-crc"))
    assert good(lab.run(2), "it.speed")
    assert {frame for _, frame in lab.sent()} == {b"0r1Goe\r\n", b"0r2Gje\r\n"}


@pytest.mark.parametrize(
    ("model", "reply", "mass", "live_mass"),
    [
        ("mt-sics", b"S S     100.00 g\r\n", (100, "g"), (100, "g")),
        ("mt-sics", b"S S    -1.2500 kg\r\n", (-1.25, "kg"), (-1.25, "kg")),
        ("mt-sics", b"S D     129.07 g\r\n", "unstable", (129.07, "g")),
        ("mt-sics", b"S I\r\n", "unstable", "unstable"),
        ("mt-sics", b"S +\r\n", "out_of_range", "out_of_range"),
        ("mt-sics", b"EL\r\n", "device_fault", "device_fault"),
        ("mt-sics", b"S S     10.00 g\r\n", "garbled", "garbled"),
        ("sartorius-sbi", b"+   123.56 g  \r\n", (123.56, "g"), (123.56, "g")),
        ("sartorius-sbi", b"N     -   123.56 g  \r\n", (-123.56, "g"), (-123.56, "g")),
        ("sartorius-sbi", b"+  123.5[6]g  \r\n", (123.56, "g"), (123.56, "g")),
        ("sartorius-sbi", b"+   123.56    \r\n", "unstable", (123.56, "g")),
        ("sartorius-sbi", b"Stat       High     \r\n", "out_of_range", "out_of_range"),
        ("sartorius-sbi", b"   Err  54    \r\n", "device_fault", "device_fault"),
        ("and-standard", b"ST,+00000.02  g\r\n", (0.02, "g"), (0.02, "g")),
        ("and-standard", b"\x06US,-00012.34  g\r", "unstable", (-12.34, "g")),
        ("and-standard", b"OL,+9999999E+19\r\n", "out_of_range", "out_of_range"),
        ("and-standard", b"QT,+00000012 PC\r\n", "device_fault", "device_fault"),
    ],
)
def test_balances(model, reply, mass, live_mass):
    replies = dict.fromkeys([b"SI\r\n", b"\x1bP\r\n", b"Q\r\n"], reply)
    replies |= {b"I4\r\n": b'I4 A "0123456789"\r\n', b"\x1bx2_\r\n": b"0012345678\r\n"}
    assert Transcript(alone(model), replies).run() == {"mass": mass, "live_mass": live_mass}


def test_a_moving_balance_with_no_unit_keeps_the_unit_that_it_last_showed():
    replies = iter([b"+    1.250 kg \r\n"] + [b"+    1.300    \r\n"] * 50)
    bench = Transcript(alone("sartorius-sbi"), {b"\x1bP\r\n": lambda: next(replies), b"\x1bx2_\r\n": b"0012345678\r\n"})
    assert bench.run()["live_mass"] == (1.3, "kg")


@pytest.mark.parametrize("model", ["mt-sics", "sartorius-sbi", "and-standard"])
def test_a_twin_balance_moves_overloads_and_zeroes(model):
    lab = Lab(alone(model))
    lab.plant.values = {"it.mass": 40.0, "it.live_mass": 40.0}
    lab.plant.moving = True
    readings = lab.run(1)
    assert {reading.quality for reading in of(readings, "it.mass")} == {"unstable"}
    assert set(good(readings, "it.live_mass")) == {40.0}
    lab.plant.moving = False
    lab.hardware.zero("it")
    lab.plant.values = {"it.mass": 33.5, "it.live_mass": 33.5}
    assert lab.run(1)[-1].value == approx(-6.5)
    lab.devices["it"].complaints = {"overload", "it is out of range"}
    assert lab.run(1)[-1].quality == "out_of_range"


def test_a_zero_that_fails_or_does_not_exist_is_an_error():
    bench = Transcript(alone("mt-sics"), {b"Z\r\n": b"Z +\r\n", b"I4\r\n": b"ES\r\n"})
    with pytest.raises(DriverError, match="did not zero: it is busy, or the load"):
        bench.hardware.zero("it")
    with pytest.raises(DriverError, match="cannot be zeroed"):
        Lab(alone("l-mag")).hardware.zero("it")


def test_addressed_gauges_share_a_line():
    lab = Lab(
        alone("additel-681", "address = 1") + '\n[instruments.other]\nmodel="additel-681"\nbus="main"\naddress=12',
        late=0.1,
    )
    lab.plant.values = {"it.pressure": 100.0, "other.pressure": 200.0}
    readings = lab.run(30)
    assert (set(good(readings, "it.pressure")), set(good(readings, "other.pressure"))) == ({100.0}, {200.0})
