"""The bench's instruments and actuators, as the engine sees them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from drivers.actuation import CONFIRM_WITHIN_S, Ticket
from drivers.clock import Clock, Flag
from drivers.errors import DriverError
from drivers.heartbeat import Heartbeat
from drivers.instrument import Identity, Instrument
from drivers.modbus.drive import Drive, Watchdog
from drivers.modbus.outputs import Switched
from drivers.ports import OpenPort, RealPorts
from drivers.reading import Reading
from drivers.wire_log import WireLog
from drivers.wiring import Wiring
from drivers.worker import Worker

Result = TypeVar("Result")

_COMMAND_LIMIT_S = CONFIRM_WITHIN_S + 1.5
_JOB_LIMIT_S = 600.0
_CLOSING_LIMIT_S = 3.0


@dataclass(frozen=True)
class SafeState:
    actuator: str
    confirmed: bool
    detail: str


class Hardware:
    """One worker a port. Any task may call any method; `on_reading` is called from the workers, and must not wait."""

    def __init__(
        self,
        wiring: Wiring,
        clock: Clock,
        on_reading: Callable[[Reading], None],
        *,
        open_port: OpenPort | None = None,
        wire_log: Path | None = None,
    ) -> None:
        self.wiring = wiring
        self._clock = clock
        self._wire_log = wire_log
        self._heartbeat = Heartbeat(clock)
        opener = open_port or RealPorts()
        self._workers = {
            bus: Worker(setups, clock, on_reading, opener, self._heartbeat)
            for bus in wiring.buses
            if (setups := wiring.on_bus(bus))
        }
        self._places = {
            instrument.setup.name: (worker, instrument)
            for worker in self._workers.values()
            for instrument in worker.instruments
        }
        self._logs: dict[Path, WireLog] = {}
        self._ended: list[Flag] = []
        self._has_moved = False

    def open(self) -> None:
        """Open every port, or none. Nothing is sent yet."""
        try:
            for worker in self._workers.values():
                if path := self._wire_log or worker.line.bus.wire_log:
                    self._logs[path] = worker.line.log = self._logs.get(path) or WireLog(path, self._clock)
                self._ended.append(worker.begin())
        except DriverError:
            self.close()
            raise

    def identify(self) -> dict[str, Identity]:
        tickets = {name: worker.submit(instrument.identify) for name, (worker, instrument) in self._places.items()}
        identities = {}
        for name, ticket in tickets.items():
            worker, instrument = self._places[name]
            trouble = self._trouble(ticket, _JOB_LIMIT_S)
            identity: Identity = Identity(problem=f"{instrument.setup}: {trouble}") if trouble else ticket.result
            if identity.serial:
                worker.serials = {**worker.serials, instrument: identity.serial}
                if (stated := instrument.setup.serial) and stated.lstrip("0") != identity.serial.lstrip("0"):
                    warning = f"{instrument.setup} has the serial {identity.serial}, but the config says {stated}."
                    identity = replace(identity, warnings=(*identity.warnings, warning))
            identities[name] = identity
        return identities

    def start(self) -> None:
        """Begin polling, which only reads."""
        for worker in self._workers.values():
            worker.start_polling()

    def close(self) -> None:
        """Whatever was set in motion from here, and not made safe since, is made safe first."""
        if self._has_moved:
            self.make_safe()
        for worker in self._workers.values():
            worker.finish()
        while self._ended:
            self._ended.pop().wait(_CLOSING_LIMIT_S)
        for log in self._logs.values():
            log.close()

    def heartbeat(self) -> None:
        """Once begun, 1.5 s without one stops every actuator, and leaves the drives to their own watchdogs."""
        self._heartbeat.beat()

    @property
    def lapsed(self) -> bool:
        """The heartbeat failed and the actuators were stopped. They take no command until `make_safe` is called."""
        return self._heartbeat.lapsed

    @property
    def failure(self) -> Exception | None:
        """What a worker, or `on_reading`, raised unexpectedly. That worker now serves only stops."""
        return next((worker.failure for worker in self._workers.values() if worker.failure), None)

    def lost_buses(self) -> list[str]:
        return [name for name, worker in self._workers.items() if worker.lost]

    def set_level(self, actuator: str, level: float) -> None:
        """Start a drive or move an analog output, from 0 to 1. It never waits, and the latest level wins."""
        worker = self._worker_of(actuator, "analog-output" if "." in actuator else "drive")
        if not math.isfinite(level):
            raise DriverError(f"{actuator} cannot be set to {level}.")

        def apply() -> None:
            if not (self.lapsed or worker.lost or worker.failure):
                worker.actuation.set_level(actuator, min(max(level, 0.0), 1.0))

        self._has_moved = True
        worker.command(apply, urgent=False)

    def switch(self, channel: str, on: bool) -> Switched:
        """Move a relay, and read it back."""
        worker, ticket = self._worker_of(channel, "relay"), Ticket(self._clock.flag())

        def apply() -> None:
            if self.lapsed or worker.lost:
                ticket.resolve(trouble=worker.lost or "The bench was made safe.")
            else:
                worker.actuation.switch(channel, on, ticket)

        self._has_moved = True
        worker.command(apply, urgent=True)
        if trouble := self._trouble(ticket, _COMMAND_LIMIT_S):
            raise DriverError(f"{channel} was not switched {'on' if on else 'off'}. {trouble}")
        switched: Switched = ticket.result
        return switched

    def stop(self, actuator: str) -> None:
        """Bring one actuator to its safe state. A drive that is ramping down counts as stopped."""
        self._worker_of(actuator, "drive", "relay", "analog-output")
        state = self._confirm(actuator, self._order_stop(actuator), _COMMAND_LIMIT_S)
        if not state.confirmed:
            raise DriverError(state.detail)

    def order_safe(self) -> dict[str, Ticket]:
        """Stop every actuator at once, ahead of all polling. It never waits; each stop is repeated until it is seen."""
        actuators = [setup for setup in self.wiring.instruments.values() if setup.kind != "sensor"]
        actuators.sort(key=lambda setup: setup.kind != "drive")
        return {setup.name: self._order_stop(setup.name) for setup in actuators}

    def make_safe(self) -> list[SafeState]:
        """Order the safe state, and read each actuator back. It takes at most 4.5 s."""
        deadline_s = self._clock.now() + _COMMAND_LIMIT_S
        self._has_moved = False
        tickets = self.order_safe()
        states = [self._confirm(name, ticket, deadline_s - self._clock.now()) for name, ticket in tickets.items()]
        self._heartbeat.lapsed = self._clock.now() >= self._heartbeat.expires_s
        return states

    def watchdog(self, drive: str) -> Watchdog:
        """Read how the drive's own watchdog is set. It is never written."""
        worker = self._worker_of(drive, "drive")
        actuator = worker.actuation.actuators[drive]
        assert isinstance(actuator, Drive)
        return self.use(drive, lambda _: actuator.watchdog())

    def zero(self, instrument: str) -> None:
        """Make the present reading of a gauge or a balance zero, where its model has a command for that."""
        self.use(instrument, lambda found: found.zero())

    def use(self, instrument: str, job: Callable[[Instrument], Result]) -> Result:
        """Run `job` in the instrument's worker, between polls."""
        if instrument not in self._places:
            raise DriverError(f"There is no instrument '{instrument}'. The config has: {', '.join(self._places)}.")
        worker, found = self._places[instrument]
        ticket = worker.submit(partial(job, found))
        if trouble := self._trouble(ticket, _JOB_LIMIT_S):
            raise DriverError(trouble if trouble.startswith(str(found.setup)) else f"{found.setup}: {trouble}")
        result: Result = ticket.result
        return result

    def _worker_of(self, target: str, *kinds: str) -> Worker:
        name, dot, _ = target.partition(".")
        setup = self.wiring.instruments.get(name)
        if (
            setup is None
            or setup.kind not in kinds
            or (dot and (setup.kind == "drive" or target not in self.wiring.channels))
        ):
            raise DriverError(f"'{target}' is not a {' or '.join(kinds)} of this bench. Check the roles in the config.")
        if kinds == ("relay",) and not dot:
            raise DriverError(f"'{target}' is a whole board. Name one relay, like {name}.{next(iter(setup.channels))}.")
        return self._places[name][0]

    def _order_stop(self, target: str) -> Ticket:
        worker, ticket = self._places[target.partition(".")[0]][0], Ticket(self._clock.flag())
        worker.command(lambda: worker.actuation.stop(target, ticket), urgent=True)
        return ticket

    def _confirm(self, target: str, ticket: Ticket, limit_s: float) -> SafeState:
        setup = self.wiring.instruments[target.partition(".")[0]]
        if trouble := self._trouble(ticket, limit_s):
            return SafeState(target, False, f"{setup} is not confirmed safe. {trouble} Stop it by hand.")
        return SafeState(target, True, "stopped or ramping down" if setup.kind == "drive" else "in its safe state")

    def _trouble(self, ticket: Ticket, limit_s: float) -> str | None:
        if not self._ended and not ticket.done.is_set():
            return "Its port is not open."
        return ticket.trouble if ticket.done.wait(max(limit_s, 0.0)) else "Its port is not responding."
