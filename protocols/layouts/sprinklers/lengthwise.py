"""How a traveller's speed, pressure, flow and depth change along its run."""

from protocols.layouts.keyed import keyed_table
from protocols.layouts.sprinklers import words
from protocols.layouts.words import FLOW, PRESSURE
from protocols.record import Results
from protocols.sections import Axis, Column, Fact, Facts, Note, Plot, Section, Series, Value
from protocols.wording import Text

VARIATION = Text("Lengthwise variation of depth", "Variação longitudinal da lâmina")
_METHOD = Text(
    "The depth on a stretch is flow/(speed × lane spacing), and a variation is 100 (max − min)/mean. Where the flow "
    "was not measured, it is taken as steady.",
    "A lâmina de um trecho é vazão/(velocidade × espaçamento), e a variação é 100 (máx − mín)/média. Se a vazão não "
    "foi medida, é tomada como constante.",
)
_COLUMNS = {
    "start_m": Column(Text("From", "De"), "m", decimals=1),
    "end_m": Column(Text("To", "Até"), "m", decimals=1),
    "time_s": Column(Text("Time", "Tempo"), "s", decimals=1),
    "speed_mh": Column(words.SPEED, "m/h", decimals=1),
    "pressure_kpa": Column(PRESSURE, "kPa"),
    "flow_lph": Column(FLOW, "L/h"),
    "depth_mm": Column(words.DEPTH, "mm", digits=3),
}


def lengthwise_facts(results: Results) -> list[Fact]:
    return [
        (words.SPEED, Value(results["speed_mh"], "m/h", decimals=1)),
        (VARIATION, Value(results["lengthwise_pct"], "%", decimals=1)),
    ]


def lengthwise_sections(results: Results) -> list[Section]:
    if not (stretches := results["stretches"]):
        return []
    middles_m = [(one["start_m"] + one["end_m"]) / 2 for one in stretches]
    series = []
    for key in ("speed_mh", "pressure_kpa", "flow_lph", "depth_mm"):
        if all(values := [one[key] for one in stretches]):
            shares = [100 * value * len(values) / sum(values) for value in values]
            series.append(Series(_COLUMNS[key].title, middles_m, shares, "joined"))
    title = Text("Along the run", "Ao longo do percurso")
    x, y = (
        Axis(Text("Distance travelled", "Distância percorrida"), "m"),
        Axis(Text("Share of the mean", "Fração da média"), "%"),
    )
    speed = (
        Text("Variation of speed", "Variação da velocidade"),
        Value(results["speed_variation_pct"], "%", decimals=1),
    )
    return [
        Section(title, [Facts([speed]), Plot(title, x, y, series), keyed_table(stretches, _COLUMNS), Note(_METHOD)])
    ]
