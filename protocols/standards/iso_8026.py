"""ISO 8026: sprayers and microsprinklers."""

from protocols.parameters import quantity
from protocols.standards import Standard
from protocols.wording import Text


class Iso8026(Standard):
    name = "iso-8026"
    title = "ISO 8026"

    flow_deviation_pct: float = quantity(
        "%",
        "7 %",
        Text("Mean flow, off nominal by at most", "Vazão média, desvio máximo da nominal"),
        above=0,
        mark="U",
    )
    regulated_flow_deviation_pct: float = quantity(
        "%",
        "10 %",
        Text("The same, for a regulated sprayer", "O mesmo, para microaspersor regulado"),
        above=0,
        mark="U",
    )
    pressure_tolerance_pct: float = quantity(
        "%", "2 %", Text("Pressure held within", "Pressão mantida dentro de"), above=0, mark="P"
    )
