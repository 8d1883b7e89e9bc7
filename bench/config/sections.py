"""The sections that describe the lab, the bench's plumbing and its safety limits."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from analysis.errors import InputError
from analysis.units import find_unit, symbols_like
from bench.config.section import ConfigSection, measured_in

Kpa = Annotated[float, measured_in("kPa")]
Seconds = Annotated[float, measured_in("s")]
Celsius = Annotated[float, measured_in("°C"), Field(ge=0, le=60)]


def _unit_like(base: str) -> AfterValidator:
    def symbol(spelling: str) -> str:
        if unit := find_unit(spelling, like=base):
            return unit.symbol
        raise InputError(f"'{spelling}' does not fit here. Use one of: {', '.join(symbols_like(base))}.")

    return AfterValidator(symbol)


class Lab(ConfigSection):
    name: str = "Laboratory"
    address: str = ""
    place: str = ""
    logo: str = ""
    data_dir: str = "data"
    require_calibration: bool = False


class DisplayUnits(ConfigSection):
    pressure: Annotated[str, _unit_like("kPa")] = "kPa"
    flow: Annotated[str, _unit_like("L/h")] = "L/h"


class SiteSettings(ConfigSection):
    gauge_height: Annotated[float, measured_in("m"), Field(ge=-20, le=20)] | None = None
    pressure_tap: Literal["wall", "pitot"] = "wall"
    pipe_bore: Annotated[float, measured_in("mm"), Field(gt=0)] | None = None
    water_temperature: Celsius | None = None
    gravity: Annotated[float, measured_in("m/s²"), Field(ge=9.7, le=9.9)] | None = None


class Safety(ConfigSection):
    max_pressure: Annotated[Kpa, Field(gt=0)] | None = None
    require_watchdog: bool = True
    reading_timeout: Annotated[Seconds, Field(ge=0.5, le=30)] = 3.0
    dry_pressure: Annotated[Kpa, Field(ge=0)] = 5.0
    dry_time: Annotated[Seconds, Field(gt=0)] = 10.0
    vessel_capacity: Annotated[float, measured_in("L"), Field(gt=0)] | None = None
    settle_timeout: Annotated[Seconds, Field(gt=0)] = 300.0


class Dial(ConfigSection):
    """An instrument that the technician reads by eye. Its `resolution` and `accuracy` are in its role's dimension."""

    model: str = "manual"
    maker: str = ""
    serial: str = ""
    resolution: str | None = None
    accuracy: str | None = None
