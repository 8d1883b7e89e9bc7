"""The thread that owns the bench. A front leaves requests here and reads plain data; it never touches a port.

The engine is imported where it is first needed, so that the first screen does not wait for it.
"""

from __future__ import annotations

import threading
import time
from collections import deque
from functools import partial
from typing import TYPE_CHECKING, Self

from analysis.errors import InputError
from bench.desk.attempt import Attempt
from bench.desk.notice import Notice
from bench.desk.workplace import Workplace
from bench.trouble import sentence
from protocols.record import RunRecord, Status

if TYPE_CHECKING:
    from bench.desk.standby import Standby
    from bench.engine.order import Order
    from bench.engine.station import Station

USUAL_SPEED = 20.0
_RETRY_S, _LOOK_S = 5.0, 0.05


class Desk:
    """Between runs it keeps a `standby` station open. `attempt` is the present run, or the last one.

    `problem` says why the bench is not connected. `speed` is the twin's, with None for as fast as it can.
    `stops` counts the stops, so that a front can tell whether one has overtaken a start that it was still preparing.
    """

    def __init__(self, workplace: Workplace, speed: float | None = USUAL_SPEED) -> None:
        self.workplace, self.config, self.speed = workplace, workplace.config, speed
        self.standby: Standby | None = None
        self.attempt: Attempt | None = None
        self.problem = workplace.problem
        self.notices: deque[Notice] = deque(maxlen=20)
        self.ending = False
        self.stops = 0
        # A daemon cannot outlive the program and go on feeding a drive's watchdog.
        self._thread = threading.Thread(target=self._work, name="desk", daemon=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.end()
        self.join()

    def open(self) -> None:
        if not self.workplace.problem:
            self._thread.start()

    def join(self) -> None:
        """Wait until the bench is safe and its ports are closed."""
        if self._thread.is_alive():
            self._thread.join()

    @property
    def running(self) -> Attempt | None:
        return attempt if (attempt := self.attempt) and not attempt.done else None

    @property
    def station(self) -> Station | None:
        """The open station, whose readings are live."""
        if attempt := self.running:
            return None if attempt.controls.progress.phase == "ended" else attempt.controls.station
        return standby.controls.station if (standby := self.standby) else None

    @property
    def simulated(self) -> bool:
        return self.workplace.simulated or bool((attempt := self.running) and attempt.on_twin)

    def at_hand(self) -> Standby:
        """The bench, for manual control."""
        if self.running:
            raise InputError("A test is running, and it has the bench. Stop it, or wait for its end.")
        if (standby := self.standby) is None or standby.controls.station is None:
            raise InputError(self.problem or "The bench is still being connected. Try again in a moment.")
        return standby

    def start(self, order: Order, seed: int | None = None) -> Attempt:
        from bench.engine.run import start_run
        from bench.engine.station import Simulation

        on_twin = self.workplace.on_twin
        simulation = Simulation(self.config.sim.seed if seed is None else seed, self.speed) if on_twin else None
        launch = partial(start_run, order, simulation=simulation)
        return self._begin(Attempt(self.config, str(order.found.script.title), order.job, launch, on_twin=on_twin))

    def resume(self, record: RunRecord) -> Attempt:
        from bench.engine.resume import resume_run

        on_twin = record.seed is not None
        if self.workplace.on_twin and not on_twin:
            raise InputError(f"Run {record.run} needs the real bench. Start irribench without --sim to resume it.")
        launch = partial(resume_run, self.config, record.run, speed=self.speed)
        return self._begin(Attempt(self.config, str(record.title), record.job, launch, on_twin=on_twin))

    def _begin(self, attempt: Attempt) -> Attempt:
        self.workplace.sound_config()
        if self.running:
            raise InputError("A test is running already. Stop it, or wait for its end.")
        attempt.speed, self.attempt = self.speed, attempt
        return attempt

    def stop(self, reason: str | None = None, status: Status = "aborted") -> None:
        """Make the bench safe. It only sets fields, so any thread or signal handler may call it."""
        self.stops += 1
        attempt, standby = self.running, self.standby
        if attempt:
            attempt.controls.stop(reason, status)
        if standby:
            standby.stop()
        if not attempt and not standby and not self.ending:
            self.notices.append(Notice("The bench is not connected. Use its own stop button.", alarm=True))

    def end(self, reason: str = "The program was closed.", status: Status = "interrupted") -> None:
        """Stop, and close the bench for good. It does not wait."""
        self.ending = True
        self.stop(reason, status)

    def _work(self) -> None:
        while not self.ending:
            if attempt := self.running:
                attempt.perform()
            else:
                self._stand_by()

    def _is_wanted_elsewhere(self) -> bool:
        return self.ending or self.running is not None

    def _stand_by(self) -> None:
        from bench.desk.standby import Standby
        from bench.engine.station import Simulation

        simulation = Simulation(self.config.sim.seed, 1.0) if self.workplace.on_twin else None
        try:
            with Standby(self.config, self.notices).opened(simulation) as standby:
                self.standby, self.problem = standby, ""
                try:
                    standby.serve(until=self._is_wanted_elsewhere)
                finally:
                    self.standby = None
        except Exception as error:
            self.problem = sentence(error)
            self._await_retry()

    def _await_retry(self) -> None:
        """A port that is missing may be plugged in at any moment."""
        for _ in range(round(_RETRY_S / _LOOK_S)):
            if self._is_wanted_elsewhere():
                return
            time.sleep(_LOOK_S)
