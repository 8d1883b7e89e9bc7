"""How long the results of a whole catalogue take: 123 sizes × 3 nozzles × 13 pressures, with their uncertainty."""

import time
from random import Random

from protocols.evaluations import nozzle
from protocols.record import Channel, Measurement, Point, RunRecord

_CHANNELS = {
    "gauge.pressure": Channel("gauge.pressure", "kPa", "gauge", resolution=0.01, accuracy=0.5, accuracy_pct=0.1),
    "meter.flow": Channel("meter.flow", "L/h", "meter", resolution=0.1, accuracy_pct=0.5),
}


def catalogue_run(sizes: int) -> RunRecord:
    random, points = Random(1), []
    for number in range(3 * sizes):
        nominal_mm = 1.5 + 0.07 * (number // 3)
        bore_mm = nominal_mm * random.gauss(1, 0.004)
        for pressure_kpa in range(40, 222, 14):
            flow_lph = 3.8 * bore_mm**2 * pressure_kpa**0.5 * random.gauss(1, 0.002)
            values = {
                "pressure": Measurement(
                    pressure_kpa, "kPa", "instrument", "gauge.pressure", standard_error=0.1, dof=20
                ),
                "flow": Measurement(flow_lph, "L/h", "instrument", "meter.flow", standard_error=0.5, dof=20),
            }
            labels = {"diameter_mm": bore_mm, "nominal_mm": nominal_mm, "set_pressure_kpa": pressure_kpa}
            points.append(Point((number, pressure_kpa, 1), values, labels | {"specimen": f"N{number}"}))
    given = {"bore_uncertainty": 0.01}
    return RunRecord("S1", "", "", "nozzle", "completed", True, "", parameters=given, channels=_CHANNELS, points=points)


def main() -> None:
    for sizes in (1, 12, 123):
        record = catalogue_run(sizes)
        started = time.process_time()
        nozzle.sections(nozzle.results(record))
        print(f"{3 * sizes:4} nozzles, {len(record.points):5} points: {time.process_time() - started:.2f} s")


if __name__ == "__main__":
    main()
