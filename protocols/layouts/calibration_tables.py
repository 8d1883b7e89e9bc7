"""The tables of one instrument's calibration."""

import math

from protocols.layouts.keyed import keyed_table
from protocols.record import Results
from protocols.sections import Column, Table
from protocols.wording import Text, Words

REFERENCE = Text("Reference", "Referência")
INDICATION = Text("Indication", "Indicação")
ERROR = Text("Error", "Erro")


def errors_table(one: Results) -> Table:
    columns = {
        "reference": _column(one, REFERENCE),
        "indication": _column(one, INDICATION),
        "error": _column(one, ERROR),
        "error_pct": Column(ERROR, "%", decimals=2),
        "hysteresis": _column(one, Text("Hysteresis", "Histerese")),
        "repeatability": _column(one, Text("Repeatability", "Repetibilidade")),
        "uncertainty": _column(one, "U"),
        "coverage_factor": Column("k", decimals=2),
    }
    caption = Text("Error = uncorrected indication − reference", "Erro = indicação sem correção − referência")
    return keyed_table(one["points"], columns, caption)


def tolerance_table(one: Results) -> Table:
    columns = {
        "reference": _column(one, REFERENCE),
        "as_found": _column(one, Text("Error as found", "Erro encontrado")),
        "residual": _column(one, Text("Error with the new correction", "Erro com a nova correção")),
        "uncertainty": _column(one, "U"),
        "tolerance": _column(one, Text("Tolerance", "Tolerância")),
    }
    caption = Text(
        "Against the tolerance. As found is with the correction that was in force, if any.",
        "Em relação à tolerância. O erro encontrado inclui a correção que estava em vigor, se havia.",
    )
    return keyed_table(one["points"], columns, caption)


def readings_tables(one: Results) -> list[Table]:
    if "collections" in one:
        columns = {
            "repetition": Column(Text("Collection", "Coleta"), decimals=0),
            "time_s": Column(Text("Time", "Tempo"), "s", decimals=2),
            "mass_g": Column(Text("Mass", "Massa"), "g", decimals=1),
            "volume_l": Column(Text("Volume", "Volume"), "L", digits=5),
            "reference": _column(one, REFERENCE),
            "indication": _column(one, INDICATION),
            "error_pct": Column(ERROR, "%", decimals=2),
        }
        return [keyed_table(one["collections"], columns, Text("The collections", "As coletas"))]
    rows = [point | point["readings"] for point in one["points"]]
    series = sorted({name for point in one["points"] for name in point["readings"]}, key=lambda name: int(name[1:]))
    caption = Text(
        "Indications by series: odd ones rise, even ones fall", "Indicações por série: ímpares sobem, pares descem"
    )
    return [
        keyed_table(rows, {"reference": _column(one, REFERENCE)} | {name: _column(one, name) for name in some}, caption)
        for some in (series[start : start + 8] for start in range(0, len(series), 8))
    ]


def _column(one: Results, title: Words) -> Column:
    """All to the same place: the second figure of the smallest uncertainty."""
    smallest = min((point["uncertainty"] for point in one["points"] if point["uncertainty"]), default=0.1)
    return Column(title, one["unit"], decimals=min(max(1 - math.floor(math.log10(smallest)), 0), 4))
