"""The last line of every screen: the keys that apply now."""

from textual.binding import Binding
from textual.content import Content

from bench.tui.widgets.link_bar import Link, LinkBar, width_of

_EVERYWHERE = ("help", "command_palette")


class KeyBar(LinkBar):
    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh(), immediate=True)

    def links(self) -> tuple[list[Link], list[Link]]:
        """The screen's own keys come first, and those that work everywhere take what room is left."""
        shown: dict[str, Binding] = {}
        for active in self.screen.active_bindings.values():
            if active.binding.show:
                shown.setdefault(active.binding.action, active.binding)
        general = [self._link(shown.pop(action)) for action in _EVERYWHERE if action in shown]
        own = [self._link(binding) for binding in shown.values()]
        while general and width_of([*own, *general]) > self.size.width:
            general.pop()
        return own, general

    def _link(self, binding: Binding) -> Link:
        key = self.app.get_key_display(binding).title()
        return Link(Content.assemble(" ", (key, "bold $text-accent"), f" {binding.description} "), binding.key)

    def follow_link(self, order: str) -> None:
        self.app.simulate_key(order)
