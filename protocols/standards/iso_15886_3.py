"""ISO 15886-3: the distribution of a sprinkler's water, by a radial line or a full grid."""

from protocols.parameters import ParameterError, choice, integer, quantities, quantity
from protocols.standards import Standard
from protocols.wording import Text


class Iso15886Part3(Standard):
    name = "iso-15886-3"
    title = "ISO 15886-3"

    throw_rate_mmh: float = quantity(
        "mm/h", "0.25 mm/h", Text("Rate at the radius of throw", "Intensidade no raio de alcance"), above=0, mark="T"
    )
    low_flow_lph: float = quantity(
        "L/h", "75 L/h", Text("A low flow is at most", "Vazão baixa é de no máximo"), at_least=0, mark="T"
    )
    low_flow_throw_rate_mmh: float = quantity(
        "mm/h",
        "0.13 mm/h",
        Text("Rate at the radius of throw, at a low flow", "Intensidade no raio de alcance, com vazão baixa"),
        above=0,
        mark="U",
    )
    usual_duration_s: float = quantity("s", "1 h", Text("Usual duration", "Duração usual"), above=0, mark="T")
    passes: int = integer(
        "30", Text("Passes over each collector, at least", "Passagens por coletor, no mínimo"), at_least=0, mark="T"
    )
    radial_wind_mps: float = quantity(
        "m/s", "0.9 m/s", Text("Wind in a radial test, at most", "Vento no ensaio radial, no máximo"), above=0, mark="T"
    )
    grid_wind_mps: float = quantity(
        "m/s", "4 m/s", Text("Wind in a grid test, at most", "Vento no ensaio em malha, no máximo"), above=0, mark="P"
    )
    pressure_tolerance_pct: float = quantity(
        "%", "2 %", Text("Pressure held within", "Pressão mantida dentro de"), above=0, mark="U"
    )
    on_breach: str = choice(
        ("flag", "pause"),
        "flag",
        Text("When wind or pressure is out of limits", "Com vento ou pressão fora dos limites"),
        mark="P",
    )
    log_interval_s: float = quantity(
        "s", "10 min", Text("Conditions logged every", "Condições registradas a cada"), at_least=10, mark="T"
    )
    opening_mm: float = quantity(
        "mm", "85 mm", Text("Collector opening, at least", "Boca do coletor, no mínimo"), at_least=0, mark="U"
    )
    wetted_collectors: int = integer(
        "80",
        Text("Wetted collectors in a grid, at least", "Coletores molhados na malha, no mínimo"),
        at_least=0,
        mark="U",
    )
    radius_bands_m: list[float] = quantities(
        "m", "3m,6m,12m,17m", Text("Bands of radius end at", "Faixas de raio terminam em"), above=0, mark="U"
    )
    collector_spacings_m: list[float] = quantities(
        "m",
        "0.25m,0.5m,1m,2m,3m",
        Text("Collector spacing in each band, at most", "Espaçamento de coletores em cada faixa, no máximo"),
        above=0,
        mark="U",
    )
    flow_agreement_pct: float = quantity(
        "%",
        "10 %",
        Text("Rebuilt flow, off the measured by at most", "Vazão reconstituída, desvio máximo da medida"),
        above=0,
        mark="P",
    )

    def check(self) -> None:
        if self.radius_bands_m != sorted(self.radius_bands_m):
            raise ParameterError("radius_bands", "List the radii from the smallest up.")
        if len(self.collector_spacings_m) != len(self.radius_bands_m) + 1:
            raise ParameterError("collector_spacings", "Give one for each of radius_bands, and one more for beyond.")

    def threshold_mmh(self, flow_lph: float) -> float:
        return self.throw_rate_mmh if flow_lph > self.low_flow_lph else self.low_flow_throw_rate_mmh

    def widest_gap_m(self, radius_m: float) -> float:
        return self.collector_spacings_m[sum(radius_m > band for band in self.radius_bands_m)]
