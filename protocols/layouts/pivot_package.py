"""A pivot's nozzle package as it is shown, and its nozzle chart."""

from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.words import BORE, FLOW, PRESSURE
from protocols.record import Results
from protocols.sections import Axis, Column, Fact, Facts, Plot, Section, Series, Table, Value
from protocols.wording import Text

_PACKAGES = {"by_curve": Text("With Cd(D)", "Com Cd(D)"), "by_mean": Text("With the mean Cd", "Com o Cd médio")}
_RADIUS = Text("Radius", "Raio")
_REQUIRED_FLOW = Text("Required flow", "Vazão requerida")
_FLOW_ERROR = Text("Flow error", "Erro de vazão")
_COMPARED = (
    ("flow_lph", Text("Total flow", "Vazão total"), "L/h", 0),
    ("flow_error_pct", _FLOW_ERROR, "%", 2),
    ("over_lph", Text("Over-application", "Aplicação em excesso"), "L/h", 0),
    ("under_lph", Text("Under-application", "Aplicação em déficit"), "L/h", 0),
    ("depth_error_mm", Text("Both, as a depth in one turn", "Ambas, como lâmina por volta"), "mm", 3),
    ("cuh_pct", Text("Heermann-Hein CU, no overlap", "CU de Heermann-Hein, sem sobreposição"), "%", 2),
    (
        "overlapped_cuh_pct",
        Text("Heermann-Hein CU, sprays overlapped", "CU de Heermann-Hein, com sobreposição"),
        "%",
        2,
    ),
    ("striped_cuh_pct", Text("With the stripes between outlets", "Com as faixas entre as saídas"), "%", 2),
)
_CHART_COLUMNS = {
    "outlet": Column(Text("Outlet", "Saída")),
    "radius_m": Column(_RADIUS, "m", decimals=2),
    "nozzle": Column(Text("Nozzle", "Bocal")),
    "diameter_mm": Column(BORE, "mm", decimals=3),
    "required_flow_lph": Column(_REQUIRED_FLOW, "L/h", decimals=1),
    "flow_lph": Column(FLOW, "L/h", decimals=1),
    "error_pct": Column(_FLOW_ERROR, "%", decimals=1),
    "other_nozzle": Column(Text("Nozzle with the mean Cd", "Bocal com o Cd médio")),
}


def nozzle_chart(results: Results) -> Table:
    """The package chosen with Cd(D). Its last column names the nozzle that the mean Cd would have chosen."""
    pairs = zip(results["by_curve"]["outlets"], results["by_mean"]["outlets"], strict=True)
    rows = [outlet | {"other_nozzle": other["nozzle"]} for outlet, other in pairs]
    places = {key: column.decimals for key, column in _CHART_COLUMNS.items() if column.decimals}
    return keyed_table([row | {key: round(row[key], n) for key, n in places.items()} for row in rows], _CHART_COLUMNS)


def pivot_sections(results: Results) -> list[Section]:
    facts: list[Fact] = [
        (Text("Outlets", "Saídas"), len(results["by_curve"]["outlets"])),
        (_REQUIRED_FLOW, Value(results["required_flow_lph"], "L/h", decimals=0)),
        (Text("Depth in one turn", "Lâmina por volta"), Value(results["required_depth_mm"], "mm", decimals=2)),
        (PRESSURE, Value(results["pressure_kpa"], "kPa")),
        (Text("Wetted diameter", "Diâmetro molhado"), Value(results["wetted_diameter_m"], "m", decimals=1)),
        (Text("Mean Cd", "Cd médio"), Value(results["mean_cd"], decimals=3)),
        (Text("Outlets where the two differ", "Saídas em que os dois diferem"), results["outlets_differing"]),
    ]
    comparison = Table(
        [Column(Text("Nozzles chosen", "Bocais escolhidos")), *map(Column, _PACKAGES.values())],
        [
            [label, *(Value(results[name][key], unit, decimals=decimals) for name in _PACKAGES)]
            for key, label, unit, decimals in _COMPARED
        ],
    )
    cautions = caution_notes(results)
    return [
        Section(Text("Pivot package", "Bocais do pivô"), [Facts(facts), comparison, _depth_plot(results), *cautions]),
        Section(Text("Nozzle chart", "Mapa de bocais"), [_bore_plot(results), nozzle_chart(results)]),
    ]


def _depth_plot(results: Results) -> Plot:
    """The few outlets at the pivot flood their tiny rings. Their depths are left off, or nothing else would show."""
    required_mm = results["required_depth_mm"]
    radii_m, series = [outlet["radius_m"] for outlet in results["by_curve"]["outlets"]], []
    for name, label in _PACKAGES.items():
        depths = results[name]["depths_mm"]
        highest_mm = 1.5 * max(required_mm, *depths[len(depths) // 4 :])
        series.append(Series(label, radii_m, [d if d <= highest_mm else None for d in depths], "line"))
    series.append(Series(Text("Required", "Requerida"), [0, results["radius_m"]], [required_mm] * 2, "dashed"))
    caption = Text(
        "Depth on each ring in one turn, sprays overlapped (any peak at the pivot is off the scale)",
        "Lâmina de cada anel por volta, com sobreposição (um pico junto ao pivô fica fora da escala)",
    )
    return Plot(caption, Axis(_RADIUS, "m", from_zero=True), Axis(Text("Depth", "Lâmina"), "mm"), series)


def _bore_plot(results: Results) -> Plot:
    outlets = {label: results[name]["outlets"] for name, label in _PACKAGES.items()}
    return Plot(
        Text("Bore along the pivot", "Diâmetro dos bocais ao longo do pivô"),
        Axis(_RADIUS, "m", from_zero=True),
        Axis(BORE, "mm", from_zero=True),
        [
            Series(label, [one["radius_m"] for one in own], [one["diameter_mm"] for one in own], "line")
            for label, own in outlets.items()
        ],
    )
