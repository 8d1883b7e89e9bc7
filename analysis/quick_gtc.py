"""GTC, imported in a fifth of the time.

It loads scipy.special and scipy.optimize for its own coverage factors, which irribench does not use, and that takes
longer than all the arithmetic of a report. So it is handed stand-ins, which load the real modules on first use.
"""

from importlib import import_module
from typing import Any

import scipy

__all__ = ["GTC"]


class _LoadedOnUse:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self._module), name)


_stand_ins = {name: _LoadedOnUse(f"scipy.{name}") for name in ("special", "optimize") if name not in vars(scipy)}
vars(scipy).update(_stand_ins)
try:
    import GTC
finally:
    for _name, _stand_in in _stand_ins.items():
        if vars(scipy)[_name] is _stand_in:
            delattr(scipy, _name)
