"""How a run's gauge readings became the pressure at the outlet."""

from protocols.record import Results
from protocols.sections import Fact, Facts, Section, Value
from protocols.wording import Text

_TAPS = {"wall": Text("wall tap", "tomada na parede"), "pitot": Text("Pitot tube", "tubo de Pitot")}
_SOURCES = {
    "measured": Text("measured", "medida"),
    "stated": Text("stated", "informada"),
    "assumed": Text("assumed", "presumida"),
}


def corrections_section(results: Results) -> list[Section]:
    if not (applied := results.get("corrections")):
        return []
    height = Text("Gauge above the outlet ({source})", "Altura do manômetro sobre a saída ({source})")
    temperature = Text("Water temperature ({source})", "Temperatura da água ({source})")
    facts: list[Fact] = [
        (Text("Pressure taken at", "Pressão medida por"), _TAPS[applied["pressure_tap"]]),
        (Text("Velocity head", "Carga cinética"), _velocity_head(applied)),
        (
            height.format(source=_SOURCES[applied["gauge_height_source"]]),
            Value(applied["gauge_height_m"], "m", decimals=3),
        ),
        (
            temperature.format(source=_SOURCES[applied["water_temperature_source"]]),
            Value(applied["water_temperature_c"], "°C", decimals=1),
        ),
        (Text("Water density", "Massa específica da água"), Value(applied["density_kgm3"], "kg/m³", decimals=1)),
    ]
    if (check := results.get("cross_check")) is not None:
        title = Text("Second gauge, largest difference", "Segundo manômetro, maior diferença")
        facts.append((title, Value(check["largest_difference_pct"], "%", decimals=2)))
    return [Section(Text("Pressure at the outlet", "Pressão na saída"), [Facts(facts)])]


def _velocity_head(applied: Results) -> Text:
    if applied["velocity_head_added"]:
        added = Text("added, for a pipe of {bore:g} mm", "somada, para um tubo de {bore:g} mm")
        return added.format(bore=applied["pipe_bore_mm"])
    if applied["pressure_tap"] == "pitot":
        return Text("part of the reading", "incluída na leitura")
    return Text("not added", "não somada")
