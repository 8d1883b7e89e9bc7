"""Maps of the water on a grid, and the uniformity at each spacing."""

from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.sprinklers import words
from protocols.layouts.sprinklers.uniformity import conventions, uniformity_facts
from protocols.record import Results
from protocols.sections import Axis, Block, Cell, Column, Fact, Facts, Map, Plot, Section, Series, Table, Value
from protocols.wording import Text

TITLE = Text("Distribution uniformity", "Uniformidade de distribuição")
BETWEEN_LATERALS = Text("Between laterals", "Entre linhas laterais")
BETWEEN_SPRINKLERS = Text("Between sprinklers", "Entre aspersores")
_OVERLAP = Text(
    "A spacing is between laterals (x, the columns) by between sprinklers (y, the rows). The overlap adds every "
    "sprinkler that reaches a place. Where the spacing is no multiple of the collectors', catches are shared by area, "
    "which interpolates linearly and conserves the water.",
    "O espaçamento é entre linhas laterais (x, colunas) por entre aspersores (y, linhas). A sobreposição soma todos os "
    "aspersores que alcançam cada ponto. Se o espaçamento não é múltiplo do dos coletores, as coletas são repartidas "
    "por área, o que interpola linearmente e conserva a água.",
)
_BY_LAYOUT = {
    "triangular": Text(
        "In the triangular layout, every other lateral is shifted by half the distance between sprinklers.",
        "No arranjo triangular, as linhas laterais alternadas são deslocadas de meia distância entre aspersores.",
    ),
    "lateral": Text(
        "The collectors hold the water of one whole lateral, so it is overlapped across the lateral only.",
        "Os coletores contêm a água de uma linha lateral inteira; a sobreposição é feita apenas na transversal.",
    ),
}
_AS_MEASURED = Text(
    "No spacing was given, so the catches are taken as already overlapped.",
    "Não foi informado espaçamento; as coletas são tomadas como já sobrepostas.",
)


def grid_sections(results: Results) -> list[Section]:
    return [
        Section(TITLE, [Facts(grid_facts(results)), *water_maps(results), *caution_notes(results)]),
        *conventions(results, *overlap_conventions(results["spacing"])),
    ]


def grid_facts(results: Results) -> list[Fact]:
    spacing = results["spacing"]
    return [*([(words.SPACING, spacing_words(spacing))] if spacing else []), *uniformity_facts(results)]


def spacing_words(spacing: Results) -> Text:
    form = "{x:.4g} m × {y:.4g} m, {layout}" if spacing["sprinklers_m"] else "{x:.4g} m {layout}"
    layout = words.LAYOUTS[spacing["layout"]]
    return Text(form, form).format(x=spacing["laterals_m"], y=spacing["sprinklers_m"], layout=layout)


def overlap_conventions(spacing: Results | None) -> list[Text]:
    if spacing is None:
        return [_AS_MEASURED]
    return [_OVERLAP, *(note for layout, note in _BY_LAYOUT.items() if layout == spacing["layout"])]


def water_maps(results: Results) -> list[Map]:
    """The overlapped water, then the measured. A grid whose spacing is not known is drawn by row and column."""
    maps = []
    x, y = Axis("x", "m"), Axis("y", "m")
    if plane := results["overlapped"]:
        caption = Text("The water at {spacing}", "A água em {spacing}").format(
            spacing=spacing_words(results["spacing"])
        )
        marks = [(x_m, y_m) for x_m, y_m in plane["marks"]]
        maps.append(Map(caption, x, y, words.catch_axis(results), plane["xs"], plane["ys"], plane["cells"], marks))
    if plane := results.get("measured"):
        if not results.get("to_scale", True):
            x, y = Axis(Text("Column", "Coluna")), Axis(Text("Row, from the bottom", "Linha, de baixo para cima"))
        caption = Text("The catches as measured; grey has no reading", "As coletas medidas; em cinza, sem leitura")
        maps.append(Map(caption, x, y, words.catch_axis(results), plane["xs"], plane["ys"], plane["cells"]))
    return maps


