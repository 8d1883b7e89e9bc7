"""ISO 8224-1: traveller irrigation machines."""

from protocols.parameters import quantity
from protocols.standards import Standard
from protocols.standards.iso_15886_3 import Iso15886Part3
from protocols.wording import Text


class Iso8224Part1(Standard):
    name = "iso-8224-1"
    title = "ISO 8224-1"

    gun_collector_spacing_m: float = quantity(
        "m",
        "6 m",
        Text("Collector spacing under a gun, at most", "Espaçamento de coletores sob canhão, no máximo"),
        above=0,
        mark="U",
    )
    boom_collector_spacing_m: float = quantity(
        "m",
        "3 m",
        Text("Collector spacing under a boom, at most", "Espaçamento de coletores sob barra, no máximo"),
        above=0,
        mark="U",
    )
    opening_mm: float = quantity(
        "mm", "85 mm", Text("Collector opening, at least", "Boca do coletor, no mínimo"), at_least=0, mark="P"
    )
    lowest_speed_mh: float = quantity(
        "m/h",
        "10 m/h",
        Text("Travel speed, at least", "Velocidade de deslocamento, no mínimo"),
        at_least=0,
        name="lowest_speed",
        mark="T",
    )
    highest_speed_mh: float = quantity(
        "m/h",
        "50 m/h",
        Text("Travel speed, at most", "Velocidade de deslocamento, no máximo"),
        above=0,
        name="highest_speed",
        mark="T",
    )
    notable_wind_mps: float = quantity(
        "m/s", "1 m/s", Text("Wind affects the result above", "O vento afeta o resultado acima de"), above=0, mark="U"
    )
    wind_mps: float = quantity(
        "m/s", "5 m/s", Text("Wind voids the test above", "O vento invalida o ensaio acima de"), above=0, mark="U"
    )
    pressure_tolerance_pct: float = quantity(
        "%", "5 %", Text("Pressure held within", "Pressão mantida dentro de"), above=0, mark="P"
    )
    on_breach: str = Iso15886Part3.on_breach
    log_interval_s: float = quantity(
        "s", "10 min", Text("Conditions logged every", "Condições registradas a cada"), at_least=10, mark="P"
    )
    lengthwise_variation_pct: float | None = quantity(
        "%",
        "",
        Text("Lengthwise variation, at most (judged only if set)", "Variação longitudinal máxima (só se definida)"),
        above=0,
        mark="U",
    )
