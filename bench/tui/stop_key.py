"""The stop key, caught where keys are read, so that it works even while the screen is busy or frozen."""

from collections.abc import Callable

from textual.driver import Driver
from textual.events import Key
from textual.message import Message

STOP_KEYS = ("f12", "ctrl+c")


def stopping_driver(base: type[Driver], stop: Callable[[], None]) -> type[Driver]:
    def process_message(driver: Driver, message: Message) -> None:
        if isinstance(message, Key) and message.key in STOP_KEYS:
            stop()
        base.process_message(driver, message)

    return type(base.__name__, (base,), {"process_message": process_message})
