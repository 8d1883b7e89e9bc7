"""The tables of a discharge test. A column that no row fills is left out."""

from protocols.layouts.keyed import keyed_table
from protocols.layouts.words import BORE, CLASSES, FLOW, PRESSURE, RESIDUAL, SERIES
from protocols.record import Results
from protocols.sections import Column, Table
from protocols.wording import Text

_SIZE = Column(Text("Size", "Tamanho"))
_SPECIMEN = Column(Text("Specimen", "Espécime"))
_COUNT = Column("n", decimals=0)
_BORE = Column(BORE, "mm", decimals=3)
_CD = Column("Cd", decimals=3)
_RESIDUAL = Column(RESIDUAL, "%", decimals=2)
_CURVE = {"k": Column("K"), "x": Column("x", decimals=4), "r2": Column("r²", decimals=5)}
_WITH_UNITS = Text("{title}; K for q in {flow} and H in {pressure}", "{title}; K para q em {flow} e H em {pressure}")


def sizes_table(results: Results) -> list[Table]:
    if len(results["sizes"]) < 2:
        return []
    rows = [size | {"class": CLASSES.get(size["cvf_class"])} for size in results["sizes"]]
    columns = {"size": _SIZE, "specimen_count": _COUNT, **_CURVE, "cd": _CD}
    columns |= {"cvf_pct": Column("CVf", "%", decimals=2), "class": Column(Text("Class", "Classe"))}
    return [keyed_table(rows, columns, _WITH_UNITS.format(title=Text("By size", "Por tamanho"), **results["k_units"]))]


def steps_table(results: Results) -> list[Table]:
    """Left out where it would only repeat the points."""
    rows = [step | {"size": size["size"]} for size in results["sizes"] for step in size["steps"]]
    if len(rows) == len(results["points"]) and results["cvf_pct"] is None:
        return []
    columns = {"size": _SIZE} if len(results["sizes"]) > 1 else {}
    columns |= {"pressure_kpa": Column(PRESSURE, "kPa"), "flow_lph": Column(Text("Mean flow", "Vazão média"), "L/h")}
    columns |= {"specimen_count": _COUNT} if any(row["specimen_count"] > 1 for row in rows) else {}
    columns |= {
        "cv_pct": Column("CV", "%", decimals=2),
        "eu_pct": Column(Text("EU", "UE"), "%", decimals=1),
        "hysteresis_pct": Column(Text("Hysteresis", "Histerese"), "%", decimals=2),
        "cd": _CD,
        "residual_pct": _RESIDUAL,
    }
    return [keyed_table(rows, columns, Text("By pressure", "Por pressão"))]


def specimens_table(results: Results) -> list[Table]:
    if len(results["specimens"]) < 2:
        return []
    columns = {"specimen": _SPECIMEN, "diameter_mm": _BORE, **_CURVE, "cd": _CD}
    columns["from_mean_pct"] = Column(Text("From the mean flow", "Desvio da vazão média"), "%", decimals=1)
    caption = _WITH_UNITS.format(title=Text("By specimen", "Por espécime"), **results["k_units"])
    return [keyed_table(results["specimens"], columns, caption)]


def points_table(results: Results) -> Table:
    rows = [point | {"series": SERIES.get(point["series"])} for point in results["points"]]
    labels = {
        "specimen": _SPECIMEN,
        "series": Column(Text("Series", "Série")),
        "repetition": Column(Text("Rep.", "Rep."), decimals=0),
    }
    columns = {key: column for key, column in labels.items() if len({row[key] for row in rows}) > 1}
    columns |= {
        "pressure_kpa": Column(PRESSURE, "kPa"),
        "volume_ml": Column(Text("Volume", "Volume"), "mL", decimals=1),
        "time_s": Column(Text("Time", "Tempo"), "s", decimals=1),
        "flow_lph": Column(FLOW, "L/h"),
        "cd": _CD,
        "residual_pct": _RESIDUAL,
        "check_difference_pct": Column(Text("Second gauge", "Segundo manômetro"), "%", decimals=2),
    }
    return keyed_table(rows, columns)
