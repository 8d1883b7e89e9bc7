"""The error that a technician can cure."""


class DriverError(Exception):
    """A port, an instrument or its description is at fault. The message says what, where, and what to try."""
