"""The application: its pages, the keys that work everywhere, and the timer that watches the desk."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.dom import DOMNode
from textual.driver import Driver
from textual.message_pump import MessagePump
from textual.screen import Screen

from analysis.errors import InputError
from bench.desk.archive import load_record
from bench.desk.desk import Desk
from bench.desk.errands import Errands
from bench.display.style import Style, printable
from bench.trouble import sentence
from bench.tui.dialogs.confirm import Confirm
from bench.tui.screens.page import Page
from bench.tui.stop_key import STOP_KEYS, stopping_driver
from bench.tui.themes import LIGHT
from bench.tui.warm_up import warm_up
from bench.tui.widgets.top_bar import PLACES

Result = TypeVar("Result")
AnyPage = TypeVar("AnyPage", bound=Page)

_TICK_S, _CATCHING_UP_S = 0.1, 0.001
_BELL_EVERY_TICKS = 300
_LETTERS_READ_PER_S = 15


def _page(name: str) -> Page:
    """A page is imported when it is first opened, which keeps the start quick."""
    page: Page = getattr(import_module(f"bench.tui.screens.{name}"), f"{name.title().replace('_', '')}Page")()
    page.place = name
    return page


class Irribench(App[None]):
    TITLE = "irribench"
    CSS_PATH = Path(__file__).with_name("irribench.tcss")
    MODES: ClassVar[dict[str, str | Callable[[], Screen[Any]]]] = {
        place.mode: partial(_page, place.mode) for place in PLACES
    }
    DEFAULT_MODE = "bench"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(",".join(STOP_KEYS), "stop", "Stop the bench", show=False, priority=True),
        Binding("ctrl+q", "quit", "Quit", show=False, priority=True),
        Binding("f1", "help", "Help"),
        Binding("ctrl+p", "command_palette", "Commands", priority=True),
        *(Binding(place.key, f"go('{place.mode}')", place.title, show=False) for place in PLACES),
    ]

    def __init__(self, desk: Desk, *, warms_up: bool = False) -> None:
        self.desk, self._warms_up = desk, warms_up
        super().__init__()
        self.register_theme(LIGHT)
        self.style = Style("en", desk.config.units)
        self.errands_under_way = 0
        self.animation_level = "none"
        self._errands = Errands()
        self._awaited: object = None
        self._ticks_awaited = 0
        self._asking_to_quit = False

    def get_driver_class(self) -> type[Driver]:
        return stopping_driver(super().get_driver_class(), self.desk.stop)

    def on_mount(self) -> None:
        self._errands.open()
        self.set_interval(_TICK_S, self.tick)
        if self.desk.workplace.offered:
            question = (
                "There is no config.toml in this folder. Try the simulated bench?\n\n"
                "To set up your own, quit and run `irribench init`."
            )
            self.push_screen(Confirm("Welcome", question, "Open the simulated bench", "Quit"), self._offer_answered)
        else:
            # Loading the engine would hold up the first screen.
            self.call_after_refresh(self.desk.open)

    def _offer_answered(self, accepted: bool | None) -> None:
        (self.desk.open if accepted else self.exit)()

    def on_unmount(self) -> None:
        self.desk.end()
        self._errands.close()

    def tick(self) -> None:
        if not self.is_running:
            return
        if self.desk.ending:
            self.exit()
            return
        if self._warms_up and (self.desk.station or self.desk.problem):
            self._warms_up = False
            warm_up(self)
        notices = self.desk.notices
        for notice in dict.fromkeys(notices.popleft() for _ in range(len(notices))):
            self.tell(notice.text, alarm=notice.alarm)
            if notice.alarm:
                self.bell()
        self._ring_for_a_person()
        if attempt := self.desk.running:
            attempt.keep_pace()
        if (page := self.page) and page.is_ready:
            page.tick()

    @property
    def page(self) -> Page | None:
        """The one in front, or behind the open dialog, where it goes on showing the bench."""
        return next((screen for screen in reversed(self.screen_stack) if isinstance(screen, Page)), None)

    @property
    def first_pages(self) -> dict[str, Page]:
        """Those that have been built, by their mode."""
        pages = {}
        for mode in self.MODES:
            with suppress(KeyError):
                if isinstance(page := self.get_screen_stack(mode)[0], Page) and page.is_ready:
                    pages[mode] = page
        return pages

    @property
    def shows_simulated(self) -> bool:
        return page.is_simulated() if (page := self.page) else self.desk.simulated

    def delay_update(self, delay: float = 0.05) -> None:
        """Textual would hold back every turn of a page by half the time that a key has."""

    def update_styles(self, node: DOMNode, animate: bool = True) -> None:
        """A widget is styled as it is mounted. Textual would also style it for each class that it gets before."""
        if node.is_attached:
            super().update_styles(node, animate)

    def _ring_for_a_person(self) -> None:
        """Once for each question and for the end of a run, and again now and then while a question waits."""
        attempt = self.desk.attempt
        awaited = attempt and (attempt if attempt.done else attempt.question)
        if awaited is not self._awaited:
            self._awaited, self._ticks_awaited = awaited, 0
            if attempt and attempt.done and self.current_mode != "running":
                self.tell(f"{attempt.controls.run or 'The test'} has ended. F4 shows how.")
        is_repeated = attempt and attempt.question and attempt.question.kind != "collectors"
        if awaited and (self._ticks_awaited == 0 or (is_repeated and self._ticks_awaited % _BELL_EVERY_TICKS == 0)):
            self.bell()
        self._ticks_awaited += 1

    def tell(self, text: str, *, alarm: bool = False) -> None:
        severity: Any = "error" if alarm else "information"
        shown_s = max(10 if alarm else 4, len(text) / _LETTERS_READ_PER_S)
        self.notify(printable(text), severity=severity, timeout=shown_s, markup=False)

    def errand(
        self,
        owner: MessagePump,
        work: Callable[[], Result],
        then: Callable[[Result], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Do slow work away from the screen. Its result, or its failure, comes back unless `owner` has closed."""

        def deliver(answer: Callable[[], object]) -> None:
            self.errands_under_way -= 1
            if self.is_running:
                owner.call_later(answer)

        def run() -> None:
            try:
                answer = partial(then, work())
            except Exception as error:
                answer = partial(failed or self.complain, error)
            # By now the app may have ended, and its loop with it.
            with suppress(RuntimeError):
                self.call_later(deliver, answer)

        self.errands_under_way += 1
        self._errands.add(run)

    def complain(self, error: Exception) -> None:
        self.tell(sentence(error), alarm=True)

    def resume(self, run: str) -> None:
        load = partial(load_record, self.desk.config, run)
        self.errand(self, load, partial(self.begin, self.desk.stops, self.desk.resume))

    def begin(self, stops: int, start: Callable[[Result], object], test: Result) -> None:
        """Start a test that an errand got ready. `stops` is the desk's count when the person asked for it."""
        try:
            if stops != self.desk.stops:
                raise InputError("The bench was stopped meanwhile, so the test was not started.")
            start(test)
        except InputError as error:
            self.complain(error)
        else:
            self.call_later(self.action_go, "running")

    async def go(self, mode: str) -> Screen[Any]:
        """Open a place at its first page."""
        page = self.first_pages.get(mode)
        if page and not page.is_current and len(self.get_screen_stack(mode)) == 1:
            # It catches up while it is still hidden, so that its first frame is whole and shows no old reading.
            page.catch_up()
            await asyncio.sleep(_CATCHING_UP_S)
            page.forget_terminal()
            await self.switch_mode(mode)
        else:
            with self.batch_update():
                await self.switch_mode(mode)
                while len(self.screen_stack) > 1:
                    await self.pop_screen()
            self.screen.refresh()
        return self.screen

    def go_and(self, mode: str, kind: type[AnyPage], prepare: Callable[[AnyPage], None]) -> None:
        """It happens in the app's own turn, since the page that asks may be closed on the way."""

        async def arrive() -> None:
            if isinstance(page := await self.go(mode), kind):
                page.call_later(prepare, page)

        self.call_later(arrive)

    async def action_go(self, mode: str) -> None:
        await self.go(mode)

    def action_stop(self) -> None:
        self.desk.stop()

    def action_command_palette(self) -> None:
        from bench.tui.palette import open_palette

        open_palette(self)

    def action_help(self) -> None:
        from bench.tui.screens.help import HelpPage

        if not isinstance(self.screen, HelpPage):
            self.push_screen(HelpPage())

    async def action_quit(self) -> None:
        standby = self.desk.standby
        if self.desk.running:
            question = "A test is running. Stop the bench and quit?\n\nIts finished points are kept, to be resumed."
        elif standby and standby.goal:
            question = "The pump is on. Stop it and quit?"
        else:
            self.desk.end()
            self.exit()
            return
        if not self._asking_to_quit:
            self._asking_to_quit = True
            self.push_screen(Confirm("Quit", question, "Stop and quit", "Stay", careful=True), self._quit_answered)

    def _quit_answered(self, agreed: bool | None) -> None:
        self._asking_to_quit = False
        if agreed:
            self.desk.end()
