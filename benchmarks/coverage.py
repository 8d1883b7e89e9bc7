"""How often the 95 % intervals hold the true value, over nozzle runs on the twin through the real engine.

Each run draws its errors from what the program is told: the gauge's stated accuracy, the meter's certificate,
the bore's uncertainty, the gauge's height and the water's temperature.
"""

import argparse
import math
import tempfile
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from random import Random
from statistics import fmean

from bench.calibrations.outside import Certificate, add_certificate
from bench.config.file import parse_config
from bench.engine.controls import Controls
from bench.engine.order import place_order
from bench.engine.prompts import simulated_operator
from bench.engine.run import start_run
from bench.engine.station import Simulation
from bench.store.ledger import Ledger
from drivers.sim.hydraulics import water_at
from protocols.metrology.instruments import ASSUMED_TEMPERATURE_C
from protocols.metrology.outlet import ASSUMED_HEIGHT_M

GAUGE_LIMIT_KPA, METER_STANDARD_PCT, BORE_STANDARD_MM, TRUE_BORE_MM = 1.0, 0.25, 0.005, 4.0
BENCH = """
[buses.main]
port = "sim"
[instruments]
gauge = {{ model = "keller-30", bus = "main", address = 1, channels.pressure.accuracy = "{gauge_limit} kPa" }}
meter = {{ model = "l-mag", bus = "main", address = 2, serial = "M1" }}
drive = {{ model = "weg-cfw", bus = "main", address = 3 }}
[roles]
pressure = "gauge.pressure"
flow = "meter.flow"
pump = "drive"
[safety]
max_pressure = "400 kPa"
[sim]
water_temperature = "{water_c:.4f} °C"
specimen = {{ cd = {cd}, diameter_mm = {bore_mm} }}
sensors."gauge.pressure".offset = {offset_kpa}
sensors."meter.flow".bias_pct = {bias_pct}
"""


@dataclass(frozen=True)
class Miss:
    """How far a result fell from the truth, and its expanded uncertainty."""

    error: float
    expanded: float


def one_run(seed: int) -> dict[str, Miss]:
    random = Random(f"coverage {seed}")
    cd, water_c = random.uniform(0.88, 0.97), 20 + random.uniform(-1, 1) * ASSUMED_TEMPERATURE_C
    density = water_at(water_c).density_kgm3
    # A gauge that is not quite level reads like one with an offset.
    height_kpa = random.uniform(-1, 1) * ASSUMED_HEIGHT_M * density * 9.80665 / 1000
    text = BENCH.format(
        gauge_limit=GAUGE_LIMIT_KPA,
        water_c=water_c,
        cd=cd,
        bore_mm=TRUE_BORE_MM,
        offset_kpa=random.uniform(-1, 1) * GAUGE_LIMIT_KPA + height_kpa,
        bias_pct=random.gauss(0, METER_STANDARD_PCT),
    )
    settings = {
        "pressures": "70kPa,130kPa,200kPa",
        "duration": "4 s",
        "diameter": f"{random.gauss(TRUE_BORE_MM, BORE_STANDARD_MM):.6f} mm",
        "bore_uncertainty": f"{BORE_STANDARD_MM} mm",
    }
    now = datetime.now(UTC)
    certificate = {"certificate": "1", "date": now.astimezone().date().isoformat(), "range": "100L/h:2000L/h"}
    given = Certificate.parse(certificate | {"uncertainty": f"{2 * METER_STANDARD_PCT}%"})
    with tempfile.TemporaryDirectory() as folder:
        config = parse_config(text, Path(folder))
        with Ledger(config.store_path) as ledger:
            add_certificate(ledger, config, "meter.flow", given, who="Technician", simulated=True, now=now)
        order = place_order(config, "nozzle-discharge", settings, None, on_twin=True)
        results = start_run(order, Controls(), simulated_operator, Simulation(seed)).results
    k = 3.6e6 * cd * math.pi * (TRUE_BORE_MM / 2000) ** 2 * math.sqrt(2000 / density)
    truths = {"cd": cd, "k": k, "x": 0.5}
    return {key: Miss(results[key] - truth, results[f"{key}_uncertainty"]) for key, truth in truths.items()}


def coverage_pct(misses: list[Miss]) -> float:
    return 100 * fmean(abs(miss.error) <= miss.expanded for miss in misses)


def error_over_uncertainty(misses: list[Miss]) -> float:
    """The root mean square of error/(U/2), which is near 1 where U is neither padded nor too small."""
    return math.sqrt(fmean((2 * miss.error / miss.expanded) ** 2 for miss in misses))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500)
    runs = [one_run(seed) for seed in range(1, parser.parse_args().runs + 1)]
    for key in ("cd", "k", "x"):
        misses = [run[key] for run in runs]
        print(
            f"{key:2}: covered in {coverage_pct(misses):.1f} % of {len(runs)} runs; "
            f"mean U {fmean(miss.expanded for miss in misses):.2g}; "
            f"rms error/(U/2) {error_over_uncertainty(misses):.2f}"
        )


if __name__ == "__main__":
    main()
