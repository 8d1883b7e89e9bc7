"""A channel's unit, rate, range and accuracy, from the text of its description into base units."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from analysis.errors import InputError
from analysis.quantities import parse_quantity, split_quantity
from analysis.units import conversion, find_unit, symbols_like
from drivers.descriptions.modbus import ModbusChannel
from drivers.descriptions.shared import Channel
from drivers.errors import DriverError
from drivers.wiring import ChannelInfo

_OF_FULL_SCALE = re.compile(r"%\s*(?:of\s*)?(?:f\.?s\.?|span|full scale)\s*$", re.IGNORECASE)
_SLOWEST_HZ = 1 / 3600


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place in the config before whatever is wrong there."""
    try:
        yield
    except (InputError, DriverError) as error:
        raise InputError(f"{place}: {error}") from None


def period_s(rate: str) -> float:
    if rate.strip().lower() == "max":
        return 0.0
    hertz = parse_quantity(rate, "Hz")
    if hertz < _SLOWEST_HZ:
        raise InputError(f'The rate \'{rate}\' is too low. Write it like "5 Hz", or "max".')
    return 1 / hertz


def with_signal_scaled(channel: ModbusChannel) -> ModbusChannel:
    """A 4–20 mA input or output, with the scale that takes the ends of its `signal` to the ends of its `range`."""
    if not (channel.signal and channel.range):
        return channel
    unit = split_quantity(channel.range[1])[1]
    if find_unit(unit) is None:
        raise InputError(f"The range ends in '{channel.range[1]}', which has no known unit. Write it like \"10 bar\".")
    low, high = (parse_quantity(end, unit) for end in channel.range)
    scale = (high - low) / (channel.signal[1] - channel.signal[0])
    return channel.model_copy(
        update={"unit": unit, "scale": scale, "offset": low - scale * channel.signal[0] + channel.offset}
    )


def channel_info(instrument: str, name: str, channel: Channel, rate: str) -> ChannelInfo:
    full_name, period = f"{instrument}.{name}", period_s(channel.rate or rate)
    if isinstance(channel, ModbusChannel) and channel.is_state:
        return ChannelInfo(full_name, instrument, "state", "", period, to_base={"": (1.0, 0.0)})
    if not channel.unit:
        raise InputError('It has no unit. Add one, like unit = "kPa".')
    if (own := find_unit(channel.unit)) is None:
        raise InputError(f"'{channel.unit}' is not a unit that irribench knows. Write it like kPa, bar, L/h or °C.")
    base = symbols_like(own.symbol)[0]
    lowest, highest = (parse_quantity(end, base) for end in channel.range) if channel.range else (None, None)
    if lowest is not None and highest is not None and lowest >= highest:
        raise InputError('The range must run from low to high, like ["0 bar", "10 bar"].')
    accuracy, accuracy_pct = accuracy_parts(
        channel.accuracy, base, None if lowest is None or highest is None else highest - lowest
    )
    return ChannelInfo(
        name=full_name,
        instrument=instrument,
        quantity=own.dimension,
        unit=base,
        period_s=period,
        resolution=_resolution(channel, base),
        accuracy=accuracy,
        accuracy_pct=accuracy_pct,
        lowest=lowest,
        highest=highest,
        to_base={unit: conversion(unit, base) for unit in channel.units()},
    )


def size(text: str, base: str) -> float:
    """A difference, to which a temperature scale's offset does not apply."""
    number, unit = split_quantity(text)
    if not unit or number < 0:
        raise InputError(f"'{text}' must be a positive number with its unit, like \"0.1 {base}\".")
    return number * conversion(unit, base)[0]


def accuracy_parts(text: str | None, base: str, span: float | None) -> tuple[float | None, float | None]:
    """In the base unit and in percent of the reading. Parts add up: "0.5 % + 2 L/h", "0.1 % FS"."""
    fixed, of_reading = [], []
    for part in re.sub(r"^\s*(±|\+/?-)", "", text).split("+") if text else ():
        if _OF_FULL_SCALE.search(part):
            if span is None:
                raise InputError(
                    f"The accuracy '{text}' is a share of a range, and there is none. Add a range, or use {base}."
                )
            fixed.append(size(_OF_FULL_SCALE.sub("%", part), "%") * span / 100)
        elif part.strip().endswith("%") and base != "%":
            of_reading.append(size(part, "%"))
        else:
            fixed.append(size(part, base))
    return sum(fixed) if fixed else None, sum(of_reading) if of_reading else None


def _resolution(channel: Channel, base: str) -> float | None:
    if channel.resolution:
        return size(channel.resolution, base)
    if isinstance(channel, ModbusChannel) and not (
        channel.is_float or channel.fraction or channel.decimals or channel.unit_code
    ):
        return abs(channel.scale) * conversion(channel.unit, base)[0]
    return None
