"""ISO 9261: emitters and emitting pipe up to 24 L/h."""

from protocols.parameters import integer, quantity
from protocols.standards import Standard
from protocols.wording import Text


class Iso9261(Standard):
    name = "iso-9261"
    title = "ISO 9261"

    specimens: int = integer("25", Text("Specimens, at least", "Espécimes, no mínimo"), at_least=1, mark="U")
    cv_pct: float = quantity("%", "7 %", Text("CVf, at most", "CVf, no máximo"), above=0, mark="U")
    flow_deviation_pct: float = quantity(
        "%",
        "7 %",
        Text("Mean flow, off nominal by at most", "Vazão média, desvio máximo da nominal"),
        above=0,
        mark="U",
    )
    exponent_deviation_pct: float = quantity(
        "%",
        "5 %",
        Text("Exponent, off the declared one by at most", "Expoente, desvio máximo do declarado"),
        above=0,
        mark="U",
    )
    regulated_exponent: float = quantity(
        "", "0.2", Text("Exponent of a regulated emitter, at most", "Expoente de emissor regulado, no máximo"), mark="U"
    )
    water_temperature_c: float = quantity("°C", "23 °C", Text("Water temperature", "Temperatura da água"), mark="U")
    water_tolerance_c: float = quantity(
        "°C", "3 °C", Text("Water temperature, within", "Temperatura da água, tolerância"), above=0, mark="U"
    )
    pressure_tolerance_pct: float = quantity(
        "%", "2 %", Text("Pressure held within", "Pressão mantida dentro de"), above=0, mark="U"
    )
    pressures: int = integer("4", Text("Pressures, at least", "Pressões, no mínimo"), at_least=1, mark="U")
    pressure_step_kpa: float = quantity(
        "kPa", "50 kPa", Text("Pressure step, at most", "Incremento de pressão, no máximo"), above=0, mark="U"
    )
    top_pressure_ratio: float = quantity(
        "",
        "1.2",
        Text("Top pressure over the maximum working pressure", "Maior pressão sobre a pressão máxima de serviço"),
        above=0,
        mark="U",
    )
    hold_s: float = quantity(
        "s", "3 min", Text("Hold before each reading", "Espera antes de cada leitura"), at_least=0, mark="U"
    )
    overshoot_kpa: float = quantity(
        "kPa",
        "10 kPa",
        Text("Overshoot that repeats a step", "Ultrapassagem que repete o incremento"),
        above=0,
        mark="U",
    )
