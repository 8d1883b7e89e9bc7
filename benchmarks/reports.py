"""How long a signed report takes, and how that grows with the points: `python -m benchmarks.reports`.

Each figure is the wall time of the whole command in a new process, start-up included: the median of three tries.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

TRIES = 3
PRESSURES = "pressures=60kPa:350kPa:10kPa"
CASES = {
    "nozzle, 3 points": ("nozzle-discharge", "--set", "pressures=1bar,2bar,3bar"),
    "nozzle, 30 points": ("nozzle-discharge", "--set", PRESSURES),
    "nozzle, 300 points": ("nozzle-discharge", "--set", PRESSURES, "--set", "repetitions=10"),
    "sprinkler, 576 cans and an hour of readings": ("sprinkler-grid",),
    "sprinkler-radial": ("sprinkler-radial",),
    "traveller": ("traveller",),
    "emitter-flow": ("emitter-flow",),
    "pipe-head-loss": ("pipe-head-loss",),
    "gauge-calibration": ("gauge-calibration",),
    "flowmeter-calibration": ("flowmeter-calibration",),
}


def irribench(folder: Path, *words: str) -> float:
    """Run a command, and give the seconds that it took."""
    environment = os.environ | {"IRRIBENCH_HOME": str(folder / "home"), "IRRIBENCH_PASSPHRASE": "benchmark"}
    # An installed copy has its modules compiled.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "bench", *words], cwd=folder, env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - began


def main() -> None:
    signed_s = {}
    with TemporaryDirectory() as name:
        folder = Path(name)
        irribench(folder, "keys", "create", "Test Signatory")
        for number, (case, words) in enumerate(CASES.items(), 1):
            irribench(folder, "run", *words, "--sim", "--yes")
            report = ("report", f"S{number}", "--out", "report.pdf")
            draft_s, signed_s[case], verify_s = (
                median(irribench(folder, *command) for _ in range(TRIES))
                for command in (report, (*report, "--sign"), ("verify", "report.pdf"))
            )
            size_mb = (folder / "report.pdf").stat().st_size / 1e6
            times = f"draft {draft_s:.2f} s, signed {signed_s[case]:.2f} s, verify {verify_s:.2f} s"
            print(f"{case}: {times}, {size_mb:.1f} MB")
    growth = signed_s["nozzle, 300 points"] / signed_s["nozzle, 30 points"]
    print(f"ten times the points takes {growth:.2f} times as long")


if __name__ == "__main__":
    main()
