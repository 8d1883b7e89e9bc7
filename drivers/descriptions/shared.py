"""The parts of a description that do not depend on the protocol."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from drivers.reading import Quality

Kind = Literal["sensor", "drive", "relay", "analog-output"]
Framing = Literal["rtu", "ascii"]
BadQuality = Literal[Quality.DEVICE_FAULT, Quality.OUT_OF_RANGE, Quality.UNSTABLE, Quality.NO_VALUE]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class LineDefaults(Part):
    """How the instrument leaves the factory. What the bus states in the config comes first."""

    baudrate: int = Field(default=9600, gt=0)
    bytesize: Literal[7, 8] = 8
    parity: Literal["N", "E", "O"] = "N"
    stopbits: Literal[1, 2] = 1
    framing: Framing = "rtu"
    timeout_s: float = Field(default=0.3, gt=0)
    pause_s: float = Field(default=0.0, ge=0)


class Channel(Part):
    """Quantities with units stay text here: the application, which knows the units, reads them."""

    unit: str = ""
    scale: float = 1.0
    offset: float = 0.0
    enabled: bool = True
    rate: str | None = None
    range: tuple[str, str] | None = None
    accuracy: str | None = None
    resolution: str | None = None

    def units(self) -> set[str]:
        """Every unit in which the channel may report."""
        return {self.unit}


class Model(Part):
    title: str = ""
    maker: str = ""
    kind: Kind = "sensor"
    address: int | None = Field(default=None, ge=0, le=255)
    rate: str = "5 Hz"
    line: LineDefaults = LineDefaults()
