"""What every section of the config is made of."""

from typing import Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

from analysis.errors import InputError
from analysis.quantities import parse_quantity


class ConfigSection(BaseModel):
    """An unknown key is an error: a misspelt limit must not fall back to a default."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def measured_in(unit: str) -> BeforeValidator:
    """For `Annotated[float, measured_in("kPa")]`: read text such as "4 bar", and refuse a number with no unit."""

    def parse(given: Any) -> float:
        if not isinstance(given, str):
            raise InputError(f'{given} has no unit. Write it in quotes, like "{given} {unit}".')
        return parse_quantity(given, unit)

    return BeforeValidator(parse)
