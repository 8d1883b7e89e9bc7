"""A traveller's measured lines, and the map of its sectors and lanes."""

from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.sprinklers import words
from protocols.layouts.sprinklers.uniformity import conventions, uniformity_facts
from protocols.layouts.words import FLOW
from protocols.record import Results
from protocols.sections import Axis, Block, Cell, Column, Fact, Facts, Map, Note, Plot, Section, Series, Table, Value
from protocols.wording import Text, Words

TITLE = Text("Uniformity across the strip", "Uniformidade transversal à faixa")
_FOLD = Text(
    "The coefficients are those of the mean line, at the collectors inside one lane. The water of the neighbouring "
    "lanes is added, interpolated between collectors and taken as nothing beyond the outermost. The applied mean is "
    "all the line's water over the lane spacing.",
    "Os coeficientes são os da linha média, nos coletores dentro de uma faixa. Soma-se a água das faixas vizinhas, "
    "interpolada entre coletores e nula além do último. A média aplicada é toda a água da linha sobre o espaçamento.",
)
_UNFOLDED = Text(
    "No lane spacing was given, so the catches are taken as already overlapped.",
    "Não foi informado o espaçamento entre carreadores; as coletas são tomadas como já sobrepostas.",
)
_SIMULATION = Text(
    "The gun moves steadily in still air, far from the ends of its lane, with its sector symmetric about the travel "
    "line. Lane spacing is in % of twice the radius at which the profile ends. {jets} The best choice is the widest "
    "lane that reaches a CUC of {target:g} %, at its most uniform sector.",
    "O canhão se desloca a velocidade constante, sem vento, longe das extremidades, com o setor simétrico em relação "
    "ao carreador. O espaçamento é dado em % do dobro do raio em que o perfil termina. {jets} A melhor opção é o maior "
    "espaçamento que atinge CUC de {target:g} %, no setor mais uniforme.",
)
_JETS = {
    "all": Text("Every lane that reaches a place is added.", "Somam-se todas as passadas que alcançam cada ponto."),
    "two": Text("Only the two nearest lanes are added.", "Somam-se apenas as duas passadas mais próximas."),
}
_SETTING = {
    "sector_deg": Column(words.SECTOR, "°", decimals=0),
    "lane_spacing_pct": Column(words.LANE_SPACING, "%", decimals=1),
    "lane_spacing_m": Column(words.LANE_SPACING, "m", decimals=1),
    "speed_mh": Column(words.SPEED, "m/h", digits=3),
    "depth_mm": Column(words.DEPTH, "mm", digits=3),
}


def transect_sections(results: Results) -> list[Section]:
    head = Section(TITLE, [Facts(transect_facts(results)), transect_plot(results), *caution_notes(results)])
    return [head, *line_sections(results), *conventions(results, fold_convention(results))]


def fold_convention(results: Results) -> Text:
    return _FOLD if results["lane_spacing_m"] else _UNFOLDED


def transect_facts(results: Results) -> list[Fact]:
    if not results["lane_spacing_m"]:
        return uniformity_facts(results)
    applied = Value(results["applied_mean"], results["catch"]["unit"], digits=3, fixed=True)
    return [
        (words.LANE_SPACING, Value(results["lane_spacing_m"], "m")),
        *uniformity_facts(results),
        (Text("Applied mean", "Média aplicada"), applied),
    ]


def transect_plot(results: Results) -> Plot:
    def name(line: Results) -> Text:
        single = Text("One pass", "Uma passada")
        return Text("Line {line}", "Linha {line}").format(line=line["line"]) if line["line"] else single

    series = [Series(name(line), line["offsets_m"], line["catches"], "joined") for line in results["lines"]]
    if folded := results["folded"]:
        title = Text("With the neighbouring lanes", "Com as faixas vizinhas")
        series.append(Series(title, folded["offsets_m"], folded["catches"], "joined"))
    offset = Axis(Text("Distance from the travel line", "Distância do carreador"), "m")
    return Plot(
        Text("Water across the strip", "Água na transversal da faixa"), offset, words.catch_axis(results), series
    )


def line_sections(results: Results) -> list[Section]:
    """Each line by itself, and the mean line at other lane spacings."""
    sections = []
    if len(results["lines"]) > 1 and results["cuc_pct"] is not None:
        columns = {
            "line": Column(words.LINE),
            "mean": Column(words.MEAN, results["catch"]["unit"], digits=3, fixed=True),
            "cuc_pct": words.CUC_COLUMN,
            "du_pct": words.DU_COLUMN,
            "cv_pct": words.CV_COLUMN,
        }
        between = Text("Water between lines, (max − min)/mean", "Água entre as linhas, (máx − mín)/média")
        variation = Facts([(between, Value(results["line_variation_pct"], "%", decimals=1))])
        sections.append(Section(Text("Each line", "Cada linha"), [keyed_table(results["lines"], columns), variation]))
    if lanes := results["lane_spacings"]:
        title = Text("CUC at other lane spacings", "CUC em outros espaçamentos")
        series = Series("", [one["lane_spacing_m"] for one in lanes], [one["cuc_pct"] for one in lanes], "joined")
        sections.append(Section(title, [Plot(title, Axis(words.LANE_SPACING, "m"), words.CUC_AXIS, [series])]))
    return sections


