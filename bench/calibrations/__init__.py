"""The calibration log: kept by serial number in the store, written by runs and by outside certificates."""

from bench.calibrations.from_runs import log_run
from bench.calibrations.standing import in_force

__all__ = ["in_force", "log_run"]
