"""The Running page alone, which closes by itself."""

from bench.tui.app import Irribench

_LINGER_S = 2.5


class Demo(Irribench):
    DEFAULT_MODE = "running"
    _is_closing_soon = False

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "go"

    def tick(self) -> None:
        super().tick()
        if not self.desk.running and not self._is_closing_soon:
            self._is_closing_soon = True
            self.set_timer(_LINGER_S, self.exit)
