"""Every channel in the form that a run keeps: the instruments', and a dial for each role that a person can play."""

from collections.abc import Mapping

from analysis.errors import InputError, suggestion
from bench.config.channel_figures import accuracy_parts, at, size
from bench.config.roles import ROLE_UNITS, manual_channel
from bench.config.sections import Dial
from drivers.wiring import Wiring
from protocols.record import Channel


def describe_channels(wiring: Wiring, dials: Mapping[str, Dial]) -> dict[str, Channel]:
    for role in dials.keys() - ROLE_UNITS.keys():
        raise InputError(f"manual.{role}: there is no such role. {suggestion(role, ROLE_UNITS)}")
    channels = [_dial_channel(role, dials.get(role, Dial())) for role in ROLE_UNITS]
    for info in wiring.channels.values():
        instrument = wiring.instruments[info.instrument]
        channels.append(
            Channel(
                name=info.name,
                unit=info.unit,
                model=instrument.model,
                maker=instrument.maker,
                serial=instrument.serial or "",
                resolution=info.resolution,
                accuracy=info.accuracy,
                accuracy_pct=info.accuracy_pct,
                lowest=info.lowest,
                highest=info.highest,
            )
        )
    return {channel.name: channel for channel in channels}


def _dial_channel(role: str, dial: Dial) -> Channel:
    unit = ROLE_UNITS[role]
    with at(f"manual.{role}.resolution"):
        resolution = size(dial.resolution, unit) if dial.resolution else None
    with at(f"manual.{role}.accuracy"):
        accuracy, accuracy_pct = accuracy_parts(dial.accuracy, unit, None)
    return Channel(
        name=manual_channel(role),
        unit=unit,
        model=dial.model,
        maker=dial.maker,
        serial=dial.serial,
        resolution=resolution,
        accuracy=accuracy,
        accuracy_pct=accuracy_pct,
    )
