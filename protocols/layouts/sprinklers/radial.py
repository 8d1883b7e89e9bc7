"""Radial profiles, their dimensionless shapes and families, and the laws of flow and throw."""

from collections.abc import Sequence

from analysis.sprinklers.laws import NozzleLaw
from analysis.sprinklers.radial import RING_FRACTIONS
from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.sprinklers import words
from protocols.layouts.words import FLOW, PRESSURE
from protocols.record import Results
from protocols.sections import Axis, Block, Column, Fact, Facts, Note, Plot, Section, Series, Table, Value
from protocols.wording import Text, Words

TITLE = Text("Radial profile", "Perfil radial")
STILL_AIR = Text(
    "For the overlap, the profile is turned through a full circle in still air. Wind gives a lower uniformity.",
    "Para a sobreposição, o perfil é girado em círculo completo, sem vento. Com vento, a uniformidade é menor.",
)
_REBUILT = Text("Flow rebuilt from the profile", "Vazão reconstituída do perfil")
_MEASURED = Text("Measured flow", "Vazão medida")
_DIFFERENCE = Text("Rebuilt against measured", "Reconstituída contra medida")
_SHAPE_AXES = Axis("r/R", from_zero=True), Axis(Text("Rate over the mean", "Intensidade sobre a média"), from_zero=True)
_SHAPES = Text("Dimensionless profile", "Perfil adimensional")
_PROFILE = Text(
    "Lines are averaged at each distance. The profile is linear between collectors, and zero at the sprinkler unless "
    "a collector stands there. The dimensionless profile is read at r/R = 0.025, 0.075 … 0.975, and scaled to carry "
    "the whole flow.",
    "Toma-se a média das linhas em cada distância. O perfil é linear entre coletores, e nulo no aspersor se ali não há "
    "coletor. O perfil adimensional é lido em r/R = 0,025; 0,075 … 0,975, e ajustado para conter toda a vazão.",
)
_THROW = Text(
    "The radius of throw is the farthest distance at which the rate, as measured, falls to {threshold:g} mm/h. The "
    "rebuilt flow is 2π∫i·r dr × sector/360°.",
    "O raio de alcance é a maior distância em que a intensidade medida cai a {threshold:g} mm/h. A vazão reconstituída "
    "é 2π∫i·r dr × setor/360°.",
)
_TEST_COLUMNS = {
    "test": Column(words.TEST),
    "pressure_kpa": Column(PRESSURE, "kPa"),
    "radius_m": Column(words.RADIUS, "m", decimals=2),
    "flow_lph": Column(Text("Rebuilt flow", "Vazão reconstituída"), "L/h"),
    "measured_flow_lph": Column(_MEASURED, "L/h"),
    "flow_difference_pct": Column(Text("Difference", "Diferença"), "%", decimals=1),
    "cuc_pct": words.CUC_COLUMN,
}
_LAWS = {
    "flow": Text("Flow (L/h)", "Vazão (L/h)"),
    "orifice_flow": Text("Flow (L/h), as an orifice", "Vazão (L/h), como orifício"),
    "radius": Text("Radius (m)", "Raio (m)"),
}


def radial_sections(results: Results) -> list[Section]:
    head = Section(TITLE, [Facts(radial_facts(results)), profile_plot(results), *caution_notes(results)])
    notes = [Note(note) for note in radial_conventions(results)]
    return [head, *series_sections(results), Section(words.CONVENTIONS, notes)]


def radial_facts(results: Results) -> list[Fact]:
    at_least = Text("Radius of throw, at least", "Raio de alcance, no mínimo")
    radius = Value(results["radius_m"], "m", results.get("radius_m_uncertainty"), decimals=2)
    facts: list[Fact] = [(words.TEST, results["test"])] if len(results["tests"]) > 1 else []
    facts += [
        (at_least if results["radius_reached"] is False else words.RADIUS, radius),
        (_REBUILT, Value(results["flow_lph"], "L/h")),
    ]
    if results["measured_flow_lph"]:
        measured = Value(results["measured_flow_lph"], "L/h")
        facts += [(_MEASURED, measured), (_DIFFERENCE, Value(results["flow_difference_pct"], "%", decimals=1))]
    mean_rate = Text("Mean rate over the full circle", "Intensidade média no círculo completo")
    return [
        *facts,
        (mean_rate, Value(results["mean_rate_mmh"], "mm/h", digits=3)),
        (words.SECTOR, Value(results["sector_deg"], "°", decimals=0)),
    ]


def radial_conventions(results: Results) -> list[Text]:
    return [_PROFILE, _THROW.format(threshold=results["threshold_mmh"])] if results["threshold_mmh"] else [_PROFILE]


def profile_plot(results: Results) -> Plot:
    series = []
    for test in results["tests"]:
        name = test["test"] if len(results["tests"]) > 1 else words.COLLECTORS
        series.append(Series(name, test["collectors"]["radii_m"], test["collectors"]["catches"], group=str(name)))
        if profile := test["profile"]:
            series.append(Series("", profile["radii_m"], profile["catches"], "line", group=str(name)))
    if len(results["tests"]) == 1 and (radius_m := results["radius_m"]):
        series.append(Series(words.RADIUS, [radius_m] * 2, [0, max(results["profile"]["catches"])], "dashed"))
    distance = Axis(Text("Distance from the sprinkler", "Distância do aspersor"), "m", from_zero=True)
    return Plot(Text("Water along the radius", "Água ao longo do raio"), distance, words.catch_axis(results), series)


