"""The run's dataclasses to and from the JSON that records hold."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

from protocols.record import Amendment, Calibration, Channel, Event, Measurement, Point, Setting
from protocols.wording import Text, words_from_json, words_to_json

_Thing = TypeVar("_Thing")


def to_json(thing: Any) -> Any:
    if isinstance(thing, Text):
        return words_to_json(thing)
    if is_dataclass(thing):
        return {field.name: to_json(getattr(thing, field.name)) for field in fields(thing)}
    if isinstance(thing, dict):
        return {name: to_json(value) for name, value in thing.items()}
    if isinstance(thing, list | tuple):
        return [to_json(item) for item in thing]
    return thing


def _built(kind: Callable[..., _Thing], body: dict[str, Any], **decoded: Any) -> _Thing:
    return kind(**body | decoded)


def point_from_json(body: dict[str, Any]) -> Point:
    values = {name: Measurement(**value) for name, value in body["values"].items()}
    return _built(Point, body, key=tuple(body["key"]), values=values, gaps=[tuple(gap) for gap in body["gaps"]])


def event_from_json(body: dict[str, Any]) -> Event:
    key = None if body["key"] is None else tuple(body["key"])
    return _built(Event, body, text=words_from_json(body["text"]), key=key)


def amendment_from_json(body: dict[str, Any]) -> Amendment:
    return _built(Amendment, body, key=tuple(body["key"]))


def channel_from_json(body: dict[str, Any]) -> Channel:
    return _built(Channel, body, calibration=Calibration(**body["calibration"]))


def setting_from_json(body: dict[str, Any]) -> Setting:
    return _built(Setting, body, label=words_from_json(body["label"]))
