"""Any failure as one sentence."""

from analysis.errors import InputError
from drivers import DriverError


def sentence(error: BaseException) -> str:
    if isinstance(error, InputError | DriverError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'A file'} could not be used: {error.strerror or error}."
    return f"irribench met a fault of its own ({type(error).__name__}: {error}). What is stored is unharmed."
