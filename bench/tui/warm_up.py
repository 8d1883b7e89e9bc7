"""Gets ready, once the first screen is up, all that a key would otherwise have to wait for during a run."""

import gc
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from bench.tui.quick_screen import build_ahead
from bench.tui.widgets.top_bar import PLACES

if TYPE_CHECKING:
    from bench.tui.app import Irribench

_PAGES = {f"bench.tui.screens.{place.mode}": place.mode for place in PLACES}
_FOR_RESULTS = ("scipy.special", "analysis.uncertainty", "protocols.evaluations.nozzle")
_MODULES = (*_PAGES, "bench.tui.palette", "bench.tui.screens.help", *_FOR_RESULTS)


def warm_up(app: "Irribench", modules: Sequence[str] = _MODULES) -> None:
    """One module is loaded at a time, so that an errand of the technician's never waits for them all."""
    # What is loaded and built here lasts as long as the program, and need never be swept for garbage again.
    gc.freeze()
    if not modules:
        for page in app.first_pages.values():
            page.call_later(page.draw_ahead)
        return

    async def loaded(_: object) -> None:
        if mode := _PAGES.get(modules[0]):
            await build_ahead(app, mode)
        warm_up(app, modules[1:])

    app.errand(app, partial(import_module, modules[0]), loaded)
