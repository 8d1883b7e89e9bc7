"""The words that the facts, tables and plots of several methods share."""

from protocols.wording import Text

PRESSURE = Text("Pressure", "Pressão")
FLOW = Text("Flow", "Vazão")
BORE = Text("Bore", "Diâmetro")
RESIDUAL = Text("Residual", "Resíduo")
MEASURED = Text("Measured", "Medido")
SERIES = {"rising": Text("rising", "subida"), "falling": Text("falling", "descida")}
CLASSES = {
    "excellent": Text("excellent", "excelente"),
    "good": Text("good", "boa"),
    "average": Text("average", "média"),
    "fair": Text("fair", "regular"),
    "marginal": Text("marginal", "marginal"),
    "poor": Text("poor", "ruim"),
    "unacceptable": Text("unacceptable", "inaceitável"),
}
