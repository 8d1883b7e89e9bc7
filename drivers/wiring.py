"""Which instrument is on which line: the config's hardware, checked and with every default filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from drivers.descriptions.catalogue import Description
from drivers.descriptions.shared import Framing, Kind


@dataclass(frozen=True)
class BusSetup:
    name: str
    port: str
    baudrate: int = 9600
    bytesize: int = 8
    parity: str = "N"
    stopbits: int = 1
    framing: Framing = "rtu"
    timeout_s: float = 0.3
    pause_s: float = 0.0
    echo: bool = False
    wire_log: Path | None = None

    @property
    def is_modbus_tcp(self) -> bool:
        return self.port.startswith("tcp://")

    @property
    def character_s(self) -> float:
        """The time that one byte takes on the wire."""
        return 0.0 if self.is_modbus_tcp else (1 + self.bytesize + (self.parity != "N") + self.stopbits) / self.baudrate

    @property
    def settings(self) -> str:
        return f"{self.baudrate} {self.bytesize}{self.parity}{self.stopbits}"


@dataclass(frozen=True)
class ChannelInfo:
    """Figures are in `unit`, the base unit of the quantity. A period of 0 means as often as the line allows.

    `to_base` holds the factor and offset for each unit that the instrument may report in.
    """

    name: str
    instrument: str
    quantity: str
    unit: str
    period_s: float
    resolution: float | None = None
    accuracy: float | None = None
    accuracy_pct: float | None = None
    lowest: float | None = None
    highest: float | None = None
    to_base: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class InstrumentSetup:
    """`channels` holds the enabled channels, by their short names."""

    name: str
    model: str
    description: Description
    bus: BusSetup
    address: int | None
    channels: Mapping[str, ChannelInfo]
    maker: str = ""
    serial: str | None = None
    location: str | None = None

    @property
    def kind(self) -> Kind:
        return self.description.kind

    @property
    def place(self) -> str:
        return self.bus.port if self.address is None else f"{self.bus.port}, address {self.address}"

    def __str__(self) -> str:
        return f"{self.name} ({self.place})"


@dataclass(frozen=True)
class Wiring:
    buses: Mapping[str, BusSetup]
    instruments: Mapping[str, InstrumentSetup]
    channels: Mapping[str, ChannelInfo]

    def on_bus(self, bus: str) -> list[InstrumentSetup]:
        return [instrument for instrument in self.instruments.values() if instrument.bus.name == bus]
