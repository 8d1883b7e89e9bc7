"""The nozzle test follows no standard. Its method is that of Silva (2011), ESALQ, Universidade de São Paulo."""

from protocols.parameters import quantity
from protocols.standards import Standard
from protocols.wording import Text


class NozzleLimits(Standard):
    name = "nozzle-test"
    title = "Silva (2011), ESALQ/USP"

    pressure_tolerance_pct: float = quantity(
        "%", "2 %", Text("Pressure held within", "Pressão mantida dentro de"), above=0, mark="P"
    )
