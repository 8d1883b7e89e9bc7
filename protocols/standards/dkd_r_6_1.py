"""DKD-R 6-1: the calibration of pressure gauges."""

from protocols.parameters import integer, quantity
from protocols.standards import Standard
from protocols.wording import Text

_POINTS = Text("Points with zero, sequence {name}, at least", "Pontos com o zero, sequência {name}, no mínimo")
_PRELOADS = Text("Preloads, sequence {name}", "Pré-cargas, sequência {name}")


class DkdR61(Standard):
    name = "dkd-r-6-1"
    title = "DKD-R 6-1"

    points_a: int = integer("9", _POINTS.format(name="A"), at_least=2, mark="U")
    points_b: int = integer("9", _POINTS.format(name="B"), at_least=2, mark="U")
    points_c: int = integer("5", _POINTS.format(name="C"), at_least=2, mark="U")
    preloads_a: int = integer("3", _PRELOADS.format(name="A"), at_least=0, at_most=10, mark="U")
    preloads_b: int = integer("2", _PRELOADS.format(name="B"), at_least=0, at_most=10, mark="U")
    preloads_c: int = integer("1", _PRELOADS.format(name="C"), at_least=0, at_most=10, mark="U")
    hold_s: float = quantity("s", "30 s", Text("Wait at each step", "Espera em cada patamar"), at_least=0, mark="U")
