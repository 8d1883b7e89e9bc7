"""Shows a run on standard error: a bar with the time left in a terminal, and plain lines elsewhere."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

from bench.cli.invocation import tell
from bench.config.file import Config
from bench.display.rounding import clock_time
from bench.display.style import Style, printable
from bench.engine.controls import Controls
from protocols.sections import Value

_REFRESH_S = 0.2


class RunDisplay:
    """It draws from a thread of its own, so a stalled terminal cannot hold up the bench."""

    def __init__(self, config: Config, controls: Controls) -> None:
        self._controls, self._style = controls, Style("en", config.units)
        self._console = Console(stderr=True, highlight=False, soft_wrap=True)
        self._live = Live(console=self._console, auto_refresh=False, transient=True) if sys.stderr.isatty() else None
        self._told = 0
        self._last_line = ""
        self._lock = threading.RLock()

    def say(self, text: str) -> None:
        with self._lock:
            self._tell_warnings()
            self._print(f"\a{printable(text)}" if self._live else printable(text))

    @contextmanager
    def showing(self) -> Iterator[None]:
        ending = threading.Event()

        def keep_drawing() -> None:
            with suppress(OSError):
                while not ending.wait(_REFRESH_S):
                    self._draw()

        thread = threading.Thread(target=keep_drawing, name="progress", daemon=True)
        if self._live:
            self._live.start()
        thread.start()
        try:
            yield
        finally:
            ending.set()
            thread.join()
            with suppress(OSError):
                self._draw()
                if self._live:
                    self._live.stop()

    def _print(self, line: str) -> None:
        if self._live:
            self._console.print(Text(line.lstrip("\a")))
            if line.startswith("\a"):
                self._console.bell()
        else:
            tell(line)

    def _tell_warnings(self) -> None:
        for warning in self._controls.warnings[self._told :]:
            self._told += 1
            self._print(f"Warning: {printable(warning)}")

    def _draw(self) -> None:
        controls, progress = self._controls, self._controls.progress
        with self._lock:
            self._tell_warnings()
            if controls.station is None or not progress.points_planned:
                return
            mark = " SIMULATED" if controls.station.simulated else ""
            heading = f"{controls.run}{mark}  {progress.points_done}/{progress.points_planned} points"
            if self._live and controls.prompt:
                # The bar would overwrite what is being typed.
                self._live.stop()
            elif self._live:
                self._live.start()
                bar = ProgressBar(
                    max(progress.points_planned, 1), progress.points_done, width=min(self._console.width, 72)
                )
                self._live.update(
                    Group(
                        Text(f"{heading}  about {clock_time(controls.seconds_left())} left"), bar, Text(self._doing())
                    ),
                    refresh=True,
                )
            elif heading != self._last_line:
                self._last_line = heading
                self._print(f"{heading}, about {clock_time(controls.seconds_left())} left")

    def _doing(self) -> str:
        station, progress = self._controls.station, self._controls.progress
        parts = [printable(f"{progress.phase} {progress.point if progress.key else ''}")]
        for role in ("pressure", "flow"):
            if station and station.automatic(role):
                value, quality, _ = station.live(channel := station.channel_for(role))
                parts.append(
                    quality if value is None else self._style.cell(Value(value, station.channels[channel].unit))
                )
        return "   ".join(parts)
