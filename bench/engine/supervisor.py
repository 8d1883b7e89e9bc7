"""The task that keeps the bench safe: it checks the interlocks, runs the pump and proves that the engine is alive."""

from collections.abc import Iterator
from contextlib import contextmanager

from bench.engine.controls import Controls, Halt, Trip
from bench.engine.interlocks import Interlocks
from bench.engine.pump import Pump
from bench.engine.station import Station
from drivers.hardware import SafeState
from protocols.wording import Text

_TICK_S = 0.1
_BROKEN = Text("The engine failed: {error}", "O motor de execução falhou: {error}")


class Supervisor:
    """After a `trip` or a halt, the pump gets no level until `rearm`."""

    def __init__(self, station: Station, controls: Controls) -> None:
        self.pump = Pump(station)
        self.interlocks = Interlocks(station, self.pump)
        self.trip: Trip | None = None
        self._station, self._controls = station, controls
        self._secured = False
        self._ending = False

    @contextmanager
    def watching(self) -> Iterator[None]:
        ended = self._station.clock.spawn("supervisor", self._watch)
        try:
            yield
        finally:
            self._ending = True
            ended.wait(10)

    def make_safe(self) -> list[SafeState]:
        self._let_go()
        return self._station.hardware.make_safe()

    def _let_go(self) -> None:
        self.pump.release()
        self.interlocks.filling = False

    def rearm(self) -> None:
        self.trip, self._secured = None, False

    def _watch(self) -> None:
        station = self._station
        try:
            while not self._ending:
                self._tick()
                station.sleep(_TICK_S)
        except Exception as error:
            self._controls.stop(_BROKEN.format(error=repr(error)), "failed")
            self.make_safe()

    def _tick(self) -> None:
        hardware = self._station.hardware
        hardware.heartbeat()
        if hardware.failure is not None:
            self._controls.stop(_BROKEN.format(error=repr(hardware.failure)), "failed")
        # The interlocks are checked even while a trip stands, or their timers would be stale at the restart.
        if (found := self.interlocks.check()) and not self.trip:
            self.trip = found
        if self.stopped_by() is None:
            self._secured = False
            self.pump.tick()
        elif not self._secured:
            self._secured = True
            self._let_go()
            # Waiting here for a silent drive would let the heartbeat lapse, and its stop would not be repeated.
            hardware.order_safe()

    def stopped_by(self) -> Halt | None:
        return self._controls.halt or self.trip
