"""The one task that touches a port. Stops go first, then everything else by when it is due."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from drivers.actuation import Actuation, Rank, Ticket
from drivers.clock import Clock, Flag
from drivers.descriptions.modbus import ModbusModel
from drivers.errors import DriverError
from drivers.heartbeat import Heartbeat
from drivers.instrument import Instrument
from drivers.line import Interrupted, Line, NoAnswer
from drivers.modbus.instrument import ModbusInstrument
from drivers.modbus.link import ModbusBus
from drivers.ports import OpenPort, PortLost
from drivers.reading import Quality, Reading
from drivers.text.instrument import PolledInstrument, StreamingInstrument, TextBus
from drivers.wiring import InstrumentSetup

_REOPEN_PERIOD_S = 0.5
_LONGEST_NAP_S = 0.5
_MOST_INTERRUPTIONS = 3
# Simulated time could otherwise stop a rounding error short of what is due, for ever.
_PAST_ROUNDING_S = 1e-9


def build_instruments(setups: Sequence[InstrumentSetup], line: Line) -> list[Instrument]:
    """The wiring has seen to it that one line carries one protocol."""
    modbus: ModbusBus | None = None
    text: TextBus | None = None
    instruments: list[Instrument] = []
    for setup in setups:
        model = setup.description
        if isinstance(model, ModbusModel):
            instruments.append(ModbusInstrument(setup, model, modbus := modbus or ModbusBus(line)))
        else:
            kind = StreamingInstrument if model.streams else PolledInstrument
            instruments.append(kind(setup, model, text := text or TextBus(line)))
    return instruments


class Worker:
    """Other tasks only queue commands and jobs, and read `lost` and `failure`; all else is changed here alone."""

    def __init__(
        self,
        setups: Sequence[InstrumentSetup],
        clock: Clock,
        on_reading: Callable[[Reading], None],
        open_port: OpenPort,
        heartbeat: Heartbeat,
    ) -> None:
        self.line = Line(setups[0].bus, clock)
        self.line.must_give_way = self._must_give_way
        self.instruments = build_instruments(setups, self.line)
        self.actuation = Actuation(self.instruments, clock)
        self.serials: dict[Instrument, str] = {}
        self.lost: str | None = None
        self.failure: Exception | None = None
        self._clock = clock
        self._on_reading = on_reading
        self._open_port = open_port
        self._heartbeat = heartbeat
        self._commands: deque[tuple[bool, Callable[[], None]]] = deque()
        self._jobs: deque[tuple[Callable[[], Any], Ticket]] = deque()
        self._wake = clock.flag()
        self._rank = Rank.ROUTINE
        self._unverified: set[Instrument] = set()
        self._reopen_s = 0.0
        self._is_polling = False
        self._is_muted = False
        self._is_closing = False

    def begin(self) -> Flag:
        self.line.port = self._open_port(self.line.bus)
        return self._clock.spawn(f"bus {self.line.bus.name}", self._run)

    def start_polling(self) -> None:
        self._is_polling = True
        self._wake.set()

    def finish(self) -> None:
        self._is_closing = True
        self._wake.set()

    def command(self, apply: Callable[[], None], *, urgent: bool) -> None:
        """Change what the actuators are to do. `apply` does not touch the port."""
        self._commands.append((urgent, apply))
        self._wake.set()

    def submit(self, job: Callable[[], Any]) -> Ticket:
        """Use the port between polls. A job that a command interrupts is run again, a few times."""
        ticket = Ticket(self._clock.flag())
        self._jobs.append((job, ticket))
        self._wake.set()
        return ticket

    def _run(self) -> None:
        try:
            while not self._is_closing:
                try:
                    self._guarded_turn()
                except Exception as error:
                    # Whatever went wrong, this task stays, since no other can stop the pump.
                    if self.failure is None and self._heartbeat.has_begun:
                        self.actuation.stop_all()
                    self.failure = self.failure or error
                    self._clock.sleep_until(self._clock.now() + 0.02)
        finally:
            self.line.close()
            self._turn_away("The port has been closed.")

    def _guarded_turn(self) -> None:
        try:
            if self.line.port is None:
                self._while_lost()
            else:
                self._turn()
        except Interrupted:
            pass
        except PortLost as error:
            self.line.close()
            self.lost = f"{self.line.bus.port} was lost ({error}). Check the adapter and its cable."
            self._reopen_s = self._clock.now() + _REOPEN_PERIOD_S
            self._turn_away(self.lost)
            self._report_lost()

    def _turn(self) -> None:
        self._wake.clear()
        while self._commands:
            self._commands.popleft()[1]()
        now = self._clock.now()
        self._mind_heartbeat(now)
        if self.lost and not self.actuation.is_urgent:
            self.lost = None
        task = self.actuation.next_task(now)
        instrument = self._next_instrument()
        self._rank = Rank.ROUTINE
        if task and task.due_s <= now:
            self._rank = task.rank
            self.actuation.step(task)
        elif self._jobs:
            self._do_job()
        elif instrument and instrument.due_s <= now:
            self._poll(instrument)
        else:
            due = [now + _LONGEST_NAP_S, *(work.due_s for work in (task, instrument) if work)]
            if not self._is_muted:
                due.append(self._heartbeat.expires_s)
            if not self._is_closing:
                self._wake.wait(min(due) - now + _PAST_ROUNDING_S)

    def _mind_heartbeat(self, now: float) -> None:
        is_overdue = now >= self._heartbeat.expires_s
        if is_overdue and not self._is_muted and self.actuation.actuators:
            self._heartbeat.lapsed = True
            self.actuation.stop_all()
        self._is_muted = is_overdue
        if is_overdue or self.failure:
            self.actuation.abandon("The run is no longer alive.", above=Rank.URGENT)
        elif self._heartbeat.has_begun:
            self.actuation.keep_fed()

    def _next_instrument(self) -> Instrument | None:
        if not self._is_polling or self.failure:
            return None
        soonest = None
        for instrument in self.instruments:
            # Any frame would feed a drive's watchdog, which is now the only guard.
            is_off_limits = self._is_muted and instrument.setup.kind == "drive"
            if not is_off_limits and (soonest is None or instrument.due_s < soonest.due_s):
                soonest = instrument
        return soonest

    def _must_give_way(self) -> bool:
        now = self._clock.now()
        return (
            self._is_closing
            or any(urgent for urgent, _ in tuple(self._commands))
            or (now >= self._heartbeat.expires_s and not self._is_muted)
            or self.actuation.outranks(self._rank, now)
        )

    def _poll(self, instrument: Instrument) -> None:
        if instrument in self._unverified and (failure := self._verify(instrument)):
            instrument.due_s = self._clock.now() + 0.2
            readings = instrument.unanswered(failure)
        else:
            readings = instrument.poll()
        for reading in readings:
            self._on_reading(reading)

    def _do_job(self) -> None:
        job, ticket = self._jobs[0]
        try:
            ticket.resolve(job())
        except Interrupted:
            ticket.interruptions += 1
            if ticket.interruptions > _MOST_INTERRUPTIONS:
                ticket.resolve(trouble="It did not answer.")
        except PortLost:
            raise
        except NoAnswer:
            ticket.resolve(trouble="It did not answer.")
        except DriverError as error:
            ticket.resolve(trouble=str(error))
        except Exception as error:
            ticket.resolve(trouble=f"The driver failed: {error!r}.")
            raise
        finally:
            if ticket.done.is_set():
                self._jobs.popleft()

    def _while_lost(self) -> None:
        self._wake.clear()
        self._turn_away(self.lost or "")
        if (left_s := self._reopen_s - self._clock.now()) > 0:
            self._wake.wait(left_s + _PAST_ROUNDING_S)
            return
        self._reopen_s = self._clock.now() + _REOPEN_PERIOD_S
        try:
            self.line.port = self._open_port(self.line.bus)
        except DriverError:
            self._report_lost()
            return
        self._unverified = set(self.serials)
        self._rank = Rank.ROUTINE
        try:
            for instrument in self.instruments:
                instrument.restart()
            for instrument in self.serials:
                with suppress(Interrupted):
                    self._verify(instrument)
        finally:
            if self._heartbeat.has_begun:
                self.actuation.stop_all()

    def _verify(self, instrument: Instrument) -> NoAnswer | None:
        """After replugging, the same port name may lead to another line, where nothing must be written."""
        try:
            serial = instrument.read_serial()
        except Interrupted:
            raise
        except NoAnswer as failure:
            return failure
        if serial != self.serials[instrument]:
            raise PortLost(f"{instrument.setup.name} now has the serial {serial}, not {self.serials[instrument]}")
        self._unverified.discard(instrument)
        return None

    def _turn_away(self, trouble: str) -> None:
        while self._commands:
            self._commands.popleft()[1]()
        self.actuation.abandon(trouble)
        while self._jobs:
            self._jobs.popleft()[1].resolve(trouble=trouble)

    def _report_lost(self) -> None:
        if self._is_polling and not self.failure:
            for instrument in self.instruments:
                for reading in instrument.without_value(Quality.DISCONNECTED, self.lost or ""):
                    self._on_reading(reading)
