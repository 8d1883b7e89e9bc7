"""The published tables on pipes, laterals and pivot nozzles."""

import csv
from pathlib import Path

from analysis.nozzle_family import CdCurve

FOLDER = Path(__file__).parent / "data" / "hydraulics"


def published(name, **matching):
    """The rows of a table, with numbers as floats."""
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = [{key: _number_or_text(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
    return [row for row in rows if all(row[key] == value for key, value in matching.items())]


def sound(rows):
    return [row for row in rows if not row["note"].startswith("suspect")]


def published_bores(maker):
    return [row["mean_mm"] for row in published("nozzle_diameters", maker=maker)]


def published_curve(maker, pressure_psi):
    (row,) = published("cd_quadratic", maker=maker, pressure_psi=pressure_psi)
    return CdCurve(row["a_per_mm2"], row["b_per_mm"], row["c"])


def _number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell
