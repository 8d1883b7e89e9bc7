"""A run's records as a customer gets them: without the lab's ports, hosts and folders, which no result needs."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath
from typing import Any

from bench.store.ledger import Record

_FOLDERS = re.compile(r"(?<![^\s'\"(])(?:[A-Za-z]:)?[\\/]+(?:[^\\/\s][^\\/\n,;:]*(?<! )[\\/]+)+")


def redacted(records: Sequence[Record]) -> list[Record]:
    """Files keep their names, and a fault names the bus in place of its port. What people wrote is left alone."""
    buses = {port: name for record in records if record.kind == "setup" for port, name in _buses(record.body).items()}
    return [record._replace(body=_body(record, buses)) for record in records]


def _buses(setup: Mapping[str, Any]) -> dict[str, str]:
    config = tomllib.loads(setup["config"]["text"])
    return {bus["port"]: name for name, bus in config.get("buses", {}).items() if bus.get("port", "sim") != "sim"}


def _body(record: Record, buses: Mapping[str, str]) -> dict[str, Any]:
    body = dict(record.body)
    if record.kind == "setup":
        del body["config"]
        body["settings"] = [_setting(one, body["parameters"].get(one["name"])) for one in body["settings"]]
        body["channels"] = {name: _channel(channel) for name, channel in body["channels"].items()}
    elif record.kind == "status" and body.get("reason"):
        body["reason"] = _sentence(body["reason"], buses)
    elif record.kind == "event" and body["kind"] != "note":
        body["text"] = _sentence(body["text"], buses)
    return body


def _setting(setting: dict[str, Any], value: object) -> dict[str, Any]:
    is_file = isinstance(value, list) and any(isinstance(row, dict) for row in value)
    return setting | {"typed": PureWindowsPath(setting["typed"]).name} if is_file else setting


def _channel(channel: dict[str, Any]) -> dict[str, Any]:
    is_file = channel["model"].lower().endswith(".toml")
    return channel | {"model": PureWindowsPath(channel["model"]).stem} if is_file else channel


def _sentence(words: str | dict[str, str], buses: Mapping[str, str]) -> object:
    if isinstance(words, dict):
        return {language: _sentence(text, buses) for language, text in words.items()}
    for port in sorted(buses, key=len, reverse=True):
        words = f"buses.{buses[port]}".join(re.split(rf"(?<!\w){re.escape(port)}(?!\w)", words))
    return _FOLDERS.sub("", words)
