"""`[report]`: who may sign, the language, the numbering, and how conformity is decided."""

from typing import Annotated, Literal

from pydantic import Field

from bench.config.section import ConfigSection
from protocols.wording import Language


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
