"""Finds protocols: built in, in the bench's folder, in an installed package, or at a path."""

import inspect
import re
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

from analysis.errors import InputError, suggestion
from drivers.saved_text import decode_text, plainly_spaced
from protocols import scripts
from protocols.script import Script

ENTRY_POINT_GROUP = "irribench.protocols"
LAB_MODULE_PREFIX = "irribench_script_"
_DECLARATION = re.compile(r"^@(\w+\.)?protocol\b", re.MULTILINE)


@dataclass(frozen=True)
class FoundScript:
    """`origin` finds it again, for a resume: a name, or a file's path."""

    script: Script
    text: str
    origin: str


def find_script(name: str, folder: Path) -> FoundScript:
    if name.lower().endswith(".py"):
        return _from_file(next((path for path in (Path(name), folder / name) if path.exists()), Path(name)))
    if name in (loaders := _named_loaders()):
        return loaders[name]()
    found, problems = all_scripts(folder)
    for each in found:
        if each.script.name == name:
            return each
    known = suggestion(name, [each.script.name for each in found])
    raise InputError(" ".join([f"There is no protocol '{name}'. {known}", *problems]))


def all_scripts(folder: Path) -> tuple[list[FoundScript], list[str]]:
    """The protocols that load, and a sentence for each that does not."""
    paths = [path for place in (folder, folder / "scripts") for path in sorted(place.glob("*.[pP][yY]"))]
    own = [partial(_from_file, path) for path in paths if _declares_a_protocol(path)]
    found: dict[str, FoundScript] = {}
    problems = []
    loaders: list[Callable[[], FoundScript]] = [*_named_loaders().values(), *own]
    for load in loaders:
        try:
            each = load()
        except InputError as error:
            problems.append(str(error))
            continue
        if found.setdefault(each.script.name, each) is not each:
            problems.append(f"{each.origin}: the name {each.script.name} is taken. Give its @protocol another.")
    return list(found.values()), problems


def _declares_a_protocol(path: Path) -> bool:
    """Importing runs a file, so no other is touched. One that cannot be read is tried, for the sake of the message."""
    try:
        return path.is_file() and bool(_DECLARATION.search(decode_text(path.read_bytes())))
    except OSError:
        return True


def _named_loaders() -> dict[str, Callable[[], FoundScript]]:
    installed = {point.name: partial(_from_entry_point, point) for point in entry_points(group=ENTRY_POINT_GROUP)}
    names = [module.name.replace("_", "-") for module in iter_modules(scripts.__path__)]
    return {**installed, **{name: partial(_built_in, name) for name in names}}


def _built_in(name: str) -> FoundScript:
    module = import_module(f"{scripts.__name__}.{name.replace('-', '_')}")
    return FoundScript(_script_in(module, name), inspect.getsource(module), name)


def _from_entry_point(point: EntryPoint) -> FoundScript:
    try:
        loaded, module = point.load(), import_module(point.module)
        text = inspect.getsource(module)
    except Exception as error:
        raise InputError(
            f"The installed protocol {point.name} does not load: {error}. Reinstall its package."
        ) from error
    return FoundScript(loaded if isinstance(loaded, Script) else _script_in(module, point.name), text, point.name)


def _from_file(path: Path) -> FoundScript:
    if not path.is_file():
        raise InputError(f"There is no script at {path}. Check the path.")
    path = path.resolve()
    module = sys.modules[f"{LAB_MODULE_PREFIX}{path.stem}"] = ModuleType(f"{LAB_MODULE_PREFIX}{path.stem}")
    module.__file__ = str(path)
    try:
        # The text that runs is the very text that the run keeps.
        text = plainly_spaced(decode_text(path.read_bytes()))
        exec(compile(text, str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(script_failure(error, str(path))) from error
    return FoundScript(_script_in(module, path.name), text, str(path))


def _script_in(module: ModuleType, where: str) -> Script:
    declared = [each for each in vars(module).values() if isinstance(each, Script)]
    own = [each for each in declared if each.procedure.__module__ == module.__name__]
    if len(own) != 1:
        raise InputError(f"{where} must hold one function marked @protocol(...); it has {len(own)}.")
    return own[0]


def script_failure(error: BaseException, file: str) -> str:
    """An error in a script as one sentence, with its line."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    line, cause = lines[-1] if lines else None, str(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        line, cause = error.lineno, error.msg
    return f"{Path(file).name}{f', line {line}' if line else ''}: {type(error).__name__}: {cause}"
