"""The table from which `analyze discharge` gives a run's results again."""

from protocols.exported import Exported
from protocols.record import Results
from protocols.sections import Column, Table

_COLUMNS = {
    "specimen": Column("Specimen"),
    "size": Column("Size"),
    "series": Column("Series"),
    "repetition": Column("Repetition"),
    "set_pressure_kpa": Column("Set pressure", "kPa"),
    "pressure_kpa": Column("Pressure", "kPa"),
    "flow_lph": Column("Flow", "L/h"),
    "diameter_mm": Column("Diameter", "mm"),
    "temperature_c": Column("Temperature", "°C"),
}


def exported_discharge(results: Results) -> Exported:
    points = results["points"]
    keys = [key for key in _COLUMNS if not points or any(point[key] not in (None, "") for point in points)]
    options = {"emitters_per_plant": str(results["emitters_per_plant"])} if results["emitters_per_plant"] > 1 else {}
    if nominal := results["nominal"]:
        options |= {"nominal_flow": f"{nominal['flow_lph']}L/h", "nominal_pressure": f"{nominal['pressure_kpa']}kPa"}
    table = Table([_COLUMNS[key] for key in keys], [[point[key] for key in keys] for point in points])
    return Exported("discharge", table, options)
