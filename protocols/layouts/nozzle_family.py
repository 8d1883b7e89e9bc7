"""A study of many nozzles as it is shown."""

from collections.abc import Sequence

import numpy as np

from analysis.grouping import grouped
from analysis.nozzle_family import CdCurve
from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.words import BORE, PRESSURE
from protocols.record import Results
from protocols.sections import Axis, Block, Column, Fact, Facts, Plot, Section, Series, Value
from protocols.wording import Text, Words

_MOST_CURVES_DRAWN = 4
_MAKER = Column(Text("Maker", "Fabricante"))
_NOZZLES = Text("Nozzles", "Bocais")
_MEAN_CD, _MODAL_CD = Text("Mean Cd", "Cd médio"), Text("Modal Cd", "Cd modal")
_FROM_CATALOGUE = Text("Flow against the catalogue", "Vazão em relação ao catálogo")
FROM_NOMINAL = Text("Bore against nominal", "Diâmetro em relação ao nominal")
BORE_COLUMNS = {
    "maker": _MAKER,
    "label": Column(Text("Nozzle", "Bocal")),
    "size": Column(Text("Size", "Tamanho")),
    "nominal_mm": Column(Text("Nominal", "Nominal"), "mm", decimals=2),
    "reading_count": Column(Text("Readings", "Leituras")),
    "diameter_mm": Column(BORE, "mm", decimals=3),
    "diameter_cv_pct": Column("CV", "%", decimals=3),
    "from_nominal_pct": Column(FROM_NOMINAL, "%", decimals=2),
}
_SIZE_COLUMNS = BORE_COLUMNS | {
    "cd": Column("Cd", decimals=4),
    "from_catalogue_pct": Column(_FROM_CATALOGUE, "%", decimals=2),
}
_CURVE_COLUMNS = {
    "maker": _MAKER,
    "pressure_kpa": Column(PRESSURE, "kPa", decimals=1),
    "nozzle_count": Column(_NOZZLES),
    "cd": Column(_MEAN_CD, decimals=4),
    "cd_mode": Column(_MODAL_CD, decimals=2),
    **{term: Column(term, decimals=7) for term in "abc"},
    "r2": Column("r²", decimals=4),
}


def family_sections(results: Results) -> list[Section]:
    makers = grouped(results["curves"], lambda curve: curve["maker"])
    facts: list[Fact] = [
        (_NOZZLES, len(results["nozzles"])),
        (Text("Points", "Pontos"), len(results["points"])),
        (_MEAN_CD, Value(results["cd"], decimals=4)),
        (_MODAL_CD, Value(results["cd_mode"], decimals=2)),
    ]
    if results["reference_temperature_c"] is not None:
        label = Text("Flows corrected to", "Vazões corrigidas para")
        facts.append((label, Value(results["reference_temperature_c"], "°C", decimals=1)))
    cautions = caution_notes(results)
    by_pressure = Plot(
        Text("Mean Cd against pressure", "Cd médio em função da pressão"),
        Axis(PRESSURE, "kPa"),
        Axis(_MEAN_CD),
        [
            Series(maker, [c["pressure_kpa"] for c in own], [c["cd"] for c in own], "joined")
            for maker, own in makers.items()
        ],
    )
    quadratics = Text("Cd = a·D² + b·D + c, with D in mm", "Cd = a·D² + b·D + c, com D em mm")
    plots = [_cd_plot(maker, curves) for maker, curves in makers.items()]
    sizes: list[Block] = [
        *against_bore(results["sizes"], "from_nominal_pct", FROM_NOMINAL),
        *against_bore(results["sizes"], "from_catalogue_pct", _FROM_CATALOGUE),
        keyed_table(results["sizes"], _SIZE_COLUMNS),
    ]
    return [
        Section(Text("Nozzle family", "Família de bocais"), [Facts(facts), *plots, *cautions]),
        Section(
            Text("By maker and pressure", "Por fabricante e pressão"),
            [by_pressure, keyed_table(results["curves"], _CURVE_COLUMNS, quadratics)],
        ),
        Section(Text("By size", "Por tamanho"), sizes),
    ]


def against_bore(rows: Sequence[Results], key: str, title: Words) -> list[Plot]:
    """A percentage against the bore, with a series for each maker. No plot where no row has it."""
    makers = grouped((row for row in rows if row[key] is not None), lambda row: row["maker"])
    series = [Series(name, [r["diameter_mm"] for r in own], [r[key] for r in own]) for name, own in makers.items()]
    return [Plot(title, Axis(BORE, "mm"), Axis(title, "%"), series)] if series else []


def _cd_plot(maker: str, curves: Sequence[Results]) -> Plot:
    """A few pressures, from the lowest to the highest: all of them would hide each other."""
    series = []
    for index in np.unique(np.linspace(0, len(curves) - 1, _MOST_CURVES_DRAWN).round().astype(int)):
        curve = curves[index]
        name = Text("{p:.4g} kPa", "{p:.4g} kPa").format(p=curve["pressure_kpa"])
        series.append(Series(name, curve["diameters_mm"], curve["cds"], group=name.en))
        if curve["a"] is not None:
            bores = np.linspace(min(curve["diameters_mm"]), max(curve["diameters_mm"]), 40).tolist()
            quadratic = CdCurve(curve["a"], curve["b"], curve["c"])
            series.append(Series("", bores, [quadratic(bore) for bore in bores], "line", group=name.en))
    caption = Text("Cd against bore{of}", "Cd em função do diâmetro{of}").format(of=f" ({maker})" if maker else "")
    return Plot(caption, Axis(BORE, "mm"), Axis("Cd"), series)
