"""Roles that a person plays by reading a dial."""

import math
from collections.abc import Callable

from analysis.units import convert
from bench.config.file import Config
from bench.config.roles import ROLE_UNITS, SIDE_ROLES, manual_channel
from bench.engine.context import Context
from bench.engine.interlocks import over_pressure
from bench.engine.prompts import Prompt
from protocols.wording import Text

_NEVER_NEGATIVE = ("flow", "wind", "humidity")
_READ = Text("Read the {what}.", "Leia: {what}.")
_READ_FLOW = Text(
    "Read the flow, or time a vessel and type it like 10 L in 42.3 s.",
    "Leia a vazão, ou cronometre um recipiente e digite como 10 L in 42,3 s.",
)


def in_lab_units(config: Config, value: float, unit: str) -> Text:
    shown = config.units.get(unit, unit)
    rounded = float(f"{convert(value, unit, shown):.4g}")
    return Text("{value:g} {unit}", "{value:g} {unit}").format(value=rounded, unit=shown)


def read_dial(
    context: Context,
    role: str,
    *,
    may_be_missing: bool | None = None,
    until_s: float = math.inf,
    meanwhile: Callable[[], None] | None = None,
) -> float | None:
    """The reading as typed, in the role's unit. None if it is missing, or was not given by `until_s`."""
    unit, hands = ROLE_UNITS[role], context.station.hands
    prompt = Prompt(
        "number",
        _READ_FLOW if role == "flow" else _READ.format(what=role.replace("_", " ")),
        unit,
        at_least=0.0 if role in _NEVER_NEGATIVE else None,
        may_be_missing=role in SIDE_ROLES if may_be_missing is None else may_be_missing,
        suggested={"": hands.read_dial(manual_channel(role), unit)} if hands else {},
    )
    answer = context.ask(prompt, until_s=until_s, meanwhile=meanwhile)
    value = answer.value if answer else None
    is_guarded = role == "pressure" and value is not None and context.supervisor.pump.goal
    if is_guarded and (trip := over_pressure("the dial", value or 0.0, context.station.config.safety.max_pressure)):
        raise trip
    return value
