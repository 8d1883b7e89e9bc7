"""A head-loss test as it is shown."""

from collections.abc import Sequence

import numpy as np

from analysis.friction import TURBULENT_FROM, blasius, colebrook
from protocols.cautions import caution_notes, no_result_notes
from protocols.hydraulics.head_loss import series_name
from protocols.layouts.keyed import keyed_table
from protocols.layouts.words import BORE, FLOW, RESIDUAL
from protocols.record import Results
from protocols.sections import Axis, Block, Column, Fact, Facts, Note, Plot, Section, Series, Table, Value
from protocols.wording import Text, Words

VELOCITY = Text("Velocity", "Velocidade")
FRICTION_FACTOR = Text("Friction factor f", "Fator de atrito f")
_REYNOLDS = Axis(Text("Reynolds number", "Número de Reynolds"), log=True)
_HAZEN_WILLIAMS = Text("Hazen-Williams C", "C de Hazen-Williams")
_PIPE = Text("Pipe", "Tubo")
_EQUIVALENT_LENGTH = Text("Equivalent length", "Comprimento equivalente")
_POINT_COLUMNS = {
    "flow_lph": Column(FLOW, "L/h"),
    "head_loss_m": Column(Text("Head loss", "Perda de carga"), "m"),
    "temperature_c": Column(Text("Water", "Água"), "°C", decimals=1),
    "velocity_mps": Column("V", "m/s", decimals=3),
    "reynolds": Column("Re", decimals=0),
    "friction_factor": Column("f", decimals=5),
    "blasius": Column("Blasius", decimals=5),
    "colebrook": Column("Colebrook", decimals=5),
    "hazen_williams_c": Column("C", decimals=1),
    "residual_pct": Column(RESIDUAL, "%", decimals=2),
}
_INSERTION_COLUMNS = {
    "velocity_mps": Column(VELOCITY, "m/s", decimals=2),
    "reynolds": Column("Re", decimals=0),
    "head_m": Column(Text("Loss of one emitter", "Perda de um emissor"), "m", decimals=5),
    "scatter_m": Column(Text("Scatter, 95 %", "Dispersão, 95 %"), "m", decimals=5),
    "k": Column("K", decimals=4),
    "equivalent_length_m": Column(_EQUIVALENT_LENGTH, "m", decimals=3),
}
_METHOD = Text(
    "J is the head lost in a metre of pipe (m/m), and V the mean velocity (m/s). Each law is fitted by least squares "
    "on logarithms, and holds only over the range measured.",
    "J é a perda de carga por metro de tubo (m/m), e V a velocidade média (m/s). Cada equação é ajustada por mínimos "
    "quadrados nos logaritmos, e só vale na faixa medida.",
)


def head_loss_sections(results: Results, conditions: Sequence[Fact] = ()) -> list[Section]:
    """`conditions` are a run's own facts on how it was measured."""
    title, series = Text("Head loss", "Perda de carga"), results["series"]
    if not series:
        return [Section(title, no_result_notes(results))]
    bare = [one for one in series if one["emitter"] is None] or series
    facts = Facts([*_headline(results), *conditions])
    sections = [
        Section(title, [facts, _gradient_plot(series), _laws(series), Note(_METHOD), *caution_notes(results)]),
        Section(Text("Friction", "Atrito"), _friction_blocks(bare)),
    ]
    if results["insertion"]:
        title = Text("Insertion loss of the emitters", "Perda localizada dos emissores")
        sections.append(Section(title, _insertion_blocks(results["insertion"])))
    tables = [keyed_table(one["points"], _POINT_COLUMNS, _name(one)) for one in series]
    return [*sections, Section(Text("Measured points", "Pontos medidos"), tables)]


def _name(one: Results) -> Text:
    return series_name(one["diameter_mm"], one["emitter"])


def _equation(left: str, variable: str, law: Results | None) -> Text | None:
    if not law or law["coefficient"] is None:
        return None
    equation = f"{left} = {{coefficient:#.4g}}·{variable}^{{exponent:.4f}}"
    return Text(equation, equation).format(**law)