def series_sections(results: Results) -> list[Section]:
    """Each test's figures if there are several, their shapes, and their laws."""
    tests, sections = results["tests"], []
    if len(tests) > 1:
        sections.append(Section(words.EVERY_TEST, [keyed_table(tests, _TEST_COLUMNS)]))
    if shapes := [(test["test"], test["dimensionless"]) for test in tests if test["dimensionless"]]:
        blocks: list[Block] = [shape_plot(_SHAPES, shapes)]
        sections.append(Section(_SHAPES, [*blocks, _shape_table(shapes)] if len(shapes) <= 6 else blocks))
    return [*sections, *law_sections(results["laws"] or {})]


def shape_plot(caption: Text, shapes: Sequence[tuple[Words, Sequence[float]]]) -> Plot:
    return Plot(caption, *_SHAPE_AXES, [Series(name, RING_FRACTIONS.tolist(), one, "joined") for name, one in shapes])


def _shape_table(shapes: Sequence[tuple[Words, Sequence[float]]]) -> Table:
    columns = [Column("r/R", decimals=3), *(Column(name or "i/im", decimals=3) for name, _ in shapes)]
    return Table(columns, list(zip(RING_FRACTIONS.tolist(), *(shape for _, shape in shapes), strict=True)))


def law_sections(laws: Results) -> list[Section]:
    if not (rows := [law | {"law": title} for name, title in _LAWS.items() if (law := laws.get(name))]):
        return []
    columns = {
        "law": Column("y"),
        "coefficient": Column("c"),
        "bore_exponent": Column("m", decimals=3),
        "pressure_exponent": Column("n", decimals=3),
        "r2": Column("R²", decimals=4),
        "largest_error_pct": Column(Text("Largest error", "Maior erro"), "%", decimals=2),
    }
    method = Text(
        "y = c·bore^m·pressure^n, with the bore in mm and the pressure in kPa, fitted on logarithms. A variable that "
        "did not change is part of c. The laws hold only over the range that was tested.",
        "y = c·bocal^m·pressão^n, com o bocal em mm e a pressão em kPa, ajustada em logaritmos. A variável que não "
        "mudou está contida em c. As equações só valem na faixa ensaiada.",
    )
    title = Text("Laws of flow and throw", "Equações de vazão e de alcance")
    return [Section(title, [keyed_table(rows, columns), Note(method)])]


def law_plots(results: Results) -> list[Plot]:
    """The tests against pressure, with the law drawn through each bore."""
    plots = []
    for name, key, axis in (
        ("flow", "flow_lph", Axis(FLOW, "L/h")),
        ("radius", "radius_m", Axis(words.RADIUS, "m")),
    ):
        if not (law := results[name]):
            continue
        series = []
        tests = sorted((test for test in results["tests"] if test[key]), key=lambda test: test["pressure_kpa"])
        for bore in sorted({test["diameter_mm"] or 0 for test in tests}):
            pressures = [test["pressure_kpa"] for test in tests if (test["diameter_mm"] or 0) == bore]
            values = [test[key] for test in tests if (test["diameter_mm"] or 0) == bore]
            fitted = [NozzleLaw(**law)(bore or 1, pressure) for pressure in pressures]
            label = Text("{bore:g} mm", "{bore:g} mm").format(bore=bore)
            series += [
                Series(label, pressures, values, group=label.en),
                Series("", pressures, fitted, "line", group=label.en),
            ]
        plots.append(Plot(axis.title, Axis(PRESSURE, "kPa"), axis, series))
    return plots


def family_sections(results: Results) -> list[Section]:
    family = Text("Family {number}", "Família {number}")
    shapes = [(family.format(number=one["family"]), one["centroid"]) for one in results["families"]]
    members = [[one["family"], "; ".join(one["members"])] for one in results["families"]]
    errors = results["errors"]
    method = Text(
        "K-means on the 20 values of each dimensionless profile, unweighted; a centroid is a plain mean. E_k is the "
        "root mean square distance from each value to that of the nearest centroid.",
        "K-médias sobre os 20 valores de cada perfil adimensional, sem pesos; o centroide é a média simples. E_k é a "
        "raiz do quadrado médio da distância de cada valor ao do centroide mais próximo.",
    )
    count = Text("Families", "Famílias")
    head: list[Block] = [
        Facts([(count, results["k"]), ("E_k", Value(results["ek"], decimals=4))]),
        shape_plot(Text("The centroid of each family", "O centroide de cada família"), shapes),
        Table([Column(Text("Family", "Família")), Column(Text("Profiles", "Perfis"))], members),
        *caution_notes(results),
    ]
    by_count = Series("", [one["k"] for one in errors], [one["ek"] for one in errors], "joined")
    title = Text("The least error for each number of families", "O menor erro para cada número de famílias")
    table = keyed_table(errors, {"k": Column(count), "ek": Column("E_k", decimals=4)})
    return [
        Section(Text("Families of profiles", "Famílias de perfis"), head),
        Section(title, [table, Plot(title, Axis(count), Axis("E_k", from_zero=True), [by_count]), Note(method)]),
    ]
