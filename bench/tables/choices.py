"""What the user says about a file, where the file itself leaves it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

DecimalMark = Literal["point", "comma"]
Across = Literal["specimen", "repetition"]


@dataclass(frozen=True)
class Choices:
    """`columns` gives a wanted column's header or letter, and `units` its unit. `across` says what the columns of a
    wide table are."""

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    cells: str | None = None
    decimal: DecimalMark | None = None
    across: Across | None = None


NO_CHOICES = Choices()
