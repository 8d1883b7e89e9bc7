"""The dialogs that work the pump, the valves and the zeros by hand."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from analysis.errors import InputError
from analysis.quantities import parse_quantity, split_quantity
from bench.desk.readouts import relays_of
from bench.engine.steps import SetPoint
from bench.tui.dialogs.ask import Ask
from bench.tui.dialogs.confirm import Confirm
from bench.tui.dialogs.pick import Pick
from protocols.parameters import REQUIRED, ParameterError, text

if TYPE_CHECKING:
    from bench.desk.standby import Standby
    from bench.tui.app import Irribench

Opener = Callable[["Irribench"], None]


def ask_for_pump(app: Irribench) -> None:
    unit = app.desk.config.units["kPa"]

    def hold(typed: dict[str, str]) -> None:
        try:
            if split_quantity(typed["goal"])[0] == 0:
                app.desk.at_hand().stop()
            else:
                app.desk.at_hand().hold(_set_point(typed["goal"], unit))
        except InputError as error:
            raise ParameterError("goal", getattr(error, "reason", str(error))) from None

    field = text(REQUIRED, f"Pressure to hold ({unit})", help="Or a flow with its unit. 0 stops the pump.")
    lead = "The pump starts at once, inside the interlocks. F12 stops it."
    app.push_screen(Ask("Pump", {"goal": field}, "Run the pump", hold, lead=lead, quick=True))


def _set_point(typed: str, pressure_unit: str) -> SetPoint:
    if split_quantity(typed)[0] < 0:
        raise InputError("It cannot be below zero.")
    if split_quantity(typed)[1]:
        with suppress(InputError):
            return SetPoint("flow", parse_quantity(typed, "L/h"))
    return SetPoint("pressure", parse_quantity(typed, "kPa", assume=pressure_unit))


def pick_valve(app: Irribench) -> None:
    config, station = app.desk.config, app.desk.station
    if station is None or not (relays := relays_of(config)):
        raise InputError("This bench has no valve that irribench drives.")
    is_off = [station.live(relay)[0] == 0 for relay in relays]
    names = [relay + " (diverter)" * (relay in config.roles.get("diverter", ())) for relay in relays]
    options = [f"Turn {'ON ' if off else 'off'} {name}" for name, off in zip(names, is_off, strict=True)]

    def chosen(index: int | None) -> None:
        if index is not None:
            _request(app, lambda standby: standby.switch(relays[index], is_off[index]))

    app.push_screen(Pick("Valves", options), chosen)


def pick_zero(app: Irribench) -> None:
    verbs = {"pressure": "Zero", "mass": "Tare"}
    channels = app.desk.config.wiring.channels.values()
    instruments = list({info.instrument: verbs[info.quantity] for info in channels if info.quantity in verbs}.items())
    if not instruments:
        raise InputError("This bench has no gauge or balance to zero.")

    def chosen(index: int | None) -> None:
        if index is None:
            return
        name, verb = instruments[index]

        def confirmed(agreed: bool | None) -> None:
            if agreed:
                _request(app, lambda standby: standby.zero(name))

        ready = "Open it to the air first" if verb == "Zero" else "Put the empty vessel on it first"
        app.push_screen(Confirm(verb, f"What {name} reads now becomes its zero. {ready}.", f"{verb} {name}"), confirmed)

    app.push_screen(Pick("Zero or tare", [f"{verb} {name}" for name, verb in instruments]), chosen)


def confirm_rearm(app: Irribench) -> None:
    def confirmed(agreed: bool | None) -> None:
        if agreed:
            _request(app, lambda standby: standby.rearm())

    question = f"{app.desk.at_hand().trip}\n\nIs the cause mended? The pump stays off until you start it."
    app.push_screen(Confirm("Reset the trip", question, "Reset", careful=True), confirmed)


def _request(app: Irribench, request: Callable[[Standby], None]) -> None:
    try:
        request(app.desk.at_hand())
    except InputError as error:
        app.complain(error)
