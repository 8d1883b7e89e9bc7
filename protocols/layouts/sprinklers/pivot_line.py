"""Lines of collectors along a centre pivot."""

from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.sprinklers import words
from protocols.record import Results
from protocols.sections import Axis, Block, Column, Facts, Note, Plot, Section, Series, Value
from protocols.wording import Text

_METHOD = Text(
    "Following ISO 11545: CU = 100 (1 − ΣS|V − M|/ΣVS), with M = ΣVS/ΣS, V a collector's catch and S {weight}. DU is "
    "the mean catch on the driest quarter of ΣS, over M. Lines are evaluated apart, then averaged.",
    "Seguindo a ISO 11545: CU = 100 (1 − ΣS|V − M|/ΣVS), com M = ΣVS/ΣS, V a coleta e S {weight}. O CUD é a coleta "
    "média no quarto mais seco de ΣS, sobre M. As linhas são avaliadas em separado, e toma-se a média.",
)
_WEIGHTS = {
    "distance": Text("its distance from the pivot", "a distância do coletor ao pivô"),
    "area": Text("the area of the ring that it stands for", "a área do anel que o coletor representa"),
}
_DISTANCE = Text("Distance from the pivot", "Distância do pivô")
_WEIGHTED_MEAN = Text("Weighted mean", "Média ponderada")


def pivot_line_sections(results: Results) -> list[Section]:
    lines, excluded, catch = results["lines"], results["excluded"], words.catch_axis(results)
    facts = Facts(
        [
            (
                Text("Heermann-Hein uniformity", "Uniformidade de Heermann-Hein"),
                Value(results["cuh_pct"], "%", decimals=1),
            ),
            (Text("Class", "Classe"), words.CLASSES[results["cuh_class"]]),
            (words.DU, Value(results["du_pct"], "%", decimals=1)),
            (_WEIGHTED_MEAN, Value(results["mean"], catch.unit, digits=3, fixed=True)),
            (words.COLLECTORS, results["count"]),
        ]
    )
    series = [Series(line["line"] or words.COLLECTORS, line["radii_m"], line["catches"], "joined") for line in lines]
    outermost_m = max(max(line["radii_m"]) for line in lines)
    left_out = Text("Excluded", "Excluídos")
    series += [
        Series(_WEIGHTED_MEAN, [0, outermost_m], [results["mean"]] * 2, "dashed"),
        Series(left_out, [one["radius_m"] for one in excluded], [one["catch"] for one in excluded]),
    ]
    distance = Axis(_DISTANCE, results["radius_unit"], from_zero=True)
    blocks: list[Block] = [facts, Plot(Text("Water along the pivot", "Água ao longo do pivô"), distance, catch, series)]
    columns = {
        "line": Column(words.LINE),
        "radius_m": Column(_DISTANCE, "m"),
        "catch": Column(catch.title, catch.unit, fixed=True),
        "count": Column(words.COLLECTORS),
        "mean": Column(_WEIGHTED_MEAN, catch.unit, digits=3, fixed=True),
        "cuh_pct": Column("CU", "%", decimals=1),
        "du_pct": words.DU_COLUMN,
    }
    if len(lines) > 1:
        blocks.append(keyed_table(lines, columns))
    if excluded:
        blocks.append(keyed_table(excluded, columns, left_out))
    return [
        Section(
            Text("Uniformity of a centre pivot", "Uniformidade de pivô central"), [*blocks, *caution_notes(results)]
        ),
        Section(words.CONVENTIONS, [Note(_METHOD.format(weight=_WEIGHTS[results["weights"]]))]),
    ]
