"""`[report]`: who may sign, the language, the numbering, and how conformity is decided."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from analysis.errors import InputError
from bench.config.section import ConfigSection
from protocols.wording import Language

SIMULATED_PREFIX = "SIM"


class ReportSettings(ConfigSection):
    """`signatories` are the names on the signing keys of those who may authorise a certified report.

    `prefix` goes before the year and count of a report's number. `statement` is the lab's own closing text.
    """

    signatories: tuple[str, ...] = ()
    language: Language = "en"
    decision_rule: Literal["simple", "guarded"] = "guarded"
    prefix: Annotated[str, Field(pattern=r"^[A-Za-z0-9-]{0,12}$")] = ""
    paper: Literal["a4", "letter"] = "a4"
    statement: str = ""

    @field_validator("prefix")
    @classmethod
    def _apart_from_simulated(cls, prefix: str) -> str:
        if prefix.upper().strip("-") == SIMULATED_PREFIX:
            raise InputError(f"{SIMULATED_PREFIX} is kept for the reports of simulated runs. Choose another prefix.")
        return prefix
