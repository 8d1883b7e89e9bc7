"""Numbers in, numbers out: fits, Cd, CVf, uniformity, hydraulics and uncertainty. No I/O, no clock."""

from analysis.errors import InputError

__all__ = ["InputError"]
