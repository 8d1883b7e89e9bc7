"""The uncertainty budget, as every method shows it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from protocols.sections import Block, Cell, Column, Note, Section, Table, Value
from protocols.wording import Text, Words

Budget = Mapping[str, Any]
# Each source's name, and how it was evaluated. One that is not listed is shown by its own name.
SOURCES = {
    "repeatability": (Text("Repeatability", "Repetibilidade"), "A"),
    "repetitions": (Text("Scatter between repetitions", "Dispersão entre repetições"), "A"),
    "bore readings": (Text("Scatter of the bore's readings", "Dispersão das leituras do diâmetro"), "A"),
    "pipe bore": (Text("Bore of the pipe", "Diâmetro do tubo"), "B"),
    "fit": (Text("Scatter about the curve", "Dispersão em torno da curva"), "A"),
    "sampling": (Text("Sampling of specimens", "Amostragem"), "A"),
    "calibration": (Text("Calibration", "Calibração"), "B"),
    "accuracy": (Text("Stated accuracy, uncalibrated", "Exatidão declarada, sem calibração"), "B"),
    "assumed accuracy": (Text("Assumed accuracy, uncalibrated", "Exatidão presumida, sem calibração"), "B"),
    "resolution": (Text("Resolution", "Resolução"), "B"),
    "timing": (Text("Timing", "Medição do tempo"), "B"),
    "bore": (Text("Bore", "Diâmetro"), "B"),
    "density": (Text("Water density", "Massa específica da água"), "B"),
    "height": (Text("Height of the gauge", "Altura do manômetro"), "B"),
    "assumed height": (Text("Height of the gauge, assumed", "Altura do manômetro, presumida"), "B"),
    "assumed density": (Text("Water density, assumed", "Massa específica da água, presumida"), "B"),
    "reference": (Text("Reference standard", "Padrão de referência"), "B"),
    "gravity": (Text("Local gravity", "Gravidade local"), "B"),
    "hysteresis": (Text("Hysteresis", "Histerese"), "B"),
    "lines": (Text("Difference between lines", "Diferença entre linhas"), "A"),
    "collector": (Text("Collectors' opening and catch", "Boca e captação dos coletores"), "B"),
    "position": (Text("Position of the collectors", "Posição dos coletores"), "B"),
    "interpolation": (Text("Interpolation between collectors", "Interpolação entre coletores"), "B"),
    "zero": (Text("Zero shift", "Desvio de zero"), "B"),
    "spread": (Text("Repeatability (range)", "Repetibilidade (amplitude)"), "B"),
    "length": (Text("Length of the pipe", "Comprimento do tubo"), "B"),
    "incline": (Text("Incline of the mercury column", "Inclinação da coluna de mercúrio"), "B"),
}
_SMALLEST_SHARE_PCT = 1e-4
TITLE = Text("Measurement uncertainty", "Incerteza de medição")
_METHOD = Text(
    "Uncertainty is evaluated by the GUM (JCGM 100). Each ± is the combined standard uncertainty times the coverage "
    "factor k, for about 95 %. An instrument's error is common to all its readings, and does not average out.",
    "A incerteza é avaliada segundo o GUM (JCGM 100). Cada ± é a incerteza padrão combinada multiplicada pelo fator de "
    "abrangência k, para cerca de 95 %. O erro de um instrumento é comum a todas as suas leituras e não se reduz "
    "com a média.",
)
_COLUMNS = (
    Column(Text("Source", "Fonte")),
    Column(Text("Type", "Tipo")),
    Column(Text("Contribution", "Contribuição")),
    Column(Text("Share", "Parcela"), "%", decimals=1),
)


def budget_section(budgets: Sequence[tuple[Words, str, Budget | None]]) -> list[Section]:
    """A summary, then a table for each (title, unit, `analysis.uncertainty.budget(...)`). With none, no section."""
    known = [(title, unit, budget) for title, unit, budget in budgets if budget and budget["sources"]]
    if not known:
        return []
    blocks: list[Block] = [Note(_METHOD), _summary(known), *(_table(*entry) for entry in known)]
    return [Section(TITLE, blocks)]


def _table(title: Words, unit: str, budget: Budget) -> Table:
    rows: list[list[Cell]] = []
    for line in (line for line in budget["sources"] if line["share_pct"] >= _SMALLEST_SHARE_PCT):
        name, kind = SOURCES.get(line["source"], (line["source"], ""))
        source = Text("{name} ({of})", "{name} ({of})").format(name=name, of=line["of"]) if line["of"] else name
        rows.append([source, kind, Value(line["standard"], unit, digits=2), line["share_pct"]])
    rows.append([Text("Combined", "Combinada"), "", Value(budget["standard"], unit, digits=2), 100.0])
    return Table(_COLUMNS, rows, Text("Budget: {title}", "Balanço de incerteza: {title}").format(title=title))


def _summary(budgets: Sequence[tuple[Words, str, Budget]]) -> Table:
    columns = [
        Column(Text("Quantity", "Grandeza")),
        Column(Text("Result", "Resultado")),
        Column(Text("Standard uncertainty", "Incerteza padrão")),
        Column(Text("Degrees of freedom", "Graus de liberdade"), decimals=0),
        Column("k", decimals=2),
    ]
    rows: list[list[Cell]] = [
        [
            title,
            Value(budget["value"], unit, budget["expanded"]),
            Value(budget["standard"], unit, digits=2),
            math.floor(budget["dof"] + 1e-9) if (budget["dof"] or 1e3) < 1e3 else "> 1000",
            budget["coverage_factor"],
        ]
        for title, unit, budget in budgets
    ]
    return Table(columns, rows)
