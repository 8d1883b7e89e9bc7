"""The sections of a discharge test, for runs and for files alike."""

from collections.abc import Mapping

from protocols.cautions import caution_notes, no_result_notes
from protocols.layouts.budget import budget_section
from protocols.layouts.conformity import conformity_section, verdict_fact
from protocols.layouts.discharge_corrections import corrections_section
from protocols.layouts.discharge_plots import cd_plot, curve_plot, residual_plot
from protocols.layouts.discharge_tables import points_table, sizes_table, specimens_table, steps_table
from protocols.layouts.words import CLASSES, FLOW, PRESSURE
from protocols.record import Results
from protocols.sections import Block, Fact, Facts, Note, Section, Value
from protocols.wording import Text, Words

_EXPONENT = Text("Exponent x", "Expoente x")
_CD = Text("Discharge coefficient Cd, mean", "Coeficiente de descarga Cd, médio")
_CVF = Text("Manufacturing variation CVf", "Coeficiente de variação de fabricação CVf")
_FIT = Text(
    "The curve is fitted by least squares to the logarithms of the mean flow at each pressure; r² refers to the "
    "logarithms. The confidence intervals come from the scatter about the curve alone.",
    "A curva é ajustada por mínimos quadrados aos logaritmos da vazão média em cada pressão; o r² refere-se aos "
    "logaritmos. Os intervalos de confiança provêm apenas da dispersão em torno da curva.",
)


def discharge_sections(results: Results) -> list[Section]:
    title = Text("Discharge", "Vazão em função da pressão")
    if not results["points"]:
        return [Section(title, no_result_notes(results))]
    sections = [
        Section(title, [Facts(_headline(results)), curve_plot(results), *caution_notes(results)]),
        *conformity_section(results),
        *corrections_section(results),
        Section(Text("Curve and variation", "Curva e variação"), _curve_blocks(results)),
        Section(Text("Discharge coefficient", "Coeficiente de descarga"), cd_plot(results)),
        Section(Text("Specimens", "Espécimes"), specimens_table(results)),
        Section(Text("Measured points", "Pontos medidos"), [points_table(results)]),
        *_budgets(results),
    ]
    return [section for section in sections if section.blocks]


def _k_title(flow_unit: str, pressure_unit: str) -> Text:
    return Text("K (q in {q}, H in {h})", "K (q em {q}, H em {h})").format(q=flow_unit, h=pressure_unit)


def _headline(results: Results) -> list[Fact]:
    def stated(key: str, unit: str = "", decimals: int | None = None) -> Value:
        return Value(results[key], unit, results.get(f"{key}_uncertainty"), decimals)

    facts: list[Fact] = []
    units = results["k_units"]
    if results["k"] is not None:
        facts += [(Text("Curve", "Curva"), "q = K·Hˣ"), (_k_title(units["flow"], units["pressure"]), stated("k"))]
        if (units["flow"], units["pressure"]) != ("L/h", "mca"):
            facts.append((_k_title("L/h", "mca"), stated("k_lph_mca")))
        facts += [(_EXPONENT, stated("x", decimals=4)), ("r²", stated("r2", decimals=5))]
    if len(results["sizes"]) > 1:
        facts.append(
            (Text("Sizes, each with its curve", "Tamanhos, cada um com sua curva"), str(len(results["sizes"])))
        )
    if results["cd"] is not None:
        facts.append((_CD, stated("cd", decimals=3)))
    if results["cvf_pct"] is not None:
        facts += [
            (_CVF, stated("cvf_pct", "%", 2)),
            (Text("CVf class", "Classe do CVf"), CLASSES[results["cvf_class"]]),
        ]
    if (nominal := results["nominal"]) and nominal["deviation_pct"] is not None:
        deviation = Value(nominal["deviation_pct"], "%", nominal.get("deviation_pct_uncertainty"), decimals=1)
        facts.append((Text("Deviation from the nominal flow", "Desvio da vazão nominal"), deviation))
    return [*facts, (Text("Points", "Pontos"), str(len(results["points"]))), *verdict_fact(results)]


def _curve_blocks(results: Results) -> list[Block]:
    facts = [*_intervals(results), *_variation(results)]
    blocks: list[Block] = [Note(_FIT)] if any(size["k"] is not None for size in results["sizes"]) else []
    blocks += [Facts(facts)] if facts else []
    return [*blocks, *sizes_table(results), *steps_table(results), *residual_plot(results)]


def _intervals(results: Results) -> list[Fact]:
    if not results["k_interval"]:
        return []
    title = Text("{name}, 95 % confidence interval", "{name}, intervalo de confiança de 95 %")
    span = Text("{low:#.4g} to {high:#.4g}", "{low:#.4g} a {high:#.4g}")
    return [
        (title.format(name=name), span.format(low=results[key][0], high=results[key][1]))
        for name, key in (("K", "k_interval"), ("x", "x_interval"))
    ]


def _variation(results: Results) -> list[Fact]:
    facts: list[Fact] = []
    if nominal := results["nominal"]:
        measured = Value(nominal["measured_flow_lph"], "L/h", nominal.get("measured_flow_lph_uncertainty"))
        facts += [
            (Text("Nominal pressure", "Pressão nominal"), Value(nominal["pressure_kpa"], "kPa")),
            (Text("Nominal flow", "Vazão nominal"), Value(nominal["flow_lph"], "L/h")),
            (Text("Mean flow at that pressure", "Vazão média nessa pressão"), measured),
        ]
    if results["eu_pct"] is not None:
        uniformity = Text("Emission uniformity (least over mean flow)", "Uniformidade de emissão (vazão mínima/média)")
        facts += [
            (uniformity, Value(results["eu_pct"], "%", decimals=1)),
            (Text("Uniformity class", "Classe de uniformidade"), CLASSES[results["eu_class"]]),
        ]
    if results["design_eu_pct"] is not None:
        design = Text(
            "Design uniformity, {count} emitter(s) a plant",
            "Uniformidade de projeto, {count} emissor(es) por planta",
        )
        facts.append(
            (design.format(count=results["emitters_per_plant"]), Value(results["design_eu_pct"], "%", None, 1))
        )
    if results["hysteresis_pct"] is not None:
        hysteresis = Text("Largest hysteresis (rising − falling)", "Maior histerese (subida − descida)")
        facts.append((hysteresis, Value(results["hysteresis_pct"], "%", decimals=2)))
    return facts


def _budgets(results: Results) -> list[Section]:
    budgets: Mapping[str, Results] = results.get("budgets", {})
    at_middle = Text("{name} at the middle point", "{name} no ponto central")
    titles: dict[str, tuple[Words, str]] = {
        "pressure_kpa": (at_middle.format(name=PRESSURE), "kPa"),
        "flow_lph": (at_middle.format(name=FLOW), "L/h"),
        "cd": (_CD, ""),
        "k": (_k_title("L/h", "kPa"), ""),
        "x": (_EXPONENT, ""),
        "cvf_pct": (_CVF, "%"),
    }
    if len(results["sizes"]) > 1 and "k" in budgets:
        of_size = Text("{name}, size {size}", "{name}, tamanho {size}")
        titles |= {key: (of_size.format(name=titles[key][0], size=budgets[key]["size"]), "") for key in ("k", "x")}
    return budget_section([(title, unit, budgets.get(key)) for key, (title, unit) in titles.items()])
