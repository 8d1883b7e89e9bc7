"""Catches and their uniformity as plain data, with the same keys wherever they are reported."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields

from analysis.uniformity import Floats, Rounding, Uniformity, uniformity
from protocols.cautions import warn
from protocols.record import Results
from protocols.wording import Text, prefixed, words_from_json


@dataclass(frozen=True)
class Catch:
    """What the collectors' numbers are: a depth, volume, rate or mass. The unit is "" where a file gives none."""

    kind: str
    unit: str


DEPTH, RATE = Catch("depth", "mm"), Catch("rate", "mm/h")


def uniformity_results(catches: Floats | None, catch: Catch, rounding: Rounding) -> Results:
    """With no catches, as while they are still being read, every figure is None."""
    if catches is None:
        return dict.fromkeys(field.name for field in fields(Uniformity)) | {"catch": asdict(catch)}
    return asdict(uniformity(catches, rounding)) | {"catch": asdict(catch)}


def with_budget(key: str, budget: Results) -> Results:
    return {f"{key}_uncertainty": budget["expanded"], f"{key}_budget": budget}


def listed(values: Floats) -> list[float | None]:
    """For JSON, which has no NaN: a missing value is None."""
    return [None if math.isnan(value) else value for value in values.tolist()]


def left_out(missing: int) -> list[Text]:
    caution = Text(
        "{count} collector(s) have no reading. They are left out, not counted as dry.",
        "{count} coletor(es) sem leitura. Foram desconsiderados, e não contados como secos.",
    )
    return [caution.format(count=missing)] if missing else []


def with_tests(headline: Results, tests: Sequence[Results]) -> Results:
    """The figures of one test, with every test under `tests`, and the cautions of them all."""
    results = headline | {"tests": list(tests), "warnings": [], "cautions": []}
    for test in tests:
        for caution in map(words_from_json, test["cautions"]):
            warn(results, prefixed(test["test"], caution) if len(tests) > 1 else caution)
    return results
