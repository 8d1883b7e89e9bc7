"""Bytes: ports, Modbus and ASCII instruments, one description a model, and the simulated bench."""

from drivers.errors import DriverError

__all__ = ["DriverError"]
