"""The application: config, run engine, store, calibrations, file import, reports, and the two fronts."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bench.api import Run, open_run, runs

__all__ = ["Run", "open_run", "runs"]


def __getattr__(name: str) -> Any:
    """The API needs pandas, which the command line must not pay for."""
    if name not in __all__:
        raise AttributeError(f"module 'bench' has no attribute '{name}'")
    from bench import api

    return getattr(api, name)
