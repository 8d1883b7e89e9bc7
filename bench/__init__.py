"""The application: config, run engine, store, calibrations, file import, reports, and the two fronts."""

__all__: list[str] = []
