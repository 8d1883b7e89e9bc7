"""Bores, jets and air content as they are shown."""

from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.nozzle_family import BORE_COLUMNS, FROM_NOMINAL, against_bore
from protocols.layouts.words import BORE, MEASURED, PRESSURE
from protocols.record import Results
from protocols.sections import Axis, Column, Facts, Plot, Section, Series, Value
from protocols.wording import Text

_GROWTH = Text("Change of the bore", "Variação do diâmetro")
_AIR = Text("Air content", "Teor de ar")
_REPLICATE = Text("Replicate", "Repetição")
_GROWTH_COLUMNS = {
    "growth_pct": Column(_GROWTH, "%", decimals=2),
    "deforms": Column(Text("Significant, 95 %", "Significativa, 95 %")),
}
_JET_COLUMNS = {
    "label": BORE_COLUMNS["label"],
    "diameter_mm": BORE_COLUMNS["diameter_mm"],
    "jet_mm": Column(Text("Jet", "Jato"), "mm", decimals=3),
    "cc": Column("Cc", decimals=3),
    "cd": Column("Cd", decimals=3),
    "cv": Column("Cv", decimals=3),
    "possible": Column(Text("Possible", "Possível")),
}
_AIR_COLUMNS = {
    "replicate": Column(_REPLICATE),
    "water_g": Column(Text("Test water", "Água de ensaio"), "g", decimals=4),
    "degassed_g": Column(Text("Degassed water", "Água desaerada"), "g", decimals=4),
    "air_pct": Column(_AIR, "%", decimals=4),
}


def bore_sections(results: Results) -> list[Section]:
    nozzles = results["nozzles"]
    facts = Facts(
        [
            (Text("Nozzles", "Bocais"), len(nozzles)),
            (Text("Mean CV of the readings", "CV médio das leituras"), Value(results["cv_pct"], "%", decimals=2)),
        ]
    )
    plots = [
        *_growth_plot(nozzles),
        *against_bore(nozzles, "diameter_cv_pct", Text("CV of the readings", "CV das leituras")),
        *against_bore(nozzles, "from_nominal_pct", FROM_NOMINAL),
    ]
    if not plots:
        each = Series(MEASURED, range(1, len(nozzles) + 1), [one["diameter_mm"] for one in nozzles])
        plots = [Plot(BORE, Axis(BORE_COLUMNS["label"].title), Axis(BORE, "mm"), [each])]
    table = keyed_table(nozzles, BORE_COLUMNS | _GROWTH_COLUMNS)
    return [Section(Text("Bores", "Diâmetros"), [facts, *plots, *caution_notes(results), table])]


def _growth_plot(nozzles: list[Results]) -> list[Plot]:
    series = [
        Series(one["label"], one["pressures_kpa"], [100 * (mm / one["diameter_mm"] - 1) for mm in one["readings_mm"]])
        for one in nozzles
        if one["growth_pct"] is not None
    ]
    caption = Text("Bore against pressure", "Diâmetro em função da pressão")
    return [Plot(caption, Axis(PRESSURE, "kPa"), Axis(_GROWTH, "%"), series)] if series else []


def jet_sections(results: Results) -> list[Section]:
    jets = results["jets"]
    bores = [one["diameter_mm"] for one in jets]
    series = [
        *(
            Series(key.title(), bores, [one[key] for one in jets])
            for key in ("cc", "cv")
            if any(one[key] for one in jets)
        ),
        Series(Text("Physical limit", "Limite físico"), [min(bores), max(bores)], [1, 1], "dashed"),
    ]
    title = Text("Contraction and velocity of the jet", "Contração e velocidade do jato")
    facts = Facts(
        [
            (Text("Mean Cc", "Cc médio"), Value(results["cc"], decimals=3)),
            (Text("Mean Cv", "Cv médio"), Value(results["cv"], decimals=3)),
        ]
    )
    plot = Plot(title, Axis(BORE, "mm"), Axis(Text("Coefficient", "Coeficiente")), series)
    return [Section(title, [facts, plot, *caution_notes(results), keyed_table(jets, _JET_COLUMNS)])]


def air_sections(results: Results) -> list[Section]:
    replicates = results["replicates"]
    numbers = [one["replicate"] for one in replicates]
    series = [
        Series(MEASURED, numbers, [one["air_pct"] for one in replicates], "bars"),
        Series(Text("Mean", "Média"), [numbers[0] - 0.5, numbers[-1] + 0.5], [results["air_pct"]] * 2, "dashed"),
    ]
    facts = Facts([(_AIR, Value(results["air_pct"], "%", results["air_pct_uncertainty"], decimals=4))])
    plot = Plot(Text("Air in the test water", "Ar na água de ensaio"), Axis(_REPLICATE), Axis(_AIR, "%"), series)
    return [Section(_AIR, [facts, plot, *caution_notes(results), keyed_table(replicates, _AIR_COLUMNS)])]
