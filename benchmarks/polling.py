"""How fast one gauge is polled, beside a bare write-and-read loop and plain pymodbus. Needs pseudo-terminals.

A twin in another process paces the line at the baud rate and replies in 1 ms. Every contender keeps 3.5 characters of
silence between frames. They take short turns, round after round, so that the machine's load falls on all alike.
"""

import logging
import multiprocessing
import struct
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import median
from typing import cast

import serial
from pymodbus.client import ModbusSerialClient
from pymodbus.exceptions import ModbusException

from bench.config.hardware import Bus, Faults, Instrument, wiring
from drivers.clock import RealClock
from drivers.hardware import Hardware
from drivers.reading import Reading
from drivers.sim.network import SimNetwork
from drivers.sim.plant import Plant
from drivers.wiring import Wiring

ROUNDS, TURN_S, FAULTY_S = 5, 2.0, 20.0
TIMEOUT_S, REPLY_DELAY_S = 0.1, 0.001
REQUEST, REPLY_BYTES = bytes.fromhex("01 03 00 02 00 02 65 CB"), 9
REGISTERS = {"pressure": 2, "temperature": 8}
TRUTH = {"pressure": 2.5, "temperature": 21.0}
FAULTS = Faults.model_validate(dict.fromkeys(("late", "noise", "corrupt", "split", "cut", "lost"), 0.05 / 6))


class _StillWater:
    """All that a gauge needs of a plant. The two values differ, so that one taken for the other shows."""

    def sense(self, channel: str, unit: str) -> float:
        return TRUTH[channel.partition(".")[2]]


def _wiring(port: str, baudrate: int, *, alternate: bool = False) -> Wiring:
    bus = Bus.model_validate({"port": port, "baudrate": baudrate, "timeout": f"{TIMEOUT_S} s"})
    changes = {"temperature": {"rate": "max"}} if alternate else {}
    gauge = Instrument(model="keller-30", bus="main", address=1, rate="max", channels=changes)
    return wiring({"main": bus}, {"gauge": gauge}, Path())


def _serve(baudrate: int, faults: Faults, parent: Connection) -> None:
    network = SimNetwork(_wiring("sim", baudrate), cast(Plant, _StillWater()), RealClock(), 1, faults)
    network.devices["gauge"].reply_delay_s = REPLY_DELAY_S
    parent.send(network.serve()["main"])
    parent.recv()
    network.close()


@contextmanager
def _twin(baudrate: int, faults: Faults) -> Iterator[str]:
    here, there = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_serve, args=(baudrate, faults, there), daemon=True)
    process.start()
    try:
        yield here.recv()
    finally:
        here.send("done")
        process.join()


def _silence_s(baudrate: int) -> float:
    return 3.5 * 10 / baudrate


def bare_loop(port: str, baudrate: int, seconds: float) -> list[tuple[float, bool]]:
    """Each contender gives the time of every value that it accepted, and whether the value was right."""
    taken, end_s = [], time.perf_counter() + seconds
    with serial.Serial(port, baudrate, timeout=TIMEOUT_S) as line:
        while time.perf_counter() < end_s:
            line.write(REQUEST)
            if len(line.read(REPLY_BYTES)) == REPLY_BYTES:
                taken.append((time.perf_counter(), True))
            time.sleep(_silence_s(baudrate))
    return taken


def plain_pymodbus(port: str, baudrate: int, seconds: float, *, alternate: bool = False) -> list[tuple[float, bool]]:
    taken, end_s = [], time.perf_counter() + seconds
    with ModbusSerialClient(port, baudrate=baudrate, timeout=TIMEOUT_S, retries=0) as client:
        while time.perf_counter() < end_s:
            for name in REGISTERS if alternate else ["pressure"]:
                try:
                    words = client.read_holding_registers(REGISTERS[name], count=2, device_id=1).registers
                except ModbusException:
                    continue
                if len(words) == 2:
                    taken.append((time.perf_counter(), struct.pack(">2H", *words) == struct.pack(">f", TRUTH[name])))
                time.sleep(_silence_s(baudrate))
    return taken


def irribench(port: str, baudrate: int, seconds: float, *, alternate: bool = False) -> list[tuple[float, bool]]:
    """Unless they alternate, only pressures count, though the temperature and the status are read too."""
    readings: list[Reading] = []
    hardware = Hardware(_wiring(port, baudrate, alternate=alternate), RealClock(), readings.append)
    hardware.open()
    hardware.start()
    time.sleep(seconds)
    hardware.close()
    counted = [one for one in readings if one.value is not None and (alternate or one.channel == "gauge.pressure")]
    return [(one.time_s, one.value == TRUTH[one.channel.partition(".")[2]]) for one in counted]


def _per_second(taken: list[tuple[float, bool]]) -> float:
    return (sum(right for _, right in taken) - 1) / (taken[-1][0] - taken[0][0])


def _wire_limit(baudrate: int) -> float:
    """Requests a second if nothing but the bytes and the two silences took time."""
    return 1 / ((len(REQUEST) + REPLY_BYTES) * 10 / baudrate + 2 * _silence_s(baudrate))


def clean_line(baudrate: int) -> None:
    contenders = (bare_loop, plain_pymodbus, irribench)
    rounds = []
    with _twin(baudrate, Faults()) as port:
        for _ in range(ROUNDS):
            rates = []
            for contender in contenders:
                rates.append(_per_second(contender(port, baudrate, TURN_S)))
                time.sleep(TIMEOUT_S)
            rounds.append(rates)
    bare, plain, ours = (median(rates) for rates in zip(*rounds, strict=True))
    print(f"{baudrate} baud, readings a second: bare loop {bare:.1f}, pymodbus {plain:.1f}, irribench {ours:.1f}")
    print(f"  irribench / bare loop {ours / bare:.3f} (goal 0.95), irribench / pymodbus {ours / plain:.3f} (goal 1)")


def faulty_line(baudrate: int) -> None:
    print(f"{baudrate} baud, 5 % of replies spoilt, {TIMEOUT_S} s timeout, two registers in turn, {FAULTY_S:g} s each:")
    for contender in (plain_pymodbus, irribench):
        with _twin(baudrate, FAULTS) as port:
            taken = contender(port, baudrate, FAULTY_S, alternate=True)
        rate, wrong = _per_second(taken), sum(not right for _, right in taken)
        share = rate / _wire_limit(baudrate)
        print(f"  {contender.__name__}: {wrong} wrong, {rate:.1f}/s right, {share:.2f} of the wire's limit (goal 0.5)")


def main() -> None:
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    clean_line(9600)
    clean_line(19200)
    faulty_line(19200)


if __name__ == "__main__":
    main()
