"""Nozzle and emitter runs written down by hand, with flows from closed forms."""

import math

from protocols.record import Channel, Measurement, Point, RunRecord

GAUGE, METER = "gauge.pressure", "meter.flow"
CHANNELS = {
    GAUGE: Channel(GAUGE, "kPa", "gauge", accuracy=0.0),
    METER: Channel(METER, "L/h", "meter", accuracy=0.0),
}


def record_of(evaluation, points, **fields):
    fields = {"status": "completed", "channels": CHANNELS} | fields
    return RunRecord("R1", evaluation, "Test", evaluation, simulated=False, started="", points=points, **fields)


def orifice_lph(cd, bore_mm, pressure_kpa, density_kgm3=998.207):
    return cd * math.pi * (bore_mm / 2000) ** 2 * math.sqrt(2000 * pressure_kpa / density_kgm3) * 3.6e6


def nozzle_point(pressure_kpa, flow_lph, specimen="A", bore_mm=4.0, repetition=1, more=None, error_lph=None, **labels):
    values = {
        "pressure": Measurement(pressure_kpa, "kPa", "instrument", GAUGE),
        "flow": Measurement(flow_lph, "L/h", "instrument", METER, standard_error=error_lph, dof=error_lph and 200),
    }
    labels = {"specimen": specimen, "diameter_mm": bore_mm, "set_pressure_kpa": pressure_kpa} | labels
    return Point((specimen, pressure_kpa, repetition), values | (more or {}), labels | {"repetition": repetition})


def collection(pressure_kpa, catches, *, series="rising", repetition=1, time_s=360.0, by="volume"):
    """Over 360 s, 100 mL is 1 L/h."""
    key = (1, series, pressure_kpa, repetition)
    values = {
        "pressure": Measurement(pressure_kpa, "kPa", "instrument", GAUGE),
        "time": Measurement(time_s, "s", "timed", standard_error=0.0),
    }
    unit = "mL" if by == "volume" else "g"
    return [
        Point(key, values, {"series": series, "repetition": repetition, "set_pressure_kpa": pressure_kpa}),
        *(
            Point((*key, f"E{number}"), {by: Measurement(catch, unit, "typed")}, {"label": f"E{number}"})
            for number, catch in enumerate(catches, 1)
        ),
    ]
