"""The coefficients of uniformity, and the conventions behind them."""

from protocols.layouts.sprinklers import words
from protocols.record import Results
from protocols.sections import Fact, Note, Section, Value
from protocols.wording import Text

_COEFFICIENTS = Text(
    "With m the mean catch: CUC = 100 (1 − mean|x − m|/m). CV = 100 s/m, with n − 1 in s, and CEU = 100 − CV. NCU is "
    "Benami and Hore's, with catches equal to m in neither group. The scheduling coefficient is m over the mean of "
    "the driest 5 % of the catches. CUC is excellent above 90, good from 80, fair from 70 and poor from 60.",
    "Sendo m a coleta média: CUC = 100 (1 − média|x − m|/m). CV = 100 s/m, com n − 1 em s, e CEU = 100 − CV. O NCU é "
    "o de Benami e Hore, sem as coletas iguais a m. O coeficiente de programação é m sobre a média dos 5 % mais secos. "
    "O CUC é excelente acima de 90, bom a partir de 80, razoável a partir de 70 e ruim a partir de 60.",
)
_LOW_QUARTER = Text(
    "DU is the mean of the lowest {rule}(n/4) catches over m: here {quarter} of {count}. The low half is the lowest "
    "{rule}(n/2).",
    "O CUD é a média das {rule}(n/4) menores coletas sobre m: aqui, {quarter} de {count}. A metade inferior são as "
    "{rule}(n/2) menores.",
)


def uniformity_facts(results: Results) -> list[Fact]:
    if results["cuc_pct"] is None:
        return [(words.CUC, None)]

    def percent(key: str) -> Value:
        return Value(results[key], "%", results.get(f"{key}_uncertainty"), decimals=1)

    def caught(key: str) -> Value:
        return Value(results[key], results["catch"]["unit"], digits=3, fixed=True)

    return [
        (words.CUC, percent("cuc_pct")),
        (Text("Class", "Classe"), words.CLASSES[results["cuc_class"]]),
        (words.DU, percent("du_pct")),
        (Text("Low-half uniformity", "Uniformidade da metade inferior"), percent("du_low_half_pct")),
        (Text("Statistical uniformity, CEU", "Uniformidade estatística, CEU"), percent("ceu_pct")),
        (Text("Benami-Hore uniformity, NCU", "Uniformidade de Benami-Hore, NCU"), percent("ncu_pct")),
        (Text("Coefficient of variation, CV", "Coeficiente de variação, CV"), percent("cv_pct")),
        (
            Text("Scheduling coefficient", "Coeficiente de programação"),
            Value(results["scheduling_coefficient"], decimals=2),
        ),
        (words.MEAN, caught("mean")),
        (Text("Lowest", "Mínima"), caught("lowest")),
        (Text("Highest", "Máxima"), caught("highest")),
    ]


def conventions(results: Results, *others: Text) -> list[Section]:
    """The conventions of whatever was computed: the `others`, and those of uniformity if there is any."""
    notes = list(others)
    if results.get("cuc_pct") is not None:
        rule, quarter = results["low_quarter_rounding"], results["low_quarter_count"]
        notes += [_COEFFICIENTS, _LOW_QUARTER.format(rule=rule, quarter=quarter, count=results["count"])]
    return [Section(words.CONVENTIONS, [Note(note) for note in notes])] if notes else []
