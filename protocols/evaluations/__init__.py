"""From a run's record to its results, and from results to what is shown. One module a method.

A module has two functions. `results(record)` gives plain JSON data; it is called after every point, so it gives
None for what the points cannot yet tell, and never raises for want of them. Two keys are common to all methods:
`conforms` (True, False, or None where nothing is judged) and `warnings` (a list of sentences).
`sections(results)` lays those results out.
"""

from importlib import import_module
from pkgutil import iter_modules
from typing import Protocol, cast

from analysis.errors import InputError, suggestion
from protocols.record import Results, RunRecord
from protocols.sections import Section


class Evaluation(Protocol):
    def results(self, record: RunRecord) -> Results: ...

    def sections(self, results: Results) -> list[Section]: ...


def find_evaluation(name: str) -> Evaluation:
    known = [module.name for module in iter_modules(__path__)]
    if name not in known:
        raise InputError(f"This version of irribench has no evaluation named '{name}'. {suggestion(name, known)}")
    return cast(Evaluation, import_module(f"{__name__}.{name}"))
