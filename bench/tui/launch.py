"""Opens the terminal UI, and sees to it that the bench is safe however that ends."""

from __future__ import annotations

import gc
import os
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import InputError

if TYPE_CHECKING:
    from bench.desk.desk import Desk
    from bench.engine.order import Order
    from bench.engine.run import Outcome
    from bench.engine.station import Simulation
    from bench.tui.app import Irribench

# Python's usual 5 ms would let a busy screen hold up a port's worker at every byte that it waits for.
_THREAD_SWITCH_S = 0.0005
# A dialog is thousands of objects. At Python's usual (700, 10, 10), opening a few sets off a sweep of them all.
_SWEEPS = (5000, 3, 50)
_LOOK_S, _CLOSING_S = 0.2, 3.0


def has_terminal() -> bool:
    # Textual draws on standard error.
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def launch(config_path: Path | None, *, simulated: bool) -> None:
    if not has_terminal():
        raise InputError("The terminal UI needs a terminal; without one, use a command from `irribench --help`.")
    # Until `attend` tunes it, the collector would only sweep the modules that are loading, over and over.
    gc.disable()
    from bench.desk.desk import Desk
    from bench.desk.workplace import find_workplace
    from bench.tui.app import Irribench

    desk = Desk(find_workplace(config_path, simulated=simulated))
    app = Irribench(desk, warms_up=True)
    gc.freeze()
    attend(app)
    if last_words := _last_words(desk):
        print(last_words, file=sys.stderr)
    if app.return_code:
        raise SystemExit(app.return_code)


def watch_demo(order: Order, simulation: Simulation) -> Outcome:
    """Show one run on the twin, worked by the simulated operator, until it ends."""
    from bench.desk.desk import Desk
    from bench.desk.workplace import Workplace
    from bench.tui.demo import Demo

    desk = Desk(Workplace(order.config, on_twin=True), simulation.speed)
    attempt = desk.start(order, simulation.seed)
    attempt.unattended = True
    attend(Demo(desk))
    if attempt.outcome is None:
        raise InputError(attempt.problem or "The demo was closed before its run began.")
    return attempt.outcome


def attend(app: Irribench) -> None:
    """Run the app in the main thread. When this returns or raises, the desk has made the bench safe and has ended."""
    from bench.engine.signals import stopping_on_signals

    closed = threading.Event()
    tune_interpreter()
    with stopping_on_signals(app.desk.end), app.desk:
        threading.Thread(target=_watch_terminal, args=[app.desk, closed], name="terminal", daemon=True).start()
        try:
            app.run()
        finally:
            closed.set()


def tune_interpreter() -> None:
    sys.setswitchinterval(_THREAD_SWITCH_S)
    gc.set_threshold(*_SWEEPS)
    gc.enable()


def _watch_terminal(desk: Desk, closed: threading.Event) -> None:
    """A terminal can vanish without a signal, and an app that writes to a dead one never comes back."""
    while not desk.ending and not closed.wait(_LOOK_S):
        if not os.isatty(0):
            desk.end("The terminal was closed.")
    desk.join()
    if not closed.wait(_CLOSING_S):
        os._exit(1)


def _last_words(desk: Desk) -> str:
    """What must not vanish with the screen."""
    from bench.display.style import printable

    words = [notice.text for notice in desk.notices if notice.alarm]
    if (attempt := desk.attempt) and (outcome := attempt.outcome) and outcome.record.status != "completed":
        record = outcome.record
        words.append(f"Run {record.run} is {record.status}, and can be resumed. {attempt.safe_state}")
    return printable("\n".join(words))
