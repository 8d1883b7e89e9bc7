"""A run's results against a specification."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.conformity import conforms, judge, worst
from protocols.record import Results, RunRecord
from protocols.standards import Standard
from protocols.wording import Text, Words, words_to_json


@dataclass(frozen=True)
class Requirement:
    """A result, with its expanded uncertainty, and its limits. The value is None where it was not measured."""

    title: Words
    value: float | None
    uncertainty: float | None
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None


def specification_of(limits: Standard) -> Text:
    """Conformity with a standard is claimed only once the lab has confirmed its limits against the text."""
    if limits.confirmed:
        wording = Text(
            "Specification: {title}, with the limits confirmed by the laboratory.",
            "Especificação: {title}, com os limites confirmados pelo laboratório.",
        )
    else:
        wording = Text(
            "Specification: the limits below, following {title}. The laboratory has not confirmed them against the "
            "standard's text, so this is no statement of conformity with the standard.",
            "Especificação: os limites abaixo, seguindo a {title}. O laboratório não os confirmou no texto da norma; "
            "portanto, esta não é uma declaração de conformidade com a norma.",
        )
    return wording.format(title=limits.title)


def state_conformity(
    record: RunRecord, specification: Words, requirements: Sequence[Requirement], *, is_whole: bool = True
) -> Results:
    """The keys `conforms` and `conformity`. An unfinished run has no overall verdict. One with a requirement that
    was not measured, or that is otherwise not whole, can fail but not pass."""
    if not requirements:
        return {"conforms": None, "conformity": None}
    verdicts = [
        None
        if one.value is None
        else judge(one.value, one.uncertainty or 0.0, record.decision_rule, at_least=one.at_least, at_most=one.at_most)
        for one in requirements
    ]
    overall = worst(verdict for verdict in verdicts if verdict)
    has_gaps = None in verdicts or not is_whole
    provisional = record.status != "completed" or (has_gaps and conforms(overall) is not False)
    return {
        "conforms": None if provisional else conforms(overall),
        "conformity": {
            "verdict": None if provisional else overall,
            "provisional": provisional,
            "rule": record.decision_rule,
            "specification": words_to_json(specification),
            "checks": [
                vars(one) | {"title": words_to_json(one.title), "verdict": verdict}
                for one, verdict in zip(requirements, verdicts, strict=True)
            ],
        },
    }
