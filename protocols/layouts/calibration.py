"""The sections of a calibration certificate."""

from protocols.cautions import caution_notes, no_result_notes
from protocols.layouts.budget import budget_section
from protocols.layouts.calibration_tables import ERROR, REFERENCE, errors_table, readings_tables, tolerance_table
from protocols.layouts.conformity import VERDICT
from protocols.record import Results
from protocols.sections import Axis, Block, Fact, Facts, Note, Plot, Section, Series, Value
from protocols.wording import Text, Words, power_of_ten, prefixed

VERDICTS = {
    "pass": Text("within tolerance", "dentro da tolerância"),
    "corrected": Text("within tolerance once corrected", "dentro da tolerância após a correção"),
    "failed": Text("failed", "reprovado"),
    None: Text("none", "sem parecer"),
}
_METHODS = {
    "dead-weight": Text("comparison with a dead-weight tester", "comparação com balança de peso morto"),
    "reference-gauge": Text("comparison with a reference gauge", "comparação com manômetro de referência"),
    "tank": Text("timed collection in a graduated tank", "coleta cronometrada em tanque graduado"),
    "balance": Text(
        "timed collection, weighed, corrected for buoyancy", "coleta cronometrada, pesada, com correção do empuxo"
    ),
}
_PURPOSES = {"calibration": Text("calibration", "calibração"), "check": Text("check", "verificação")}
_RULES = {
    "guarded": Text(
        "Decision rule: guarded acceptance (ILAC G8). The instrument is within tolerance where, at every point, "
        "|error| plus its expanded uncertainty U does not exceed the tolerance stated for this run.",
        "Regra de decisão: aceitação com banda de guarda (ILAC G8). O instrumento está dentro da tolerância quando, "
        "em todos os pontos, |erro| somado à incerteza expandida U não excede a tolerância definida para o ensaio.",
    ),
    "simple": Text(
        "Decision rule: simple acceptance (ILAC G8). The instrument is within tolerance where, at every point, neither "
        "the error nor its expanded uncertainty U exceeds the tolerance stated for this run.",
        "Regra de decisão: aceitação simples (ILAC G8). O instrumento está dentro da tolerância quando, em todos os "
        "pontos, nem o erro nem a incerteza expandida U excedem a tolerância definida para o ensaio.",
    ),
}
_POWERS = ("", "·I", "·I²", "·I³")


def calibration_sections(results: Results) -> list[Section]:
    title = Text("Results", "Resultados")
    measured = [one for one in results["calibrations"] if one["points"]]
    if not measured:
        return [Section(title, no_result_notes(results))]
    headline: list[Fact] = [fact for one in measured for fact in _headline(one)]
    at_top = Text("Error of {name} at the highest point", "Erro de {name} no ponto mais alto")
    return [
        Section(title, [Facts(headline), _error_plot(measured), *caution_notes(results)]),
        Section(Text("Method and traceability", "Método e rastreabilidade"), _method(results, measured[0])),
        *(Section(_name(one), _instrument(one)) for one in measured),
        *budget_section([(at_top.format(name=one["channel"]), one["unit"], one["budget"]) for one in measured]),
    ]


def formula(coefficients: list[float]) -> Text:
    """The correction c as a polynomial in the indication I."""
    terms = []
    for term, power in zip(coefficients, _POWERS, strict=False):
        figures, _, exponent = f"{abs(term):.5g}".partition("e")
        scale = f"×{power_of_ten(int(exponent))}" if exponent else ""
        terms += [f"{'−' if term < 0 else '+'} {figures}{scale}{power}"] if term else []
    written = f"c = {' '.join(terms) or 0}".replace("= + ", "= ").replace("= − ", "= −")
    return Text(written, written.replace(".", ","))


def _name(one: Results) -> Words:
    if not one["serial"]:
        return str(one["channel"])
    return Text("{channel}, serial {serial}", "{channel}, n.º de série {serial}").format(**one)


