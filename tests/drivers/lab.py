"""Instruments on a plant with no physics, for trying the drivers alone."""

import re
import tomllib
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from bench.config.hardware import Bus, Faults, Instrument, wiring
from drivers.clock import RealClock
from drivers.hardware import Hardware
from drivers.sim.clock import SimClock
from drivers.sim.network import SimNetwork

BENCH = """
[buses.main]
port = "sim"
baudrate = 9600
timeout = "0.3 s"

[instruments]
manometer = { model = "keller-30", bus = "main", address = 1 }
meter = { model = "l-mag", bus = "main", address = 2 }
drive = { model = "weg-cfw", bus = "main", address = 3 }

[instruments.probe]
model = "modbus"
bus = "main"
address = 4
channels.inlet = { table = "holding", register = 100, type = "float32", order = "ABCD", unit = "kPa" }
"""


def wire(text, folder=Path()):
    written = tomllib.loads(text)
    return wiring(
        {name: Bus(**bus) for name, bus in written["buses"].items()},
        {name: Instrument(**instrument) for name, instrument in written["instruments"].items()},
        folder,
    )


def alone(model, instrument="", bus="", port="sim"):
    """The config of one instrument, named `it`, on a bus of its own."""
    return f"[buses.main]\nport = '{port}'\n{bus}\n[instruments.it]\nmodel = '{model}'\nbus = 'main'\n{instrument}"


class StillPlant:
    """Each channel senses its entry in `values`, a number or a function of time. Drives ramp at `ramp_per_s`."""

    def __init__(self, clock):
        self.clock = clock
        self.values = {}
        self.moving = False
        self.ramp_per_s = 0.5
        self.commanded = {}
        self.switched = []
        self.callbacks = []
        self._ramps = {}

    def sense(self, channel, unit):
        value = self.values.get(channel, 2.5)
        return value(self.clock.now()) if callable(value) else value

    def is_moving(self, channel):
        return self.moving

    def set_level(self, actuator, level):
        self._ramps[actuator] = (self.clock.now(), self.level(actuator))
        self.commanded[actuator] = level

    def level(self, actuator):
        since_s, start = self._ramps.get(actuator, (0.0, 0.0))
        reach = self.ramp_per_s * (self.clock.now() - since_s)
        return min(max(self.commanded.get(actuator, 0.0), start - reach), start + reach)

    def switch(self, channel, on):
        self.switched.append((self.clock.now(), channel, on))

    def on_step(self, callback):
        self.callbacks.append(callback)


class Lab:
    """The real drivers and the simulated devices of a config, in simulated time."""

    def __init__(self, text=BENCH, seed=1, folder=Path(), **faults):
        self.clock = SimClock()
        self.plant = StillPlant(self.clock)
        self.wiring = wire(text, folder)
        self.network = SimNetwork(self.wiring, self.plant, self.clock, seed, Faults(**faults))
        self.devices = self.network.devices
        self.line = next(iter(self.network.lines.values()))
        self.line.requests = []
        self.readings = []
        self.on_reading = self.readings.append
        self.hardware = Hardware(
            self.wiring, self.clock, lambda one: self.on_reading(one), open_port=self.network.open_port
        )
        self.hardware.open()

    def run(self, seconds, *, beating=False):
        """Poll for so long, and give the readings of that time."""
        self.hardware.start()
        first, end_s = len(self.readings), self.clock.now() + seconds
        while self.clock.now() < end_s:
            if beating:
                self.hardware.heartbeat()
            self.clock.sleep_until(min(end_s, self.clock.now() + 0.1))
            for callback in self.plant.callbacks:
                callback(self.clock.now())
        return self.readings[first:]

    def sent(self, since_s=0.0):
        return [(time_s, frame) for time_s, frame in self.line.requests if time_s >= since_s]


@contextmanager
def served(text, *, sockets=False):
    """A config's devices on a real port, in real time, and the config that leads to them."""
    clock, wiring = RealClock(), wire(text)
    plant = StillPlant(clock)
    network = SimNetwork(wiring, plant, clock, 1)
    port = network.serve(sockets=sockets)["main"]
    config = re.sub(r"(?m)^port = .*", lambda _: f"port = '{port}'", text)
    try:
        yield SimpleNamespace(network=network, devices=network.devices, plant=plant, port=port, config=config)
    finally:
        network.close()


def of(readings, channel):
    return [reading for reading in readings if reading.channel == channel]


def good(readings, channel):
    return [reading.value for reading in of(readings, channel) if reading.quality == "good"]
