"""The bench between runs: live readings, and manual control inside the same interlocks as a run."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Self

from analysis.errors import InputError
from bench.config.file import Config
from bench.desk.notice import Notice
from bench.engine.controls import Controls
from bench.engine.order import check_set_point
from bench.engine.preflight import await_first_readings, calibrated_channels, secure
from bench.engine.run import supervised
from bench.engine.station import Simulation, Station
from bench.engine.steps import SetPoint
from bench.engine.supervisor import Supervisor
from bench.store.ledger import Ledger
from drivers import DriverError

_TICK_S = 0.05


class Standby:
    """Any thread may make a request; the desk's thread carries it out, and answers in `notices`.

    `doubt` stands for as long as an actuator could not be confirmed safe.
    """

    _station: Station
    _supervisor: Supervisor

    def __init__(self, config: Config, notices: deque[Notice]) -> None:
        self.controls = Controls()
        self.doubt = ""
        self._config, self._notices = config, notices
        self._requests: deque[Callable[[], None]] = deque()
        self._trip_secured = False
        self._switched: dict[str, bool] = {}

    @contextmanager
    def opened(self, simulation: Simulation | None) -> Iterator[Self]:
        with supervised(self._config, self.controls, simulation) as (self._station, self._supervisor):
            try:
                self._calibrate()
                yield self
            finally:
                was_moving = self.goal is not None
                self._make_safe()
                if was_moving and self.doubt:
                    self._notices.append(Notice(self.doubt, alarm=True))

    def serve(self, until: Callable[[], bool]) -> None:
        while not until():
            if halt := self.controls.halt:
                if halt.status == "failed":
                    raise DriverError(str(halt.reason))
                self._finish_stop()
            elif self.trip and not self._trip_secured:
                self._trip_secured = True
                self._make_safe()
                self._notices.append(Notice(self.trip, alarm=True))
            elif self._requests:
                self._serve_request()
            else:
                self._station.sleep(_TICK_S)

    @property
    def goal(self) -> SetPoint | None:
        return self._supervisor.pump.goal

    @property
    def level(self) -> float:
        return self._supervisor.pump.level

    @property
    def trip(self) -> str:
        return str(trip.reason) if (trip := self._supervisor.trip) else ""

    def stop(self) -> None:
        """The supervisor acts on it even while a request is being carried out."""
        self._requests.clear()
        self.controls.stop()

    def hold(self, goal: SetPoint) -> None:
        if not self._station.automatic("pump"):
            raise InputError("irribench does not drive this bench's pump. Work it by hand.")
        if not self._station.automatic("pressure") or not self._station.automatic(goal.role):
            raise InputError(f"The pump needs instruments for pressure and {goal.role} to be run from here.")
        check_set_point(self._config, goal)
        self._request_motion(partial(self._hold, goal))

    def switch(self, relay: str, on: bool) -> None:
        self._request_motion(partial(self._switch, relay, on))

    def zero(self, instrument: str) -> None:
        self._requests.append(partial(self._zero, instrument))

    def rearm(self) -> None:
        self._requests.append(self._rearm)

    def recalibrate(self) -> None:
        """Take up what is new in the calibration log."""
        self._requests.append(self._calibrate)

    def _request_motion(self, request: Callable[[], None]) -> None:
        if self.trip:
            raise InputError(f"{self.trip} Reset the trip first.")
        self._requests.append(request)

    def _serve_request(self) -> None:
        try:
            request = self._requests.popleft()
        except IndexError:
            return  # A stop has just emptied the queue.
        try:
            request()
        except (InputError, DriverError) as error:
            self._notices.append(Notice(str(error), alarm=True))

    def _hold(self, goal: SetPoint) -> None:
        station, pump = self._station, self._supervisor.pump
        if pump.goal and pump.goal.role != goal.role:
            pump.stop()
        if pump.goal is None:
            # Securing the bench shuts every valve, and those that a person has opened must stay so.
            opened = [relay for relay, on in self._switched.items() if on]
            secure(station, self._supervisor, ["pump"])
            await_first_readings(station, ["pump", goal.role])
            for relay in opened:
                self._switch(relay, on=True)
        if self._supervisor.stopped_by() is None:
            pump.regulate(goal)

    def _switch(self, relay: str, on: bool) -> None:
        if self._supervisor.stopped_by() is not None:
            return
        self._station.hardware.switch(relay, on)
        self._switched[relay] = on
        if relay in self._station.automatic("diverter"):
            self._supervisor.interlocks.filling, self._supervisor.interlocks.collected_l = on, 0.0

    def _zero(self, instrument: str) -> None:
        # A gauge zeroed under pressure would blind the over-pressure trip.
        if self.goal:
            raise InputError("Stop the pump before you zero an instrument.")
        self._station.hardware.zero(instrument)
        self._notices.append(Notice(f"{instrument} was set to zero."))

    def _calibrate(self) -> None:
        with Ledger(self._config.store_path) as ledger:
            self._station.calibrate(calibrated_channels(self._station, ledger))

    def _rearm(self) -> None:
        self._make_safe()
        self._supervisor.rearm()
        self._trip_secured = False

    def _finish_stop(self) -> None:
        self._make_safe()
        self.controls.halt = None
        if not self.trip:
            self._supervisor.rearm()
        if self.doubt:
            self._notices.append(Notice(self.doubt, alarm=True))
        elif self._station.automatic("pump"):
            self._notices.append(Notice("The bench is stopped, and this was read back."))
        else:
            self._notices.append(Notice("irribench does not drive this pump. Stop it by hand.", alarm=True))

    def _make_safe(self) -> None:
        self._switched.clear()
        self.doubt = " ".join(state.detail for state in self._supervisor.make_safe() if not state.confirmed)
