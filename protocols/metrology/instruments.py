"""A run's measurements as uncertain numbers. Each instrument's error is made once, and shared by all its readings."""

from collections.abc import Hashable, Sequence

from analysis.uncertainty import Uncertain, error, linearised, rectangular
from analysis.variation import mean_of
from analysis.water import TEMPERATURE_RANGE_C, density_kgm3, weighed_volume_ml
from protocols.metrology.water import measured_water_c, water_temperature_c
from protocols.record import Channel, Measurement, Point, RunRecord

# Limits of error where neither a calibration nor the maker gives one: (in the unit, in % of the reading).
ASSUMED_ACCURACY = {"kPa": (1.0, 1.0), "L/h": (0.0, 2.0), "g": (0.0, 0.1), "°C": (1.0, 0.0), "mL": (0.0, 1.0)}
_OTHER_ACCURACY = (0.0, 1.0)
# How far the water may be from a temperature that was stated in the config, or only assumed.
STATED_TEMPERATURE_C, ASSUMED_TEMPERATURE_C = 3.0, 10.0
HAND_TIMING_S = 0.3


def systematic_error(channel: Channel | None, unit: str) -> tuple[str, float, float]:
    """Its source in a budget, then the standard uncertainties of an offset and of a relative error of scale."""
    if channel and (channel.calibration.u_constant or channel.calibration.u_relative):
        return "calibration", channel.calibration.u_constant, channel.calibration.u_relative
    if channel and (channel.accuracy is not None or channel.accuracy_pct is not None):
        return "accuracy", rectangular(channel.accuracy or 0), rectangular((channel.accuracy_pct or 0) / 100)
    offset, percent = ASSUMED_ACCURACY.get(unit, _OTHER_ACCURACY)
    return "assumed accuracy", rectangular(offset), rectangular(percent / 100)


def room_conditions(points: Sequence[Point]) -> dict[str, float | None]:
    """The means of whatever was measured of the water and the air."""
    return {
        "water_temperature_c": mean_of(map(measured_water_c, points)),
        "air_temperature_c": mean_of(point.value("air_temperature") for point in points),
        "humidity_pct": mean_of(point.value("humidity") for point in points),
    }


class Instruments:
    """Make one for each evaluation of a run."""

    def __init__(self, record: RunRecord) -> None:
        self._record = record
        self._shared: dict[Hashable, Uncertain] = {}
        self._systematic: dict[tuple[str | None, str], tuple[Uncertain, Uncertain]] = {}

    def shared(self, source: str, standard: float, *, of: str = "", key: Hashable = None) -> Uncertain:
        """The same error each time that it is asked for with the same words and `key`."""
        if (identity := (source, standard, of, key)) not in self._shared:
            self._shared[identity] = error(source, standard, of=of)
        return self._shared[identity]

    def measured(self, measurement: Measurement) -> Uncertain:
        """The value, with its instrument's error, its repeatability and its resolution."""
        name = measurement.channel or ""
        channel = self._record.channels.get(name)
        if (identity := (measurement.channel, measurement.unit)) not in self._systematic:
            source, u_offset, u_scale = systematic_error(channel, measurement.unit)
            self._systematic[identity] = error(source, u_offset, of=name), error(source, u_scale, of=name)
        offset, scale = self._systematic[identity]
        resolution = measurement.resolution or (channel and channel.resolution) or 0.0
        value = measurement.value or 0.0
        repeatability = error("repeatability", measurement.standard_error or 0.0, of=name, dof=measurement.dof)
        rounding = error("resolution", rectangular(resolution / 2), of=name)
        return linearised(value, [(scale, value), (offset, 1), (repeatability, 1), (rounding, 1)])

    def duration(self, measurement: Measurement) -> Uncertain:
        """The open time of a collection. One with no uncertainty of its own is taken as timed by hand."""
        standard = HAND_TIMING_S if measurement.standard_error is None else measurement.standard_error
        return measurement.value + error("timing", standard)

    def weighed_ml(self, mass: Measurement, collection: Point) -> Uncertain:
        """The volume of a net mass of the collection's water, corrected for the air's buoyancy."""
        temperature = water_temperature_c(self._record, collection)
        ml_per_g = weighed_volume_ml(1.0, temperature) * density_kgm3(temperature) / self.density(collection)
        return self.measured(mass) * ml_per_g

    def density(self, point: Point) -> Uncertain:
        """The water's density in kg/m³, as sure as its temperature is."""
        temperature = water_temperature_c(self._record, point)
        if measured_water_c(point) is not None:
            channel = self._record.channels.get(point.values["water_temperature"].channel or "")
            _, u_offset, u_scale = systematic_error(channel, "°C")
            source, standard_c = "density", u_offset + u_scale * temperature
        elif self._record.site.water_temperature_c is not None:
            source, standard_c = "density", rectangular(STATED_TEMPERATURE_C)
        else:
            source, standard_c = "assumed density", rectangular(ASSUMED_TEMPERATURE_C)
        coldest, hottest = TEMPERATURE_RANGE_C
        low, high = max(temperature - 0.5, coldest), min(temperature + 0.5, hottest)
        slope = (density_kgm3(high) - density_kgm3(low)) / (high - low)
        return linearised(density_kgm3(temperature), [(self.shared(source, 1.0), slope * standard_c)])
