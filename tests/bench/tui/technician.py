"""Works the real app by its keys, and reads its screen, as a technician does."""

import asyncio
import time
from contextlib import asynccontextmanager
from functools import wraps
from unittest.mock import Mock

from textual.events import Key
from textual.keys import _character_to_key

from bench.desk.desk import Desk
from bench.desk.workplace import find_workplace
from bench.engine.order import place_order
from bench.store.ledger import Ledger
from bench.store.runs import load_run
from bench.tui.app import Irribench
from bench.tui.widgets.field import Field
from tests.twin import SMALL_BENCH, write_config

PATIENCE_S = 120
_QUIET_TURNS = 10


def driven(test):
    """Lets a test be a coroutine."""

    @wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


class Technician:
    def __init__(self, pilot):
        self.pilot, self.app, self.desk = pilot, pilot.app, pilot.app.desk
        self._notify = self.app.notify = Mock(wraps=self.app.notify)

    @property
    def page(self):
        return self.app.screen

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    @property
    def twin(self):
        return self.desk.station.twin

    def record(self, run="S1"):
        with Ledger(self.desk.config.store_path) as ledger:
            return load_run(ledger, run)

    def strike(self, key):
        """The pilot's own `press` waits for an idle processor, which a running twin never gives it."""
        self.app.post_message(Key(_character_to_key(key), key) if len(key) == 1 else Key(key, None))

    async def press(self, *keys):
        for key in keys:
            self.strike(key)
            await self._heard()

    async def type(self, text):
        """All at once, as from a fast hand. A new line is Enter."""
        for sign in text:
            self.strike("enter" if sign == "\n" else sign)
        await self._heard()

    async def _heard(self):
        """The pilot's own wait stalls for half a minute when a key removes a widget that it was waiting for."""
        quiet_turns = 0
        while quiet_turns < _QUIET_TURNS and self.app.is_running:
            await asyncio.sleep(0)
            focused = self.page.focused or self.page
            is_busy = any(node.message_queue_size for node in focused.ancestors_with_self)
            quiet_turns = 0 if is_busy else quiet_turns + 1

    async def submit(self, **values):
        """Fill in the open dialog, and see it close."""
        await self.until(lambda: self.page.is_modal)
        dialog = self.page
        await self.fill(**values)
        await self.press("f9")
        await self.until(lambda: not dialog.is_attached)

    async def until(self, condition):
        deadline, rest_s = time.monotonic() + PATIENCE_S, 0.02
        while not condition():
            assert self.app.is_running, "The app has ended."
            assert time.monotonic() < deadline, f"It never happened. The screen shows:\n{self.screen}"
            await asyncio.sleep(rest_s := min(1.5 * rest_s, 0.4))

    def shows(self, text):
        return text in self.screen

    async def sees(self, *texts):
        await self.until(lambda: all(map(self.screen.__contains__, texts)))

    async def hears(self, text):
        await self.until(lambda: any(text in call.args[0] for call in self._notify.call_args_list))

    async def fill(self, **values):
        for name, value in values.items():
            await self.until(lambda name=name: any(field.name == name for field in self.page.query(Field)))
            field = next(field for field in self.page.query(Field) if field.name == name)
            await self.until(lambda field=field: field.take_focus() or field.has_focus_within)
            if field.parameter.kind in ("choice", "flag"):
                while field.value != value:
                    await self.press("right")
            else:
                await self.press("end", "ctrl+u")
                await self.until(lambda field=field: not field.value)
                await self.type(value)
                await self.until(lambda field=field, value=value: field.value == value)

    async def choose_protocol(self, name):
        await self.press("f3")
        await self.until(lambda: getattr(self.page, "form", None) and not self.app.errands_under_way)
        await self.press("escape")
        choices = self.page.query_one("#protocols")
        choices.highlighted = choices.get_option_index(f"protocol {name}")
        await self.until(lambda: self.page.form and self.page.found.script.name == name and self.page.form.is_mounted)

    async def start(self, protocol, **values):
        await self.choose_protocol(protocol)
        await self.fill(**values)
        await self.press("f9")
        await self.until(lambda: self.app.current_mode == "running" and self.desk.attempt)

    async def watch(self, protocol, **settings):
        """Start a test without its form."""
        self.desk.start(place_order(self.desk.config, protocol, settings, on_twin=True))
        await self.press("f4")

    async def asked(self, text):
        await self.sees("NEEDS YOU", text)
        await self.until(lambda: self.page.question.prompt is self.desk.attempt.question is not None)

    async def confirm(self, text):
        await self.asked(text)
        await self.press("enter")

    async def pump_turns(self):
        await self.until(lambda: self.desk.station and self.twin.hydraulics.level > 0)

    async def write_draft(self, run="S1"):
        await self.until(lambda: self.page.check_action("preview", ()))
        await self.press("d")
        await self.sees("Preview the report")
        await self.submit()
        await self.hears("The draft is")
        return self.desk.config.folder / "reports" / f"{run}-draft.pdf"


@asynccontextmanager
async def at_the_bench(folder, config="", *, base=SMALL_BENCH, speed=None, size=(80, 24)):
    write_config(folder, config, base)
    async with working(Desk(find_workplace(folder / "config.toml", simulated=False), speed), size) as technician:
        await technician.until(lambda: technician.desk.standby)
        yield technician


@asynccontextmanager
async def working(desk, size=(80, 24)):
    with desk:
        app = Irribench(desk)
        app.theme = "textual-dark"  # Whatever TEXTUAL_THEME says.
        async with app.run_test(size=size) as pilot:
            yield Technician(pilot)


def text_of(pdf):
    from pypdf import PdfReader

    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())
