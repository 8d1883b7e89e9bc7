"""`[roles]`: which instrument, or person, plays each part that a script can ask for."""

from collections.abc import Mapping

from analysis.errors import InputError, suggestion
from drivers.wiring import Wiring

MANUAL = "manual"
ROLE_UNITS = {
    "pressure": "kPa",
    "check_pressure": "kPa",
    "outlet_pressure": "kPa",
    "differential_pressure": "kPa",
    "reference_pressure": "kPa",
    "gauges": "kPa",
    "flow": "L/h",
    "flow_total": "L",
    "balance": "g",
    "water_temperature": "°C",
    "air_temperature": "°C",
    "wind": "m/s",
    "wind_direction": "°",
    "humidity": "%",
}
ACTUATOR_ROLES = ("pump", "diverter")
# A run goes on without these, and records that it did.
SIDE_ROLES = ("check_pressure", "water_temperature", "air_temperature", "wind", "wind_direction", "humidity")
_LIST_ROLES = ("flow", "gauges")


def manual_channel(role: str) -> str:
    return f"{MANUAL}.{role}"


def is_manual(channel: str) -> bool:
    return channel.startswith(f"{MANUAL}.")


def resolve_roles(given: Mapping[str, str | list[str]], wiring: Wiring) -> dict[str, list[str]]:
    """Each role's channels in full, or for a drive its name."""
    resolved = {}
    for role, names in given.items():
        try:
            if role not in ROLE_UNITS and role not in ACTUATOR_ROLES:
                raise InputError(f"There is no such role. {suggestion(role, [*ROLE_UNITS, *ACTUATOR_ROLES])}")
            listed = [names] if isinstance(names, str) else names
            if not listed or (len(listed) > 1 and role not in _LIST_ROLES):
                raise InputError(f'Name one instrument, or "{MANUAL}".')
            resolved[role] = [_resolve(role, name, wiring) for name in listed]
            if role == "flow" and len(listed) > 1:
                _check_ranges(resolved[role], wiring)
        except InputError as error:
            raise InputError(f"roles.{role}: {error}") from None
    return resolved


def _resolve(role: str, name: str, wiring: Wiring) -> str:
    if name == MANUAL:
        return manual_channel(role)
    fitting = _fitting(role, wiring)
    if name in fitting:
        return name
    on_instrument = [channel for channel in fitting if channel.startswith(f"{name}.")]
    if len(on_instrument) == 1:
        return on_instrument[0]
    raise InputError(f"'{name}' cannot play this role. {suggestion(name, [*(on_instrument or fitting), MANUAL])}")


def _fitting(role: str, wiring: Wiring) -> list[str]:
    def outputs(kind: str) -> list[str]:
        return [name for name, info in wiring.channels.items() if wiring.instruments[info.instrument].kind == kind]

    if role == "pump":
        return [name for name, info in wiring.instruments.items() if info.kind == "drive"] + outputs("analog-output")
    if role == "diverter":
        return outputs("relay")
    return [
        name
        for name, info in wiring.channels.items()
        if info.unit == ROLE_UNITS[role] and not name.endswith(".live_mass")
    ]


def _check_ranges(meters: list[str], wiring: Wiring) -> None:
    for meter in meters:
        if is_manual(meter) or wiring.channels[meter].highest is None:
            raise InputError(f"Meters in a list are chosen by range, and {meter} has none. Give its channel a range.")
