"""The first page's statement of conformity. Each method's own sections give the specification and the rule."""

from bench.reports.pages.limits import applied_standards
from bench.reports.standing import is_calibration
from protocols.layouts.conformity import VERDICTS
from protocols.record import Results, RunRecord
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
_OF_INSTRUMENTS = {
    True: Text(
        "Every instrument is within the stated tolerance when it is used with its correction.",
        "Todos os instrumentos estão dentro da tolerância declarada quando usados com a respectiva correção.",
    ),
    False: Text("At least one instrument failed.", "Pelo menos um instrumento foi reprovado."),
}


def statement(record: RunRecord, results: Results) -> Text:
    """Conformity with a standard is claimed only where the lab has confirmed that standard's limits."""
    conforms = results.get("conforms")
    if conforms is None or record.status != "completed":
        return Text("No statement of conformity is made.", "Não é feita declaração de conformidade.")
    if is_calibration(record):
        return _OF_INSTRUMENTS[conforms]
    verdict = (results.get("conformity") or {}).get("verdict") or ""
    if verdict.startswith("conditional"):
        return _CONDITIONAL.format(verdict=VERDICTS[verdict])
    standards = applied_standards(record)
    if standards and all(record.limits_of(standard).confirmed for standard in standards):
        return _TO_STANDARD[conforms].format(names=", ".join(standard.title for standard in standards))
    return _TO_LIMITS[conforms]
