"""A regression across tests, and Gomide's published one."""

from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.sprinklers import words
from protocols.layouts.sprinklers.grid import BETWEEN_LATERALS, BETWEEN_SPRINKLERS
from protocols.record import Results
from protocols.sections import Axis, Block, Column, Fact, Facts, Note, Plot, Section, Series, Table, Value
from protocols.wording import Text

RISER = Text("Riser height", "Altura do tubo de subida")
_METHOD = Text(
    "Ordinary least squares, with an intercept and the variables in the file's own units. Each p is two-sided.",
    "Mínimos quadrados ordinários, com intercepto e as variáveis nas unidades do arquivo. Cada p é bilateral.",
)
_GOMIDE = Text(
    "The model of Gomide, Bernardo, Vieira and Sediyama (1978), for a Perrot ZED-30 with 6.0 × 7.5 mm nozzles. Its "
    "residual standard deviation is {sd:g} points of CUC, and another sprinkler may differ by far more.",
    "Modelo de Gomide, Bernardo, Vieira e Sediyama (1978), para o Perrot ZED-30 com bocais de 6,0 × 7,5 mm. O desvio "
    "padrão residual é de {sd:g} pontos de CUC, e outro aspersor pode diferir muito mais.",
)
_ESTIMATES = {
    "term": Column(Text("Term", "Termo")),
    "coefficient": Column(Text("Coefficient", "Coeficiente"), digits=8),
    "standard_error": Column(Text("Standard error", "Erro padrão")),
    "t": Column("t", decimals=2),
    "p": Column("p", digits=2),
}


def regression_sections(results: Results) -> list[Section]:
    facts: list[Fact] = [
        (Text("Response", "Resposta"), results["response"]),
        (Text("Observations", "Observações"), len(results["observed"])),
        ("R²", Value(results["r2"], decimals=4)),
        (Text("Adjusted R²", "R² ajustado"), Value(results["anova"]["adjusted_r2"], decimals=4)),
        (Text("Residual standard deviation", "Desvio padrão residual"), results["residual_sd"]),
    ]
    if results["predicted"] is not None:
        facts.append((Text("Predicted", "Previsto"), results["predicted"]))
    if limit := results["limit"]:
        label = Text("Highest {variable} that keeps {target:g}", "Maior {variable} que mantém {target:g}")
        facts.append((label.format(**limit), limit["highest"]))
    ends = [min(results["observed"]), max(results["observed"])]
    plot = Plot(
        Text("Observed against fitted", "Observado contra ajustado"),
        Axis(Text("Fitted", "Ajustado")),
        Axis(results["response"]),
        [Series("", results["fitted"], results["observed"]), Series("", ends, ends, "dashed")],
    )
    blocks: list[Block] = [Facts(facts), plot, keyed_table(results["estimates"], _ESTIMATES), *caution_notes(results)]
    return [
        Section(Text("Regression", "Regressão"), blocks),
        Section(Text("Analysis of variance", "Análise de variância"), [_anova(results["anova"]), Note(_METHOD)]),
    ]


def _anova(anova: Results) -> Table:
    columns = [
        Column(Text("Source", "Fonte")),
        Column(Text("Degrees of freedom", "Graus de liberdade")),
        Column(Text("Sum of squares", "Soma de quadrados"), digits=7),
        Column(Text("Mean square", "Quadrado médio"), digits=7),
        Column("F", digits=6),
        Column("p", digits=2),
    ]
    regression, residual = (
        [anova[f"{key}_{part}"] for key in ("df", "ss", "ms")] for part in ("regression", "residual")
    )
    rows = [
        [Text("Regression", "Regressão"), *regression, anova["f"], anova["p"]],
        [Text("Residual", "Resíduo"), *residual, "", ""],
        ["Total", regression[0] + residual[0], regression[1] + residual[1], "", "", ""],
    ]
    return Table(columns, rows)


def gomide_sections(results: Results) -> list[Section]:
    highest = Text("Highest wind that keeps a CUC of {target:g} %", "Maior vento que mantém CUC de {target:g} %")
    facts = Facts(
        [
            (words.CUC, Value(results["cuc_pct"], "%", decimals=1)),
            (highest.format(target=results["target_cuc_pct"]), Value(results["highest_wind_mps"], "m/s", decimals=2)),
            (BETWEEN_LATERALS, Value(results["laterals_m"], "m", decimals=1)),
            (BETWEEN_SPRINKLERS, Value(results["sprinklers_m"], "m", decimals=1)),
            (words.WIND, Value(results["wind_mps"], "m/s", decimals=1)),
            (RISER, Value(results["riser_m"], "m", decimals=2)),
        ]
    )
    winds, cucs = results["by_wind"]["winds_mps"], results["by_wind"]["cuc_pct"]
    series = [
        Series("CUC", winds, cucs, "line"),
        Series(Text("Target", "Meta"), [winds[0], winds[-1]], [results["target_cuc_pct"]] * 2, "dashed"),
    ]
    plot = Plot(Text("CUC against wind", "CUC em função do vento"), Axis(words.WIND, "m/s"), words.CUC_AXIS, series)
    blocks: list[Block] = [facts, plot, *caution_notes(results), Note(_GOMIDE.format(sd=results["residual_sd_pct"]))]
    return [Section(Text("Gomide's model", "Modelo de Gomide"), blocks)]
