"""What a method puts in an exported file, so that `analyze` gives the run's result again."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from protocols.sections import Table


@dataclass(frozen=True)
class Exported:
    """An evaluation module may return this from `exported(record, results)`.

    `table` holds the values that the analysis used, unrounded and with every correction applied, under English
    titles that `analyze KIND` knows. `options` are that command's, as they would be typed; they travel in the file.
    """

    kind: str
    table: Table
    options: Mapping[str, str] = field(default_factory=dict)
