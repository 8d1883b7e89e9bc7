"""What must hold on the open bench before the pump may start."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.errors import InputError
from bench.calibrations import in_force
from bench.config.roles import SIDE_ROLES, is_manual
from bench.engine.order import Order
from bench.engine.standing import range_doubt, state_doubt, traceability_doubt
from bench.engine.station import Station
from bench.engine.supervisor import Supervisor
from bench.store.ledger import Ledger
from bench.store.runs import died_on_the_bench
from drivers import DriverError
from drivers.reading import Quality
from protocols.record import Channel

_FIRST_READING_S = 3.0
_LONG_WATCHDOG_S = 30.0


def calibrated_channels(station: Station, ledger: Ledger) -> dict[str, Channel]:
    """Every channel with the calibration that is in force now."""
    standing = in_force(ledger, station.config, station.channels, simulated=station.simulated, now=station.clock.utc())
    return {
        name: replace(channel, calibration=standing.get(name, channel.calibration))
        for name, channel in station.channels.items()
    }


def calibration_warnings(order: Order, channels: dict[str, Channel], *, simulated: bool) -> list[str]:
    """What is wrong with the calibrations that the run relies on. A lab that requires them is refused instead."""
    used = [channels[name] for name in order.channels_used if name not in order.plan.calibrating]
    doubts = {str(doubt): channel for channel in used if (doubt := state_doubt(channel))}
    for goal in order.plan.set_points:
        able = [channels[name] for name in order.roles[goal.role] if name not in order.plan.calibrating]
        if able and all(range_doubt(channel, goal.value) for channel in able):
            doubts[str(range_doubt(able[0], goal.value)).replace(" was ", " would be ")] = able[0]
    told = [f"{doubt} {channel.calibration.details.get('cure', '')}".strip() for doubt, channel in doubts.items()]
    if told and order.config.lab.require_calibration and not order.plan.calibrating:
        raise InputError(f"{told[0]} The config sets require_calibration, so the test is refused.")
    return told + [str(doubt) for channel in used if (doubt := traceability_doubt(channel, simulated=simulated))]


def secure(station: Station, supervisor: Supervisor, roles: Sequence[str]) -> list[str]:
    """Make the bench safe, and refuse actuators that cannot be trusted to stop. Gives any warnings."""
    needed = {name.partition(".")[0] for role in roles for name in station.automatic(role)}
    for state in supervisor.make_safe():
        if not state.confirmed and state.actuator.partition(".")[0] in needed:
            raise DriverError(state.detail)
    drive = supervisor.pump.actuator
    if "pump" in roles and drive and station.config.safety.require_watchdog:
        if drive not in station.config.wiring.instruments:
            raise DriverError(
                f"Nothing would stop the pump if this PC died: {drive} is an analog output, which has no watchdog. "
                "Guard the bench in another way, then set require_watchdog = false under [safety]."
            )
        watchdog = station.hardware.watchdog(drive)
        if not watchdog.armed:
            raise DriverError(
                f"Nothing would stop the pump if this PC died: the watchdog of {drive} is "
                f"{'off' if watchdog.armed is False else 'unknown'}. {watchdog.advice} "
                "To run without it, set require_watchdog = false under [safety]."
            )
        if (watchdog.seconds or 0.0) > _LONG_WATCHDOG_S:
            return [f"If this PC died, the pump would run on for {watchdog.seconds:g} s. Shorten the drive's watchdog."]
    return []


def stop_orphaned_pump(station: Station, ledger: Ledger) -> str | None:
    """Polling would feed the drive's watchdog, and so keep a dead run's pump turning with nothing to guard it."""
    if (run := died_on_the_bench(ledger)) is None:
        return None
    doubts = [state.detail for state in station.hardware.make_safe() if not state.confirmed]
    return f"Run {run} was cut short. " + (" ".join(doubts) or "The bench has been made safe.")


def await_first_readings(station: Station, roles: Sequence[str]) -> None:
    """The run needs these to answer. A balance may be moving, and the weather may be missing."""
    wanted = [name for role in roles if role not in SIDE_ROLES for name in station.roles.get(role, [role])]
    if drive := next(iter(station.automatic("pump")), None):
        wanted += [f"{drive}.running", *station.automatic("pressure")] if "pump" in roles else []
    silent = [name for name in wanted if name in station.config.wiring.channels and not is_manual(name)]
    began_s = station.now()
    while silent := [name for name in silent if not _answers(station, name)]:
        if station.now() - began_s > _FIRST_READING_S + station.patience_s(silent[0]):
            raise DriverError(station.why_silent(silent[0]))
        station.sleep(0.05)


def _answers(station: Station, channel: str) -> bool:
    """A meter is judged once water runs: at rest its pipe may be empty, or its flow so small that it looks garbled."""
    excused = (Quality.GARBLED, Quality.NO_VALUE) if station.channels[channel].unit == "L/h" else (Quality.UNSTABLE,)
    return station.fresh(channel) is not None or station.live(channel)[1] in excused
