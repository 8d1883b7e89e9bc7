"""`[buses]`, `[instruments]` and `[sim.faults]`, and the checked wiring that they describe."""

import os
import re
from collections.abc import Mapping
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from analysis.errors import InputError, suggestion
from analysis.units import conversion
from bench.config.channel_figures import at, channel_info, period_s, with_signal_scaled
from bench.config.roles import MANUAL
from bench.config.section import ConfigSection, measured_in
from drivers.descriptions.catalogue import Description, load_description
from drivers.descriptions.modbus import ModbusModel, Order
from drivers.descriptions.shared import Framing
from drivers.descriptions.text import TextModel
from drivers.ports import socket_address
from drivers.wiring import BusSetup, InstrumentSetup, Wiring

Seconds = Annotated[float, measured_in("s"), Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
_PARITIES = {"none": "N", "even": "E", "odd": "O"}
_NAME = re.compile(r"[\w-]+")


def _parity(given: Any) -> Any:
    return _PARITIES.get(given.lower(), given.upper()) if isinstance(given, str) else given


class Bus(ConfigSection):
    """What is left out follows the factory settings of the models on the bus."""

    port: str = Field(min_length=1)
    baudrate: int | None = Field(default=None, ge=50, le=12_000_000)
    bytesize: Literal[7, 8] | None = None
    parity: Annotated[Literal["N", "E", "O"], BeforeValidator(_parity)] | None = None
    stopbits: Literal[1, 2] | None = None
    framing: Framing | None = None
    timeout: Annotated[float, measured_in("s"), Field(gt=0, le=60)] | None = None
    pause: Annotated[float, measured_in("s"), Field(ge=0, le=0.5)] | None = None
    echo: bool = False
    wire_log: str | None = None


class Instrument(ConfigSection):
    """`channels`, `modbus` and `drive` are laid over the tables of those names in the model's description."""

    model: str
    bus: str
    address: int | None = Field(default=None, ge=0, le=255)
    rate: str | None = None
    order: Order | None = None
    serial: Annotated[str, BeforeValidator(lambda given: str(given) if type(given) is int else given)] | None = None
    maker: str | None = None
    location: str | None = None
    channels: dict[str, dict[str, Any]] = Field(default_factory=dict)
    modbus: dict[str, Any] = Field(default_factory=dict)
    drive: dict[str, Any] = Field(default_factory=dict)


class Unplugging(ConfigSection):
    bus: str
    at: Seconds
    lasts: Seconds


class Faults(ConfigSection):
    """What the twin's lines and devices do wrong. A number is the share of replies so spoilt; a list names devices."""

    late: Share = 0.0
    very_late: Share = 0.0
    lost: Share = 0.0
    noise: Share = 0.0
    corrupt: Share = 0.0
    split: Share = 0.0
    cut: Share = 0.0
    echo: bool = False
    deaf_for: Seconds = 0.0
    dead: list[str] = Field(default_factory=list)
    word_swapped: list[str] = Field(default_factory=list)
    off_by_one: list[str] = Field(default_factory=list)
    watchdog_off: list[str] = Field(default_factory=list)
    unplug: list[Unplugging] = Field(default_factory=list)


def wiring(buses: Mapping[str, Bus], instruments: Mapping[str, Instrument], folder: Path) -> Wiring:
    """`folder` is the config's: description files and wire logs are found from there."""
    models: dict[str, Description] = {}
    for name, instrument in instruments.items():
        with at(f"[instruments.{name}]"):
            if not _NAME.fullmatch(name):
                raise InputError("An instrument's name may have only letters, digits, - and _. Rename it.")
            if name == MANUAL:
                raise InputError(f"The name {MANUAL} is kept for the dials that a person reads. Rename it.")
            if instrument.bus not in buses:
                raise InputError(f"There is no bus '{instrument.bus}'. {suggestion(instrument.bus, buses)}")
            models[name] = _description(instrument, folder)
    lines = {}
    for name, bus in buses.items():
        with at(f"[buses.{name}]"):
            on_bus = {other: models[other] for other, instrument in instruments.items() if instrument.bus == name}
            lines[name] = _bus_setup(name, bus, on_bus, folder)
    setups = {name: _setup(name, given, models[name], lines[given.bus]) for name, given in instruments.items()}
    _refuse_shared_ports(lines)
    for first, second in combinations(setups.values(), 2):
        if first.bus is second.bus:
            _refuse_bad_neighbours(first, second)
    return Wiring(lines, setups, {info.name: info for setup in setups.values() for info in setup.channels.values()})


def _description(instrument: Instrument, folder: Path) -> Description:
    plain = load_description(instrument.model, folder)
    if isinstance(plain, TextModel) and (instrument.order or instrument.modbus or instrument.drive):
        raise InputError(f"{instrument.model} does not speak Modbus. Leave out order, modbus and drive.")
    changes: dict[str, Any] = {"channels": {}}
    for name, channel in instrument.channels.items():
        known = plain.channels.get(name)
        if known is None and plain.channels and not channel.keys() & {"register", "pattern"}:
            raise InputError(f"{instrument.model} has no channel '{name}'. {suggestion(name, plain.channels)}")
        if known and known.unit and isinstance(channel.get("unit"), str):
            with at(f"channels.{name}"):
                conversion(channel["unit"], known.unit)
        changes["channels"][name] = {"enabled": True, **channel}
        if getattr(known, "unit_names", None):
            # Its replies name their unit, and they are believed.
            changes["channels"][name].pop("unit", None)
        if "unit" in channel and "unit_code" not in channel and getattr(known, "unit_code", None):
            changes["channels"][name]["unit_code"] = False
    if dialect := instrument.modbus | ({"order": instrument.order} if instrument.order else {}):
        changes["modbus"] = dialect
    if instrument.drive:
        changes["drive"] = instrument.drive
    model = load_description(instrument.model, folder, changes)
    if not any(channel.enabled for channel in model.channels.values()):
        example = next(iter(model.channels), "inlet")
        body = 'range = ["0 bar", "10 bar"]' if model.channels else 'register = 0, type = "float32", unit = "kPa"'
        raise InputError(f"It has no channel to read. Add one, like channels.{example} = {{ {body} }}.")
    return _with_scales(model) if isinstance(model, ModbusModel) else model


def _with_scales(model: ModbusModel) -> ModbusModel:
    channels = {}
    for name, channel in model.channels.items():
        with at(f"channels.{name}"):
            channels[name] = with_signal_scaled(channel)
    if model.drive and "scale" not in channels["speed"].model_fields_set:
        channels["speed"] = channels["speed"].model_copy(update={"scale": 100 / model.drive.full_speed})
    return model.model_copy(update={"channels": channels})


def _bus_setup(name: str, bus: Bus, models: Mapping[str, Description], folder: Path) -> BusSetup:
    if "://" in bus.port:
        socket_address(bus.port)
    is_tcp = bus.port.startswith("tcp://")
    if is_tcp and (speaker := next((other for other, model in models.items() if model.protocol == "text"), None)):
        raise InputError(f"tcp:// is Modbus TCP, which {speaker} does not speak. Use socket:// for a serial server.")
    settings: dict[str, Any] = {}
    for key in ("baudrate", "bytesize", "parity", "stopbits", "framing"):
        # The generic model has no factory settings, and so takes those of its neighbours.
        factory = {
            other: getattr(model.line, key) for other, model in models.items() if "line" in model.model_fields_set
        }
        if getattr(bus, key) is not None:
            settings[key] = getattr(bus, key)
        elif len(set(factory.values())) > 1 and not is_tcp:
            clash = ", ".join(f"{other} {value}" for other, value in factory.items())
            raise InputError(
                f"Its instruments leave the factory with different {key} settings ({clash}). "
                f"Set them all alike, and state {key} here."
            )
        elif factory:
            settings[key] = next(iter(factory.values()))
    lines = [model.line for model in models.values()]
    return BusSetup(
        name=name,
        port=bus.port,
        timeout_s=bus.timeout or max((line.timeout_s for line in lines), default=0.3),
        pause_s=max((line.pause_s for line in lines), default=0.0) if bus.pause is None else bus.pause,
        echo=bus.echo,
        wire_log=folder / bus.wire_log if bus.wire_log else None,
        **settings,
    )


def _setup(name: str, given: Instrument, model: Description, bus: BusSetup) -> InstrumentSetup:
    address = model.address if given.address is None else given.address
    with at(f"[instruments.{name}]"):
        if isinstance(model, ModbusModel) and (address is None or (address == 0 and not bus.is_modbus_tcp)):
            raise InputError("It needs an address from 1 to 255. Address 0 would reach every instrument at once.")
        if isinstance(model, TextModel) and model.address is None:
            address = None
        period_s(rate := given.rate or model.rate)
    channels = {}
    for short_name, channel in model.channels.items():
        if channel.enabled:
            with at(f"[instruments.{name}] channels.{short_name}"):
                if not _NAME.fullmatch(short_name):
                    raise InputError("A channel's name may have only letters, digits, - and _. Rename it.")
                channels[short_name] = channel_info(name, short_name, channel, rate)
    maker = given.maker or model.maker
    return InstrumentSetup(name, given.model, model, bus, address, channels, maker, given.serial, given.location)


def _refuse_shared_ports(buses: Mapping[str, BusSetup]) -> None:
    for first, second in combinations(buses.values(), 2):
        is_same = os.path.normcase(first.port) == os.path.normcase(second.port)
        if is_same and first.port != "sim" and not first.is_modbus_tcp:
            raise InputError(
                f"[buses.{second.name}]: {second.port} is also the port of {first.name}. "
                "Put the instruments of one port on one bus."
            )


def _refuse_bad_neighbours(first: InstrumentSetup, second: InstrumentSetup) -> None:
    place = f"[instruments.{second.name}]"
    for setup in (first, second):
        model = setup.description
        if isinstance(model, TextModel) and (
            model.streams
            or setup.address in (None, model.text.any_address)
            or first.description.protocol != second.description.protocol
        ):
            raise InputError(
                f"{place}: It shares the bus {first.bus.name} with {first.name}, but {setup.name} needs a line to "
                "itself. Give it a bus of its own."
            )
    if first.address == second.address:
        raise InputError(
            f"{place}: It has address {second.address} on the bus {first.bus.name}, as {first.name} does. "
            "Give each instrument its own address."
        )
