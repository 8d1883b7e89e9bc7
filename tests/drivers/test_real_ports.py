"""The drivers and the twin on real ports, each against another program's Modbus."""

import asyncio
import os
import re
import select
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice
from pytest import approx

from drivers import DriverError
from drivers.clock import RealClock
from drivers.hardware import Hardware
from drivers.modbus.link import read_question
from tests.drivers.lab import BENCH, alone, served, wire
from tests.drivers.transcript import rtu

needs_terminals = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")


def wait_for(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not (met := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return met


@contextmanager
def polling(config):
    """The hardware, and each channel's latest good value."""
    latest = {}

    def keep(reading):
        if reading.quality == "good":
            latest[reading.channel] = reading.value

    hardware = Hardware(wire(config), RealClock(), keep)
    hardware.open()
    try:
        hardware.start()
        yield hardware, latest
    finally:
        hardware.close()


@contextmanager
def null_modem():
    """Two pseudo-terminals, joined."""
    (near, near_port), (far, far_port) = os.openpty(), os.openpty()
    done = threading.Event()

    def carry():
        while not done.is_set():
            for end in select.select([near, far], [], [], 0.02)[0]:
                os.write(far if end == near else near, os.read(end, 4096))

    carrier = threading.Thread(target=carry, daemon=True)
    carrier.start()
    yield os.ttyname(near_port), os.ttyname(far_port)
    done.set()
    carrier.join()
    for end in (near, near_port, far, far_port):
        os.close(end)


@contextmanager
def pymodbus_server(build):
    def block(address, values, datatype=DataType.REGISTERS):
        return SimData(address, values=values, datatype=datatype)

    floats = DataType.FLOAT32
    devices = [
        SimDevice(1, [block(2, 2.5, floats), block(8, 21.25, floats)]),
        SimDevice(
            2, [block(0x1010, 1.5, floats), block(0x1018, [0, 70, 0x3F00, 0]), block(0x1020, [5, 1, 0, 0, 0, 0])]
        ),
        SimDevice(3, [block(313, [1, 30]), block(680, [0, 0, 0, 0])]),
        SimDevice(4, [block(100, -12.5, floats)]),
    ]

    async def start():
        server = build(devices)
        await server.serve_forever(background=True)
        return server

    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    server = asyncio.run_coroutine_threadsafe(start(), loop).result(10)
    yield server
    asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(10)
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


@pytest.mark.parametrize(
    ("way", "framer"),
    [
        pytest.param("serial", FramerType.RTU, marks=needs_terminals),
        pytest.param("serial", FramerType.ASCII, marks=needs_terminals),
        ("tcp", FramerType.SOCKET),
        ("socket", FramerType.RTU),
    ],
)
def test_the_drivers_read_and_write_a_pymodbus_server(way, framer):
    with ExitStack() as stack:
        if way == "serial":
            port, far = stack.enter_context(null_modem())
            stack.enter_context(pymodbus_server(lambda devices: ModbusSerialServer(devices, framer=framer, port=far)))
        else:
            server = stack.enter_context(
                pymodbus_server(lambda devices: ModbusTcpServer(devices, framer=framer, address=("127.0.0.1", 0)))
            )
            port = f"{way}://127.0.0.1:{server.transport.sockets[0].getsockname()[1]}"
        framing = "ascii" if framer == FramerType.ASCII else "rtu"
        config = BENCH.replace('"sim"', f'"{port}"\nframing = "{framing}"').replace("0.3 s", "1 s")
        hardware, latest = stack.enter_context(polling(config))
        wait_for(lambda: len(latest) == len(hardware.wiring.channels))
        assert latest == {
            "manometer.pressure": 2.5,
            "manometer.temperature": 21.25,
            "meter.flow": 1.5,
            "meter.total": 70.5,
            "drive.speed": 0,
            "drive.running": 0,
            "drive.fault": 0,
            "probe.inlet": -12.5,
        }
        assert hardware.watchdog("drive").seconds == 3.0
        hardware.set_level("drive", 0.25)

        def registers(drive):
            return drive.link.read(read_question("holding", 682, 2))

        wait_for(lambda: hardware.use("drive", registers) == bytes.fromhex("0017 0800"))
        assert hardware.make_safe()[0].confirmed
        assert hardware.use("drive", registers) == bytes.fromhex("0016 0800")


@needs_terminals
@pytest.mark.skipif(shutil.which("mbpoll") is None, reason="mbpoll is not installed")
@pytest.mark.parametrize("port", ["sim", "tcp://meter.invalid"])
def test_mbpoll_reads_the_served_twin(port):
    with served(BENCH.replace('"sim"', f'"{port}"')) as twin:
        twin.plant.values = {"manometer.pressure": 2.75, "meter.flow": 1.125}
        place = ["-m", "rtu", "-b", "9600", "-P", "none", twin.port]
        if port != "sim":
            place = ["-m", "tcp", "-p", twin.port.rpartition(":")[2], "127.0.0.1"]

        def mbpoll(address, table, register):
            words = ["mbpoll", "-1", "-0", "-B", "-o", "5", "-a", address, "-t", table, "-r", register, *place]
            done = subprocess.run(words, capture_output=True, text=True, timeout=30, check=False)
            shown = re.search(rf"\[{register}\]:\s+(\S+)", done.stdout)
            return float(shown[1]) if shown else done.stderr

        assert mbpoll("1", "4:float", "2") == 2.75
        assert mbpoll("2", "3:float", "4112") == 1.125
        assert mbpoll("3", "4", "314") == 30
        assert "Illegal function" in mbpoll("2", "4", "4112")
        assert "Illegal data address" in mbpoll("1", "4", "100")


@pytest.mark.parametrize("sockets", [pytest.param(False, marks=needs_terminals), True])
def test_a_real_port_is_lost_reopened_and_made_safe(sockets):
    with served(BENCH, sockets=sockets) as twin, polling(twin.config) as (hardware, latest):
        twin.devices["drive"].watchdog_s = 0

        def beating(condition):
            return lambda: hardware.heartbeat() or condition()

        hardware.set_level("drive", 0.5)
        wait_for(beating(lambda: twin.devices["drive"].running))
        twin.network.unplug("main")
        wait_for(beating(hardware.lost_buses))
        twin.network.replug("main")
        wait_for(beating(lambda: not hardware.lost_buses()))
        assert not twin.devices["drive"].running
        latest.clear()
        assert wait_for(beating(lambda: latest.get("manometer.pressure"))) == 2.5


@needs_terminals
def test_a_stop_is_on_a_real_wire_within_a_second_despite_dead_instruments():
    with served(BENCH.replace("0.3 s", "5 s")) as twin, polling(twin.config) as (hardware, latest):
        hardware.set_level("drive", 0.5)
        wait_for(lambda: twin.devices["drive"].running and len(latest) == len(hardware.wiring.channels))
        for name in ("manometer", "meter", "probe"):
            twin.devices[name].dead = True
        time.sleep(0.3)
        twin.network.lines["main"].requests = heard = []
        asked_s = RealClock().now()
        hardware.make_safe()
        assert next(time_s for time_s, data in heard if rtu("03 06 02AA 0016") in data) - asked_s < 1


@needs_terminals
@pytest.mark.parametrize(("model", "channel"), [("and-standard", "it.mass"), ("windsonic", "it.speed")])
def test_text_instruments_on_a_pseudo_terminal_whatever_their_parity(model, channel):
    with served(alone(model, 'rate = "4 Hz"')) as twin, polling(twin.config) as (_, latest):
        assert wait_for(lambda: latest.get(channel)) == approx(2.5)


def test_a_port_that_cannot_be_opened_says_why(tmp_path):
    (tmp_path / "file").touch()
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        causes = {
            tmp_path / "ttyUSB9": "does not exist",
            tmp_path / "file": "Check that it is a serial port",
            f"tcp://127.0.0.1:{unheard.getsockname()[1]}": "could not be reached",
            "sim": "Use --sim",
        }
        for port, cause in causes.items():
            with pytest.raises(DriverError, match=cause):
                Hardware(wire(alone("keller-30", port=port)), RealClock(), print).open()
