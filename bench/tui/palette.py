"""Any command, found by its name."""

from typing import TYPE_CHECKING

from bench.tui.dialogs.pick import Pick
from bench.tui.screens.page import Page
from bench.tui.widgets.top_bar import PLACES

if TYPE_CHECKING:
    from bench.tui.app import Irribench

_EVERYWHERE = [
    ("Change to the light or the dark theme", "", "app.toggle_dark"),
    ("Help", "F1", "app.help"),
    ("Stop the bench", "F12", "app.stop"),
    ("Quit", "^Q", "app.quit"),
]


def open_palette(app: "Irribench") -> None:
    """It is a dialog like the others, since Textual's own palette hides the top bar."""
    if not isinstance(page := app.screen, Page):
        return
    own = [(one.tooltip or one.description, app.get_key_display(one).title(), one.action) for one in page.commands()]
    places = [(f"Go to {place.title}", place.key.upper(), f"app.go('{place.mode}')") for place in PLACES]
    commands = [*own, *(places if app.check_action("go", ()) else ()), *_EVERYWHERE]

    def chosen(index: int | None) -> None:
        if index is not None:
            app.call_later(app.run_action, commands[index][2], page)

    app.push_screen(Pick("Commands", [f"{key:>6}  {title}" for title, key, _ in commands]), chosen)
