"""What every simulated instrument has, and the faults that can be put into any of them."""

import zlib

from drivers.sim.plant import Plant
from drivers.wiring import InstrumentSetup


class Device:
    """`dead` silences it. `forced` replaces what a channel senses, in the instrument's unit, NaN included."""

    reply_delay_s = 0.003

    def __init__(self, setup: InstrumentSetup, plant: Plant) -> None:
        self.setup = setup
        self.dead = False
        self.forced: dict[str, float] = {}
        self.serial = setup.serial or str(100_000 + zlib.crc32(setup.name.encode()) % 900_000)
        self.busy_until_s = 0.0
        self._plant = plant
        self._zeros: dict[str, float] = {}
        self._totals: dict[str, float] = {}

    def sense(self, name: str) -> float:
        if name in self.forced:
            return self.forced[name]
        if (info := self.setup.channels.get(name)) is None:
            return 0.0
        value = self._plant.sense(info.name, self.setup.description.channels[name].unit) - self._zeros.get(name, 0.0)
        if info.quantity == "volume":
            # A sensor's noise does not make a counter run backwards.
            value = self._totals[name] = max(value, self._totals.get(name, value))
        return value

    def zero(self) -> None:
        """Zero every channel of the same quantity as the first."""
        channels = self.setup.channels
        quantity = next(iter(channels.values())).quantity
        for name, info in channels.items():
            if info.quantity == quantity:
                self._zeros[name] = self._zeros.get(name, 0.0) + self.sense(name)
