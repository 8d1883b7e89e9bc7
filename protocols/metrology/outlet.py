"""From the pressure at the gauge to the pressure at the outlet, and the record of what was assumed on the way."""

from collections.abc import Sequence
from statistics import fmean

from analysis.orifice import column_kpa, velocity_head_kpa
from analysis.uncertainty import Uncertain, linearised, rectangular, value_of
from analysis.water import density_kgm3
from protocols.metrology.instruments import Instruments
from protocols.metrology.water import measured_water_c, temperature_doubts, water_temperature_c
from protocols.record import Point, Results, RunRecord
from protocols.wording import Text

# How far the gauge may be from a height that was stated in the config, or from a level that was only assumed.
STATED_HEIGHT_M, ASSUMED_HEIGHT_M = 0.005, 0.05
PIPE_BORE_PCT = 1.0


def adds_velocity_head(record: RunRecord) -> bool:
    """Only on request, and only to a wall tap's reading: a Pitot tube feels the velocity head by itself."""
    site = record.site
    return bool(record.parameters.get("velocity_head") and site.pressure_tap == "wall" and site.pipe_bore_mm)


class Outlet:
    """P = P_gauge + ρgh + ρV²/2, for a gauge h above the outlet, with the last term only where it is to be added."""

    def __init__(self, record: RunRecord, instruments: Instruments) -> None:
        self._record, self._instruments = record, instruments
        stated_m = record.site.gauge_height_m
        source, half_width_m = ("assumed height", ASSUMED_HEIGHT_M) if stated_m is None else ("height", STATED_HEIGHT_M)
        self._height_m = (stated_m or 0.0) + instruments.shared(source, rectangular(half_width_m))

    def pressure_kpa(self, point: Point, flow_lph: Uncertain = None) -> Uncertain:
        site, density = self._record.site, self._instruments.density(point)
        per_metre = column_kpa(1.0, value_of(density), site.gravity_mps2)
        pressure = self._instruments.measured(point.values["pressure"])
        pressure = linearised(
            value_of(pressure) + per_metre * value_of(self._height_m), [(pressure, 1), (self._height_m, per_metre)]
        )
        if flow_lph is None or not adds_velocity_head(self._record):
            return pressure
        pipe = site.pipe_bore_mm * (1 + self._instruments.shared("pipe bore", rectangular(PIPE_BORE_PCT / 100)))
        return pressure + velocity_head_kpa(flow_lph, pipe, density)


def corrections(record: RunRecord, points: Sequence[Point]) -> Results:
    """What was done to the gauge's readings, and which of its inputs were measured, stated or assumed."""
    site = record.site
    temperature = fmean([water_temperature_c(record, point) for point in points]) if points else None
    measured = [measured_water_c(point) is not None for point in points]
    otherwise = "assumed" if site.water_temperature_c is None else "stated"
    return {
        "pressure_tap": site.pressure_tap,
        "gauge_height_m": site.gauge_height_m or 0.0,
        "gauge_height_source": "assumed" if site.gauge_height_m is None else "stated",
        "velocity_head_added": adds_velocity_head(record),
        "pipe_bore_mm": site.pipe_bore_mm,
        "water_temperature_c": temperature,
        "water_temperature_source": "measured" if points and all(measured) else otherwise,
        "density_kgm3": None if temperature is None else density_kgm3(temperature),
    }


def correction_doubts(record: RunRecord, points: Sequence[Point]) -> list[Text]:
    site = record.site
    lacks_bore = record.parameters.get("velocity_head") and site.pressure_tap == "wall" and not site.pipe_bore_mm
    return ([_NO_PIPE_BORE] if lacks_bore else []) + temperature_doubts(points)


_NO_PIPE_BORE = Text(
    "The velocity head was not added, because the config does not give the pipe's bore.",
    "A carga cinética não foi somada, porque a configuração não informa o diâmetro do tubo.",
)
