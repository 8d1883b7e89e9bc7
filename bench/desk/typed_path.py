"""A file's name, as a person gives it."""

from pathlib import Path

from analysis.errors import InputError


def typed_path(typed: str) -> Path:
    """Dragging a file onto a terminal pastes its path in quotes."""
    name = typed.strip()
    try:
        return Path(name[1:-1] if name[:1] in ("'", '"') and name[0] == name[-1] else name).expanduser()
    except RuntimeError:
        raise InputError(f"{name} names no user's home folder. Give the full path.") from None
