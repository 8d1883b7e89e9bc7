"""The last look at a number before it is called good: is it one that the instrument could have measured?"""

import math

from drivers.reading import Quality, Reading
from drivers.totals import Totaliser
from drivers.wiring import ChannelInfo, InstrumentSetup

# In base units, and far beyond any irrigation bench. They stand in where the config gives no range.
_CONCEIVABLE = {
    "pressure": (-110.0, 1e5),
    "flow": (-1e8, 1e8),
    "volume": (-1e13, 1e13),
    "mass": (-1e8, 1e8),
    "temperature": (-90.0, 300.0),
    "speed": (-150.0, 150.0),
    "angle": (-360.0, 360.0),
}
_BEYOND_RANGE = 0.05


def limits(channel: ChannelInfo) -> tuple[float, float]:
    """What may pass as good, in the base unit. An instrument at rest reads zero, wherever its range begins."""
    if channel.lowest is None or channel.highest is None:
        return _CONCEIVABLE.get(channel.quantity, (-1e15, 1e15))
    margin = _BEYOND_RANGE * (channel.highest - channel.lowest)
    return min(channel.lowest, 0.0) - margin, channel.highest + margin


class Vetting:
    def __init__(self, setup: InstrumentSetup) -> None:
        self._setup = setup
        self._limits = {name: limits(channel) for name, channel in setup.channels.items()}
        flows = [channel for channel in setup.channels.values() if channel.quantity == "flow"]
        self._totals = {
            name: Totaliser(channel.resolution, has_flow=bool(flows))
            for name, channel in setup.channels.items()
            if channel.quantity == "volume"
        }

    def bad(self, name: str, time_s: float, quality: Quality, detail: str) -> Reading:
        unit = self._setup.description.channels[name].unit
        return Reading(time_s, self._setup.channels[name].name, None, unit, quality, detail)

    def reading(self, name: str, time_s: float, value: float, unit: str) -> Reading:
        channel = self._setup.channels[name]
        factor, offset = channel.to_base[unit]
        described = self._setup.description.channels[name]
        if described.offset and (factor, offset) != channel.to_base[described.unit]:
            detail = (
                f"{self._setup} gives {name} in {unit}, but its offset is in {described.unit}. Set it to that unit."
            )
            return self.bad(name, time_s, Quality.NO_VALUE, detail)
        in_base = value * factor + offset
        lowest, highest = self._limits[name]
        if not (math.isfinite(in_base) and lowest <= in_base <= highest):
            detail = f"{self._setup} gave {value:.6g} {unit} for {name}, which is outside its range."
            return self.bad(name, time_s, Quality.OUT_OF_RANGE, detail)
        if channel.quantity == "flow":
            for total in self._totals.values():
                total.note_flow(in_base)
        elif name in self._totals and (jump := self._totals[name].objection(time_s, in_base, factor)):
            return self.bad(name, time_s, Quality.DEVICE_FAULT, f"{self._setup}: {jump}")
        return Reading(time_s, channel.name, value, unit)
