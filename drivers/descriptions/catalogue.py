"""Find a model's description, built in or the lab's own, and lay the config's changes over it."""

import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from drivers.descriptions.modbus import ModbusModel
from drivers.descriptions.shared import Part
from drivers.descriptions.text import TextModel
from drivers.errors import DriverError
from drivers.saved_text import decode_text, plainly_spaced, toml_mistake

Description = ModbusModel | TextModel
_BUILT_IN = Path(__file__).parents[1] / "models"


def built_in_models() -> list[str]:
    return sorted(path.stem for path in _BUILT_IN.glob("*.toml"))


def load_description(model: str, folder: Path, changes: Mapping[str, Any] | None = None) -> Description:
    """`model` is a built-in name, or a `.toml` file relative to `folder`."""
    written = _overlaid(_read(model, folder, ()), changes or {})
    try:
        if written.get("protocol") == "text":
            return TextModel.model_validate(written)
        return ModbusModel.model_validate(written)
    except ValidationError as error:
        raise DriverError((f"{model}: " if model.lower().endswith(".toml") else "") + _first_mistake(error)) from None


def _read(model: str, folder: Path, within: tuple[Path, ...]) -> dict[str, Any]:
    path = _locate(model, folder)
    if path in within:
        raise DriverError(f"{path} is like itself. Correct its `like`.")
    try:
        written = tomllib.loads(plainly_spaced(decode_text(path.read_bytes())))
    except OSError as error:
        raise DriverError(f"The description {path} could not be read: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        raise DriverError(f"The description {path} is not valid TOML: {toml_mistake(error)}") from None
    if parent := written.pop("like", None):
        return _overlaid(_read(str(parent), path.parent, (*within, path)), written)
    return written


def _locate(model: str, folder: Path) -> Path:
    if model.lower().endswith(".toml"):
        return (folder / model).resolve()
    known = built_in_models()
    if model in known:
        return _BUILT_IN / f"{model}.toml"
    close = get_close_matches(model.lower(), known, n=1)
    cure = f"Did you mean {close[0]}?" if close else f"Name a .toml description, or one of: {', '.join(known)}."
    raise DriverError(f"There is no model '{model}'. {cure}")


def _overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables merge key by key, and `false` in place of a table takes it away."""
    merged = dict(base)
    for key, change in changes.items():
        if isinstance(merged.get(key), dict) and isinstance(change, dict):
            merged[key] = _overlaid(merged[key], change)
        elif isinstance(merged.get(key), dict) and change is False:
            del merged[key]
        else:
            merged[key] = change
    return merged


def _first_mistake(error: ValidationError) -> str:
    # A misspelt key also leaves the right one missing; the misspelling is the cause.
    mistake = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
    place = ".".join(map(str, mistake["loc"]))
    if mistake["type"] == "extra_forbidden":
        close = get_close_matches(str(mistake["loc"][-1]), sorted(_keys(Part)), n=1)
        is_misspelt = close and close[0] != mistake["loc"][-1]
        return f"{place}: there is no such key. " + (f"Did you mean {close[0]}?" if is_misspelt else "Leave it out.")
    if mistake["type"] == "string_type" and {"range", "accuracy", "resolution", "rate"}.intersection(mistake["loc"]):
        return f'{place}: write figures in quotes with their unit, like "10 bar".'
    if mistake["type"] == "missing":
        return f"{place} is missing. Add it, or check the spelling of the name before it."
    message = mistake["msg"].removeprefix("Value error, ").rstrip(".")
    return f"{place}: {message}." if place else f"{message}."


def _keys(part: type[Part]) -> set[str]:
    """Every key of a part and of those derived from it."""
    own = {field.alias or name for name, field in part.model_fields.items()}
    return own.union(*map(_keys, part.__subclasses__()))
