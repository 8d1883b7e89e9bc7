"""The statement of conformity: to what, and by which decision rule (ISO/IEC 17025, 7.8.6)."""

from collections.abc import Iterator

from bench.display.style import Style
from bench.reports.pages.method import applied_standards, limits_blocks
from protocols.layouts.conformity import RULES, VERDICTS
from protocols.record import Results, RunRecord
from protocols.sections import Note, Section
from protocols.wording import Text

_TO_STANDARD = {
    True: Text(
        "The item conforms to those requirements of {names} that this document judges.",
        "O item está conforme aos requisitos de {names} avaliados neste documento.",
    ),
    False: Text("The item does not conform to {names}.", "O item não está conforme a {names}."),
}
_TO_LIMITS = {
    True: Text("The item meets the limits stated in this document.", "O item atende aos limites deste documento."),
    False: Text(
        "The item does not meet the limits stated in this document.", "O item não atende aos limites deste documento."
    ),
}
_CONDITIONAL = Text(
    "The verdict is “{verdict}”: a result lies within its uncertainty of a limit.",
    "O parecer é “{verdict}”: a distância entre um resultado e o seu limite é menor que a incerteza.",
)
_UNCONFIRMED = Text(
    "The laboratory has not confirmed these limits against the text of {names}, so this is not a statement of "
    "conformity with that standard.",
    "O laboratório não confirmou estes limites no texto de {names}; portanto, esta não é uma declaração de "
    "conformidade com essa norma.",
)


def statement(record: RunRecord, results: Results) -> Text:
    conforms = results.get("conforms")
    if conforms is None or record.status != "completed":
        return Text("No statement of conformity is made.", "Não é feita declaração de conformidade.")
    standards = applied_standards(record)
    sentence = _TO_LIMITS[conforms]
    if standards and all(record.limits_of(standard).confirmed for standard in standards):
        sentence = _TO_STANDARD[conforms].format(names=", ".join(standard.title for standard in standards))
    verdict = (results.get("conformity") or {}).get("verdict") or ""
    if verdict.startswith("conditional"):
        return _CONDITIONAL.format(verdict=VERDICTS[verdict])
    return sentence


def conformity_sections(record: RunRecord, results: Results, style: Style) -> Iterator[Section]:
    """A method whose results hold `conformity` lays it out itself, requirement by requirement."""
    if results.get("conforms") is not None and not results.get("conformity"):
        blocks = [Note(statement(record, results))]
        if names := [one.title for one in applied_standards(record) if not record.limits_of(one).confirmed]:
            blocks.append(Note(_UNCONFIRMED.format(names=", ".join(names))))
        yield Section(Text("Conformity", "Conformidade"), [*blocks, Note(RULES["simple"])])
    yield Section(Text("Limits applied", "Limites aplicados"), list(limits_blocks(record, style)))