def spacing_sections(results: Results) -> list[Section]:
    """What `design spacing` shows: the sweep, then the water at the widest spacing."""
    sections = [sweep_section(results, results)]
    if results["spacing"]:
        title = Text("At the widest spacing", "No maior espaçamento")
        sections.append(Section(title, [Facts(grid_facts(results)), *water_maps(results)]))
    return [*sections, *conventions(results, *overlap_conventions(results))]


def sweep_section(sweep: Results, results: Results) -> Section:
    columns = {
        "laterals_m": Column(BETWEEN_LATERALS, "m", decimals=2),
        "sprinklers_m": Column(BETWEEN_SPRINKLERS, "m", decimals=2),
        "area_m2": Column(Text("Area a sprinkler", "Área por aspersor"), "m²"),
        "mean": Column(words.MEAN, results["catch"]["unit"], digits=3, fixed=True),
        "cuc_pct": words.CUC_COLUMN,
        "du_pct": words.DU_COLUMN,
        "cv_pct": words.CV_COLUMN,
    }
    caption = Text(
        "The widest spacings with a CUC of at least {target:g} %",
        "Os maiores espaçamentos com CUC de no mínimo {target:g} %",
    ).format(target=sweep["target_cuc_pct"])
    blocks: list[Block] = [keyed_table(sweep["widest"], columns, caption)] if sweep["widest"] else []
    if sweep["layout"] in ("square", "lateral"):
        blocks += [_cuc_plot(sweep), keyed_table(sweep["spacings"], columns, _caption(sweep))]
    else:
        blocks += [_cuc_map(sweep), *_cuc_table(sweep)]
    return Section(Text("Uniformity by spacing", "Uniformidade por espaçamento"), [*blocks, *caution_notes(sweep)])


def _caption(sweep: Results) -> Text:
    caption = Text("CUC at each spacing, {layout}", "CUC em cada espaçamento, {layout}")
    return caption.format(layout=words.LAYOUTS[sweep["layout"]])


def _cuc_plot(sweep: Results) -> Plot:
    distances = [trial["laterals_m"] for trial in sweep["spacings"]]
    series = [
        Series("CUC", distances, [trial["cuc_pct"] for trial in sweep["spacings"]], "joined"),
        Series(Text("Target", "Meta"), [distances[0], distances[-1]], [sweep["target_cuc_pct"]] * 2, "dashed"),
    ]
    return Plot(_caption(sweep), Axis(words.SPACING, "m"), words.CUC_AXIS, series)


def _cuc_cells(sweep: Results) -> tuple[list[float], list[list[float]]]:
    found = {(trial["laterals_m"], trial["sprinklers_m"]): trial["cuc_pct"] for trial in sweep["spacings"]}
    distances = sorted({laterals for laterals, _ in found})
    return distances, [[found[laterals, sprinklers] for laterals in distances] for sprinklers in distances]


def _cuc_map(sweep: Results) -> Map:
    distances, cells = _cuc_cells(sweep)
    marks = [(trial["laterals_m"], trial["sprinklers_m"]) for trial in sweep["widest"]]
    caption = Text("{caption}; rings mark the widest", "{caption}; os anéis marcam os maiores")
    x, y = Axis(BETWEEN_LATERALS, "m"), Axis(BETWEEN_SPRINKLERS, "m")
    title = caption.format(caption=_caption(sweep)) if marks else _caption(sweep)
    return Map(title, x, y, words.CUC_AXIS, distances, distances, cells, marks, to_scale=False)


def _cuc_table(sweep: Results) -> list[Table]:
    """The map in figures, thinned to fit a page."""
    distances, cells = _cuc_cells(sweep)
    shown = range(0, len(distances), 1 + (len(distances) - 1) // 12)
    heading = Text("{distance:g} m", "{distance:g} m")
    columns = [Column(heading.format(distance=distances[index]), decimals=1) for index in shown]
    rows: list[list[Cell]] = [
        [Value(distances[row], decimals=2), *(cells[row][index] for index in shown)] for row in shown
    ]
    caption = Text("CUC (%), with a column for each distance between laterals", "CUC (%), por distância entre laterais")
    return [Table([Column(BETWEEN_SPRINKLERS, "m"), *columns], rows, caption)]