def _headline(one: Results) -> list[Fact]:
    worst = max(one["points"], key=lambda point: abs(point["error"]) / point["tolerance"])
    largest, verdict = Text("largest error", "maior erro"), Text("verdict", "parecer")
    return [
        (prefixed(one["channel"], largest), Value(worst["error"], one["unit"], worst["uncertainty"])),
        (prefixed(one["channel"], verdict), VERDICTS[one["verdict"]]),
    ]


def _error_plot(measured: list[Results]) -> Plot:
    def column(one: Results, key: str) -> list[float]:
        return [point[key] for point in one["points"]]

    series = [
        Series(one["channel"], column(one, "reference"), column(one, "error"), "joined", column(one, "uncertainty"))
        for one in measured
    ]
    first = measured[0]
    for label, sign in ((Text("Tolerance", "Tolerância"), 1), ("", -1)):
        limits = [sign * limit for limit in column(first, "tolerance")]
        series.append(Series(label, column(first, "reference"), limits, "dashed", group="tolerance"))
    caption = Text(
        "Error of the uncorrected indication, with its expanded uncertainty",
        "Erro da indicação sem correção, com sua incerteza expandida",
    )
    return Plot(caption, Axis(REFERENCE, first["unit"]), Axis(ERROR, first["unit"]), series)


def _method(results: Results, first: Results) -> list[Block]:
    conditions = results["conditions"]
    facts: list[Fact] = [
        (Text("Purpose", "Finalidade"), _PURPOSES[first["purpose"]]),
        (Text("Method", "Método"), _METHODS[conditions["method"]]),
        (Text("Traceable through", "Rastreabilidade por"), first["reference"] or Text("not stated", "não informada")),
    ]
    if sequence := conditions.get("sequence"):
        cycles = Text("cycles up and down", "ciclos de subida e descida")
        facts.append((Text("Sequence", "Sequência"), cycles if sequence == "three-cycle" else f"DKD-R 6-1, {sequence}"))
    measures = (
        ("gravity_mps2", Text("Local gravity", "Gravidade local"), "m/s²", 5),
        ("height_m", Text("Gauges above the reference", "Altura dos manômetros sobre a referência"), "m", 3),
        ("water_temperature_c", Text("Water temperature", "Temperatura da água"), "°C", 1),
        ("air_temperature_c", Text("Air temperature", "Temperatura do ar"), "°C", 1),
        ("humidity_pct", Text("Relative humidity", "Umidade relativa"), "%", 0),
    )
    facts += [
        (title, Value(conditions[key], unit, decimals=decimals))
        for key, title, unit, decimals in measures
        if conditions.get(key) is not None
    ]
    return [Facts(facts), Note(_RULES[results["rule"]])]


def _instrument(one: Results) -> list[Block]:
    unit = one["unit"]
    facts: list[Fact] = [(VERDICT, VERDICTS[one["verdict"]])]
    if one.get("zero_shift") is not None:
        facts.append((Text("Zero shift", "Desvio de zero"), Value(one["zero_shift"], unit, digits=2)))
    if one["correction"]:
        curve = Text("Correction to add to the indication I, in {unit}", "Correção a somar à indicação I, em {unit}")
        span = Text("{lowest:.4g} to {highest:.4g} {unit}", "{lowest:.4g} a {highest:.4g} {unit}")
        later = Text("√(({a:.2g} {unit})² + ({b:.2g} % of it)²)", "√(({a:.2g} {unit})² + ({b:.2g} % dela)²)")
        facts += [
            (curve.format(unit=unit), formula(one["correction"])),
            (Text("Calibrated range", "Faixa calibrada"), span.format(**one)),
            (
                Text("Standard uncertainty of a corrected reading", "Incerteza padrão de uma leitura corrigida"),
                later.format(a=one["u_constant"], b=100 * one["u_relative"], unit=unit),
            ),
        ]
    return [Facts(facts), errors_table(one), tolerance_table(one), *readings_tables(one)]
