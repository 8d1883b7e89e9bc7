"""The description of a Modbus instrument. Registers are zero-based, as they travel on the wire."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drivers.descriptions.shared import BadQuality, Channel, Model, Part
from drivers.reading import Quality

Table = Literal["holding", "input", "coil", "discrete"]
Order = Literal["ABCD", "CDAB", "BADC", "DCBA"]
Word = Annotated[int, Field(ge=0, le=0xFFFF)]
BIT_TABLES = ("coil", "discrete")


class Register(Part):
    table: Table = "holding"
    start: Word = Field(alias="register")
    type: Literal["uint16", "int16", "uint32", "int32", "float32", "float64"] = "uint16"
    order: Order | None = None
    mask: int | None = Field(default=None, gt=0)

    @cached_property
    def count(self) -> int:
        return int(self.type[-2:]) // 16

    @cached_property
    def is_float(self) -> bool:
        return self.type.startswith("float")

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.table in BIT_TABLES and self.count > 1:
            raise ValueError(f"A {self.table} is one bit. Leave out its type.")
        if self.mask and self.is_float:
            raise ValueError("A mask needs an integer type.")
        if self.start + self.count > 0x10000:
            raise ValueError("The value runs past register 65535. Check the register.")
        return self


class ScaledRegister(Register):
    scale: float = Field(default=1.0, gt=0)


class Lookup(Register):
    """A register that says what a channel's number means. It is read again once it is `period_s` old."""

    period_s: float = Field(default=1.0, gt=0)


class UnitCode(Lookup):
    codes: dict[int, str]


class Alarm(Lookup):
    """While the masked register is not `normal`, the channel has no value."""

    normal: int = 0
    means: str
    quality: BadQuality = Quality.DEVICE_FAULT


class Setting(Register):
    """Something set on the instrument that must be one of `expected`, or else `check` says what it `means`."""

    expected: list[int] = Field(min_length=1)
    means: str


class ModbusChannel(Channel, Register):
    fraction: Register | None = None
    decimals: Lookup | None = None
    unit_code: UnitCode | None = None
    alarms: list[Alarm] = Field(default_factory=list)
    settings: list[Setting] = Field(default_factory=list)
    missing: list[float] | None = None
    valid: tuple[float, float] | None = None
    signal: tuple[Word, Word] | None = None
    safe: float = Field(default=0.0, ge=0, le=1)

    @cached_property
    def is_state(self) -> bool:
        return self.table in BIT_TABLES or (self.mask is not None and not self.unit)

    def units(self) -> set[str]:
        return {self.unit, *(self.unit_code.codes.values() if self.unit_code else ())}

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.scale == 0:
            raise ValueError("A scale of 0 would make every reading the same. Give the size of one count.")
        if self.fraction and (self.fraction.table, self.fraction.start) != (self.table, self.start + self.count):
            raise ValueError("The fraction must follow the whole part in the same table, so that one read gets both.")
        if self.signal and self.signal[0] == self.signal[1]:
            raise ValueError("The two ends of the signal are equal. Write it like [4000, 20000].")
        if self.signal and not self.range and "scale" not in self.model_fields_set:
            raise ValueError('A signal needs the range that its two ends stand for, like range = ["0 bar", "10 bar"].')
        return self


class Dialect(Part):
    functions: list[int] = Field(default_factory=lambda: [1, 2, 3, 4, 5, 6, 16])
    order: Order = "ABCD"
    most_registers: int = Field(default=16, ge=1, le=125)
    largest_gap: int = Field(default=0, ge=0)


class WatchdogRegisters(Part):
    time: ScaledRegister
    action: Register
    stopping_actions: list[int] = Field(min_length=1)
    fed_by: Literal["any", "writes"] = "any"
    advice: str


class DriveRegisters(Part):
    control: Word
    reference: Word
    full_speed: int = Field(gt=0, le=0x7FFF)
    start: list[Word] = Field(min_length=1)
    start_pause_s: float = Field(default=0.0, ge=0, le=2)
    stop: Word
    run_mask: Word
    watchdog: WatchdogRegisters | None = None

    @model_validator(mode="after")
    def _stop_differs_from_run(self) -> Self:
        if self.stop & self.run_mask or not self.start[-1] & self.run_mask:
            raise ValueError("run_mask must be set in the last word of start and clear in stop.")
        return self


class Zeroing(Register):
    """Writing `value` here makes the present reading zero."""

    value: float = 0.0


class ModbusModel(Model):
    protocol: Literal["modbus"] = "modbus"
    modbus: Dialect = Dialect()
    channels: dict[str, ModbusChannel] = Field(default_factory=dict)
    serial: Register | None = None
    firmware: ScaledRegister | None = None
    settings: list[Setting] = Field(default_factory=list)
    zero: Zeroing | None = None
    drive: DriveRegisters | None = None

    def all_settings(self) -> list[Setting]:
        return [
            *self.settings,
            *(one for channel in self.channels.values() if channel.enabled for one in channel.settings),
        ]

    def order_of(self, register: Register) -> Order:
        return register.order or self.modbus.order

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        enabled = {name: channel for name, channel in self.channels.items() if channel.enabled}
        if (self.kind == "drive") != (self.drive is not None):
            raise ValueError('kind = "drive" and a [drive] table go together. Give both or neither.')
        if self.drive and not {"speed", "running", "fault"} <= enabled.keys():
            raise ValueError("A drive needs the channels speed, running and fault.")
        if self.kind == "relay" and any(channel.table != "coil" for channel in enabled.values()):
            raise ValueError('Every channel of a relay board needs table = "coil".')
        if self.kind == "analog-output" and not all(
            channel.signal and channel.table == "holding" and channel.count == 1 for channel in enabled.values()
        ):
            raise ValueError("Every channel of an analog output is one holding register with a signal.")
        return self
