"""A lateral's design as it is shown."""

import math

from protocols.cautions import caution_notes
from protocols.layouts.keyed import keyed_table
from protocols.layouts.words import CLASSES, FLOW, PRESSURE
from protocols.record import Results
from protocols.sections import Axis, Cell, Column, Fact, Facts, Note, Plot, Section, Series, Table, Value
from protocols.wording import Text, Words

_MOST_ROWS, _MOST_DRAWN = 40, 500
_DISTANCE = Text("Distance from the inlet", "Distância da entrada")
_EMITTER_FLOW = Text("Emitter flow", "Vazão do emissor")
_COLUMNS = {
    "emitter": Column(Text("Emitter", "Emissor")),
    "distance_m": Column(_DISTANCE, "m", decimals=1),
    "pressure_kpa": Column(PRESSURE, "kPa", decimals=1),
    "flow_lph": Column(_EMITTER_FLOW, "L/h"),
    "pipe_flow_lph": Column(Text("Flow in the pipe", "Vazão no tubo"), "L/h"),
    "reynolds": Column("Re", decimals=0),
}
_CONVENTIONS = Text(
    "Flow variation is (largest − smallest)/smallest. F1 and F2 follow the ESALQ thesis on microsprinklers: level "
    "ground, this end pressure and f = 0.332·Re^−0.254. F1 has the insertion loss and a laminar tail; F2 has neither.",
    "A variação de vazão é (maior − menor)/menor. F1 e F2 seguem a tese da ESALQ sobre microaspersores: terreno em "
    "nível, esta pressão final e f = 0,332·Re^−0,254. F1 inclui a perda localizada e o trecho laminar; F2, nenhum.",
)


def lateral_sections(results: Results) -> list[Section]:
    cautions = caution_notes(results)
    drawn, listed = _thinned(results["points"], _MOST_DRAWN), _thinned(results["points"], _MOST_ROWS)
    distances, along = [point["distance_m"] for point in drawn], Axis(_DISTANCE, "m", from_zero=True)
    pressures = [results["inlet_pressure_kpa"], *(point["pressure_kpa"] for point in drawn)]
    pressure_plot = Plot(
        Text("Pressure along the lateral", "Pressão ao longo da lateral"),
        along,
        Axis(PRESSURE, "kPa"),
        [Series(PRESSURE, [0.0, *distances], pressures, "line")],
    )
    flows = Series(FLOW, distances, [point["flow_lph"] for point in drawn], "joined" if len(drawn) <= 60 else "line")
    flow_plot = Plot(Text("Flow of each emitter", "Vazão de cada emissor"), along, Axis(_EMITTER_FLOW, "L/h"), [flows])
    caption = Text("{shown} of {total} emitters", "{shown} de {total} emissores")
    table = keyed_table(listed, _COLUMNS, caption.format(shown=len(listed), total=results["emitters"]))
    return [
        Section(Text("Lateral", "Linha lateral"), [Facts(_headline(results)), pressure_plot, *cautions]),
        Section(
            Text("Factor F and longest line", "Fator F e linha mais longa"), [_limits(results), Note(_CONVENTIONS)]
        ),
        Section(Text("Along the line", "Ao longo da linha"), [flow_plot, table]),
    ]


def _thinned(points: list[Results], most: int) -> list[Results]:
    """Evenly spaced points, with the first and the last."""
    return [*points[: -1 : math.ceil(len(points) / most)], points[-1]]


def _headline(results: Results) -> list[Fact]:
    uniformity = Text("Emission uniformity, with no CVf given", "Uniformidade de emissão, sem CVf informado")
    if results["cvf_pct"] is not None:
        with_cvf = Text("Emission uniformity, with CVf {cvf:.1f} %", "Uniformidade de emissão, com CVf de {cvf:.1f} %")
        uniformity = with_cvf.format(cvf=results["cvf_pct"])
    rated = Text("{eu:.1f} % ({name})", "{eu:.1f} % ({name})")
    return [
        (Text("Emitters", "Emissores"), results["emitters"]),
        (Text("Length", "Comprimento"), Value(results["length_m"], "m", decimals=1)),
        (Text("Inlet pressure", "Pressão na entrada"), Value(results["inlet_pressure_kpa"], "kPa")),
        (Text("End pressure", "Pressão no final"), Value(results["end_pressure_kpa"], "kPa")),
        (Text("Inlet flow", "Vazão na entrada"), Value(results["flow_lph"], "L/h")),
        (Text("Inlet velocity", "Velocidade na entrada"), Value(results["inlet_velocity_mps"], "m/s", decimals=2)),
        (Text("Head loss", "Perda de carga"), Value(results["head_loss_m"], "m", decimals=3)),
        (Text("Of it, at the emitters", "Dela, nos emissores"), Value(results["insertion_loss_m"], "m", decimals=3)),
        (Text("Flow variation", "Variação de vazão"), Value(results["flow_variation_pct"], "%", decimals=1)),
        (uniformity, rated.format(eu=results["eu_pct"], name=CLASSES[results["eu_class"]])),
    ]


def _limits(results: Results) -> Table:
    columns = [
        Column(Text("Convention", "Convenção")),
        Column("F", decimals=3),
        Column(Text("Most emitters within 10 %", "Máximo de emissores até 10 %")),
        Column(Text("Most emitters within 20 %", "Máximo de emissores até 20 %")),
    ]
    conventions: list[tuple[Words, Results]] = [
        (Text("This line", "Esta linha"), results),
        ("F1", results["published"]["f1"]),
        ("F2", results["published"]["f2"]),
    ]
    rows: list[list[Cell]] = [
        [name, one["f"], _count(one["max_emitters_10pct"]), _count(one["max_emitters_20pct"])]
        for name, one in conventions
    ]
    rows.append([Text("Christiansen's formula", "Fórmula de Christiansen"), results["f_christiansen"], None, None])
    return Table(columns, rows)


def _count(emitters: int | None) -> Cell:
    return Text("not limited", "sem limite") if emitters is None else emitters