def lane_sections(results: Results) -> list[Section]:
    """What `design traveller` shows, for one profile or for each of a file's."""
    title = Text("Sector and lane spacing", "Setor e espaçamento entre carreadores")
    with_cuc = _SETTING | {"cuc_pct": words.CUC_COLUMN}
    best = Text("The best choice", "A melhor opção")
    first = (results["profiles"] or [results])[0]
    method = _SIMULATION.format(jets=_JETS[first["jets"]], target=first["target_cuc_pct"])
    if profiles := results["profiles"]:
        columns = {"profile": Column(Text("Profile", "Perfil"))} | with_cuc
        bests = [one["best"] | {"profile": one["profile"]} for one in profiles]
        tables = [keyed_table(profiles, columns), keyed_table(bests, columns, best)]
        maps = [_map(one, "cuc_pct", one["profile"], words.CUC_AXIS) for one in profiles[:20]]
        return [Section(title, [*tables, *maps, *caution_notes(results), Note(method)])]

    setting: list[Fact] = [
        (column.title, Value(results[key], column.unit, decimals=column.decimals, digits=column.digits))
        for key, column in _SETTING.items()
        if results[key] is not None and key != "depth_mm"
    ]
    if results["radius_m"]:
        setting += [
            (words.PROFILE_END, Value(results["radius_m"], "m")),
            (FLOW, Value(results["flow_lph"], "L/h")),
        ]
    cuc_map = _map(
        results, "cuc_pct", Text("CUC; the ring is the best choice", "CUC; o anel marca a melhor opção"), words.CUC_AXIS
    )
    across = Plot(
        Text("Water from one travel line to the next", "Água de um carreador ao seguinte"),
        Axis(Text("Share of the lane spacing", "Fração do espaçamento"), "%"),
        words.catch_axis(results),
        [Series("", results["across_lane"]["places_pct"], results["across_lane"]["catches"], "line")],
    )
    return [
        Section(title, [Facts([*setting, *uniformity_facts(results)]), across, *caution_notes(results)]),
        Section(best, [keyed_table([results["best"]], with_cuc), cuc_map, _cuc_table(results), *_depth_maps(results)]),
        *conventions(results, method),
    ]


def _map(results: Results, key: str, caption: Words, value: Axis) -> Map:
    plane, best = results["map"], results["best"]
    axes = Axis(words.LANE_SPACING, "%"), Axis(words.SECTOR, "°")
    marks = [(best["lane_spacing_pct"], best["sector_deg"])]
    return Map(caption, *axes, value, plane["lane_spacings_pct"], plane["sectors_deg"], plane[key], marks, False)


def _cuc_table(results: Results) -> Table:
    plane = results["map"]
    columns = [Column(words.LANE_SPACING, "%", decimals=0)]
    columns += [Column(f"{sector:g}°", decimals=1) for sector in plane["sectors_deg"]]
    rows: list[list[Cell]] = [list(row) for row in zip(plane["lane_spacings_pct"], *plane["cuc_pct"], strict=True)]
    if plane["depth_mm"]:
        columns.append(Column(words.DEPTH, "mm", digits=3))
        rows = [[*row, depth] for row, depth in zip(rows, plane["depth_mm"][0], strict=True)]
    return Table(columns, rows, Text("CUC (%) by sector", "CUC (%) por setor"))


def _depth_maps(results: Results) -> list[Block]:
    if not results["map"]["depth_mm"]:
        cure = Text(
            "Depths and speeds need the gun's size: give --flow and --radius.",
            "Lâminas e velocidades dependem do porte do canhão: informe --flow e --radius.",
        )
        return [Note(cure)]
    captions = {
        "depth_mm": Text("Mean depth at {speed:.3g} m/h", "Lâmina média a {speed:.3g} m/h"),
        "low_quarter_depth_mm": Text(
            "Low-quarter depth at {speed:.3g} m/h", "Lâmina do menor quartil a {speed:.3g} m/h"
        ),
    }
    axis = Axis(Text("Depth", "Lâmina"), "mm")
    return [_map(results, key, caption.format(speed=results["speed_mh"]), axis) for key, caption in captions.items()]
