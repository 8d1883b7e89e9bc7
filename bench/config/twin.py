"""`[sim]`: the truths of the simulated bench, which the rest of the program never sees."""

from typing import Annotated, Any

from pydantic import Field

from bench.config.hardware import Faults
from bench.config.section import ConfigSection, measured_in
from bench.config.sections import Celsius, Kpa, Seconds

Speed = Annotated[float, measured_in("m/s"), Field(ge=0)]


class SimPump(ConfigSection):
    shutoff_pressure: Annotated[Kpa, Field(gt=0)] | None = None
    max_flow: Annotated[float, measured_in("L/h"), Field(gt=0)] | None = None
    lag: Annotated[Seconds, Field(gt=0)] = 1.5
    dry_after: Seconds | None = None


class SimSensor(ConfigSection):
    """`offset` is in the channel's base unit."""

    bias_pct: float = 0.0
    offset: float = 0.0
    noise_pct: Annotated[float, Field(ge=0)] | None = None
    lag: Annotated[Seconds, Field(ge=0)] | None = None


class SimGust(ConfigSection):
    at: Seconds
    lasts: Seconds
    speed: Speed


class SimSettings(ConfigSection):
    """`served` marks a config whose real ports lead to `irribench sim`, so that its runs count as simulated."""

    served: bool = False
    seed: int = 1
    pump: SimPump = SimPump()
    water_temperature: Celsius | None = None
    wind: Speed = 0.3
    gusts: list[SimGust] = Field(default_factory=list)
    sensors: dict[str, SimSensor] = Field(default_factory=dict)
    specimen: dict[str, Any] = Field(default_factory=dict)
    faults: Faults = Faults()
