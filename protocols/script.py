"""What makes a function a protocol."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, get_type_hints

from analysis.errors import InputError
from protocols.parameters import Parameters
from protocols.rig import Rig
from protocols.standards import Standard
from protocols.wording import Words

Procedure = Callable[[Rig, Any], None]


@dataclass(frozen=True)
class Script:
    name: str
    title: Words
    summary: str
    parameters: type[Parameters]
    procedure: Procedure
    standards: Sequence[type[Standard]]
    evaluation: str


def protocol(
    name: str, title: Words, *, standards: Sequence[type[Standard]] = (), evaluation: str = "general"
) -> Callable[[Procedure], Script]:
    """Declare `def run(rig: Rig, test: SomeParameters)` a protocol. Its docstring describes it to the technician.

    `evaluation` names the module of `protocols.evaluations` that turns its points into results.
    """

    def declare(procedure: Procedure) -> Script:
        hints = get_type_hints(procedure).values()
        declared = [hint for hint in hints if isinstance(hint, type) and issubclass(hint, Parameters)]
        if len(declared) != 1:
            raise InputError(f"Protocol {name} must name its parameters' class: def run(rig: Rig, test: MyTest).")
        return Script(name, title, inspect.getdoc(procedure) or "", declared[0], procedure, standards, evaluation)

    return declare
