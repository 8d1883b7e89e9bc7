"""The `analyze` and `design` tools. Each module holds one `TOOL`: `design_lateral.py` is `design lateral`.

A module's docstring is its tool's summary. The command line and the terminal UI both build their options and forms
from the tool's parameters.
"""

import ast
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from bench.tools.inputs import Inputs
    from protocols.parameters import Parameters
    from protocols.record import Results
    from protocols.sections import Section

Family = Literal["analyze", "design"]


@dataclass(frozen=True)
class Tool:
    """`compute` takes the inputs and the parsed parameters. Its `warnings`, if any, are a list of sentences.

    `run_parameters` names the parameters that accept a stored run, with the evaluations whose runs fit.
    """

    summary: str
    parameters: "type[Parameters]"
    compute: "Callable[[Inputs, Any], Results]"
    sections: "Callable[[Results], list[Section]]"
    file: Literal["required", "optional", "none"] = "none"
    run_parameters: tuple[tuple[str, tuple[str, ...]], ...] = ()


def tool_names(family: Family) -> list[str]:
    modules = (module.name.partition("_") for module in iter_modules(__path__))
    return [name.replace("_", "-") for prefix, _, name in modules if prefix == family]


def tool_summary(family: Family, name: str) -> str:
    """Read from the source, since importing every tool for a list of them takes a second."""
    source = Path(__file__).with_name(f"{_module_name(family, name)}.py").read_text(encoding="utf-8")
    return ast.get_docstring(ast.parse(source)) or ""


def _module_name(family: Family, name: str) -> str:
    return f"{family}_{name.replace('-', '_')}"


def find_tool(family: Family, name: str) -> Tool:
    tool: Tool = import_module(f"{__name__}.{_module_name(family, name)}").TOOL
    return tool
