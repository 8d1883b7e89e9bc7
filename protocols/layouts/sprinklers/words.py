"""Labels that several sprinkler sections share."""

from protocols.record import Results
from protocols.sections import Axis, Column
from protocols.wording import Text

CUC = Text("Christiansen uniformity, CUC", "Uniformidade de Christiansen, CUC")
DU = Text("Low-quarter uniformity, DU", "Uniformidade do menor quartil, CUD")
TEST = Text("Test", "Ensaio")
EVERY_TEST = Text("Every test", "Todos os ensaios")
LINE = Text("Line", "Linha")
MEAN = Text("Mean", "Média")
COLLECTORS = Text("Collectors", "Coletores")
WIND = Text("Wind", "Vento")
BORE = Text("Bore", "Bocal")
RADIUS = Text("Radius of throw", "Raio de alcance")
PROFILE_END = Text("Radius where the profile ends", "Raio final do perfil")
SECTOR = Text("Sector", "Setor")
SPACING = Text("Spacing", "Espaçamento")
LANE_SPACING = Text("Lane spacing", "Espaçamento entre carreadores")
SPEED = Text("Travel speed", "Velocidade de deslocamento")
DEPTH = Text("Mean depth", "Lâmina média")
CONVENTIONS = Text("Conventions", "Convenções")

CUC_COLUMN = Column("CUC", "%", decimals=1)
DU_COLUMN = Column(Text("DU", "CUD"), "%", decimals=1)
CV_COLUMN = Column("CV", "%", decimals=1)
CUC_AXIS = Axis("CUC", "%")

CLASSES = {
    "excellent": Text("excellent", "excelente"),
    "good": Text("good", "bom"),
    "fair": Text("fair", "razoável"),
    "poor": Text("poor", "ruim"),
    "unacceptable": Text("unacceptable", "inaceitável"),
}
LAYOUTS = {
    "square": Text("square", "quadrado"),
    "rectangular": Text("rectangular", "retangular"),
    "triangular": Text("triangular", "triangular"),
    "lateral": Text("between laterals", "entre linhas laterais"),
}
_CATCHES = {
    "depth": Text("Depth", "Lâmina"),
    "volume": Text("Volume", "Volume"),
    "rate": Text("Application rate", "Intensidade de aplicação"),
    "mass": Text("Mass", "Massa"),
}


def catch_axis(results: Results) -> Axis:
    catch = results["catch"]
    return Axis(_CATCHES.get(catch["kind"], Text("Catch", "Coleta")), catch["unit"], from_zero=True, fixed=True)
