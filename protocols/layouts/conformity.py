"""The statement of conformity: what was judged, against which specification, and by which rule."""

from protocols.record import Results
from protocols.sections import Block, Cell, Column, Fact, Note, Section, Table, Value
from protocols.wording import Text, words_from_json

VERDICTS = {
    "pass": Text("pass", "aprovado"),
    "conditional pass": Text("conditional pass", "aprovado condicionalmente"),
    "conditional fail": Text("conditional fail", "reprovado condicionalmente"),
    "fail": Text("fail", "reprovado"),
}
RULES = {
    "simple": Text(
        "Decision rule: simple acceptance (ILAC G8). A result passes when it lies within the limit; its uncertainty "
        "is stated but not taken into account.",
        "Regra de decisão: aceitação simples (ILAC G8). O resultado é aprovado quando está dentro do limite; sua "
        "incerteza é declarada, mas não é considerada.",
    ),
    "guarded": Text(
        "Decision rule: guard band equal to the expanded uncertainty U (ILAC G8). A result passes when it lies at "
        "least U inside the limit, and fails when more than U outside it; in between, the verdict is conditional.",
        "Regra de decisão: banda de guarda igual à incerteza expandida U (ILAC G8). O resultado é aprovado quando está "
        "pelo menos U dentro do limite, e reprovado quando está mais de U fora dele; entre ambos, o parecer é "
        "condicional.",
    ),
}
VERDICT = Text("Verdict", "Parecer")
_COLUMNS = (
    Column(Text("Requirement", "Requisito")),
    Column(Text("Result", "Resultado")),
    Column(Text("Limit", "Limite")),
    Column(VERDICT),
)


def verdict_fact(results: Results) -> list[Fact]:
    verdict = (results.get("conformity") or {}).get("verdict")
    return [(VERDICT, VERDICTS[verdict])] if verdict else []


def conformity_section(results: Results) -> list[Section]:
    """From the `conformity` of `protocols.metrology.conformity.state_conformity`. With none, no section."""
    if not (conformity := results.get("conformity")):
        return []
    rows: list[list[Cell]] = [
        [
            words_from_json(check["title"]),
            Value(check["value"], check["unit"], check["uncertainty"]),
            _limit(check),
            VERDICTS.get(check["verdict"], Text("not measured", "não medido")),
        ]
        for check in conformity["checks"]
    ]
    blocks: list[Block] = [
        Note(words_from_json(conformity["specification"])),
        Table(_COLUMNS, rows),
        Note(RULES[conformity["rule"]]),
    ]
    if conformity["provisional"]:
        incomplete = Text(
            "The test is incomplete, so no overall verdict is given.",
            "O ensaio está incompleto; por isso, não há parecer geral.",
        )
        blocks.append(Note(incomplete, warning=True))
    return [Section(Text("Conformity", "Conformidade"), blocks)]


def _limit(check: Results) -> Text:
    if check["at_least"] is None:
        form = Text("at most {at_most:.4g}{unit}", "no máximo {at_most:.4g}{unit}")
    elif check["at_most"] is None:
        form = Text("at least {at_least:.4g}{unit}", "no mínimo {at_least:.4g}{unit}")
    elif check["at_least"] == -check["at_most"]:
        form = Text("±{at_most:.4g}{unit}", "±{at_most:.4g}{unit}")
    else:
        form = Text("{at_least:.4g} to {at_most:.4g}{unit}", "{at_least:.4g} a {at_most:.4g}{unit}")
    return form.format(at_least=check["at_least"], at_most=check["at_most"], unit=f" {check['unit']}".rstrip())