def _headline(results: Results) -> list[Fact]:
    facts: list[Fact] = []
    if results["diameter_mm"] is not None:
        facts += [
            (BORE, Value(results["diameter_mm"], "mm", results.get("diameter_mm_uncertainty"))),
            (Text("Loss against velocity", "Perda em função da velocidade"), _equation("J", "V", results)),
        ]
    if results["friction_law"]:
        label = Text("Friction in the bare pipe", "Atrito no tubo sem emissores")
        facts.append((label, _equation("f", "Re", results["friction_law"])))
    for one in results["insertion"]:
        mean_k = Text("Mean K ({name})", "K médio ({name})").format(name=_name(one))
        length = Text("{what} ({name})", "{what} ({name})").format(what=_EQUIVALENT_LENGTH, name=_name(one))
        facts += [
            (mean_k, Value(one["k"], "", one.get("k_uncertainty"), digits=3)),
            (length, Value(one["equivalent_length_m"], "m", digits=3)),
        ]
    if results["temperature_assumed"]:
        facts.append(
            (Text("Water, where not measured", "Água, onde não medida"), Text("20 °C, assumed", "20 °C, presumida"))
        )
    return facts


def _laws(series: Sequence[Results]) -> Table:
    columns = [
        Column(_PIPE),
        Column(Text("Law", "Equação")),
        Column("r²", decimals=5),
        Column(Text("From", "De"), "m/s", decimals=2),
        Column(Text("To", "Até"), "m/s", decimals=2),
    ]
    rows = [
        [_name(one), _equation("J", "V", one), one["r2"], *(one["velocity_range_mps"] or (None, None))]
        for one in series
    ]
    return Table(columns, rows)


def _with_fit(one: Results, x: str, y: str, law: Results | None, span: str = "reynolds_range") -> list[Series]:
    """A series' points, and the power law through them."""
    name, points = _name(one), one["points"]
    drawn = [Series(name, [point[x] for point in points], [point[y] for point in points], group=name.en)]
    if law and law[span]:
        along = np.geomspace(law[span][0], law[span][1], 40)
        fitted = law["coefficient"] * along ** law["exponent"]
        drawn.append(Series("", along.tolist(), fitted.tolist(), "line", group=name.en))
    return drawn


def _gradient_plot(series: Sequence[Results]) -> Plot:
    return Plot(
        Text("Head loss against velocity", "Perda de carga em função da velocidade"),
        Axis(VELOCITY, "m/s", from_zero=True),
        Axis("J", "m/m", from_zero=True),
        [drawn for one in series for drawn in _with_fit(one, "velocity_mps", "gradient", one, "velocity_range_mps")],
    )


def _friction_blocks(series: Sequence[Results]) -> list[Block]:
    factors = [drawn for one in series for drawn in _with_fit(one, "reynolds", "friction_factor", one["friction_law"])]
    reynolds = [point["reynolds"] for one in series for point in one["points"]]
    if max(reynolds) > TURBULENT_FROM:
        along = np.geomspace(max(min(reynolds), TURBULENT_FROM), max(reynolds), 40).tolist()
        factors += [
            Series("Blasius", along, [blasius(number) for number in along], "dashed"),
            Series(Text("Colebrook, smooth", "Colebrook, liso"), along, [colebrook(n) for n in along], "dashed"),
        ]
    cs = [d for one in series for d in _with_fit(one, "reynolds", "hazen_williams_c", one["hazen_williams_law"])]
    laws = [
        [_name(one), _equation("f", "Re", one["friction_law"]), _equation("C", "Re", one["hazen_williams_law"])]
        for one in series
    ]
    return [
        Table([Column(_PIPE), Column(FRICTION_FACTOR), Column(_HAZEN_WILLIAMS)], laws),
        Plot(_against_reynolds(FRICTION_FACTOR), _REYNOLDS, Axis(FRICTION_FACTOR), factors),
        Plot(_against_reynolds(_HAZEN_WILLIAMS), _REYNOLDS, Axis(_HAZEN_WILLIAMS), cs),
    ]


def _against_reynolds(what: Words) -> Text:
    return Text("{what} against Reynolds number", "{what} em função do número de Reynolds").format(what=what)


def _insertion_blocks(insertions: Sequence[Results]) -> list[Block]:
    coefficient = Text("Loss coefficient K", "Coeficiente de perda K")
    drawn = [series for one in insertions for series in _with_fit(one, "reynolds", "k", one["law"])]
    return [
        Facts([(_name(one), _equation("K", "Re", one["law"])) for one in insertions]),
        Plot(_against_reynolds(coefficient), _REYNOLDS, Axis(coefficient, from_zero=True), drawn),
        *(keyed_table(one["points"], _INSERTION_COLUMNS, _name(one)) for one in insertions),
    ]
