"""Makes docs/images/report.png from the demo's report. It needs pdftoppm."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

_GAP = 12

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)

    def irribench(*words: str) -> None:
        subprocess.run([sys.executable, "-m", "bench", *words], cwd=folder, check=True, capture_output=True)

    irribench(
        "run",
        "nozzle-discharge",
        "--set",
        "diameter=4mm",
        "--item",
        "4 mm pivot nozzle",
        "--operator",
        "Technician",
        "--sim",
        "--yes",
    )
    irribench("report", "S1", "--out", "report.pdf")
    subprocess.run(["pdftoppm", "-r", "75", "-l", "2", "-png", "report.pdf", "page"], cwd=folder, check=True)
    left, right = (Image.open(path) for path in sorted(folder.glob("page*.png")))
    spread = Image.new("RGB", (2 * left.width + 3 * _GAP, left.height + 2 * _GAP), "lightgrey")
    spread.paste(left, (_GAP, _GAP))
    spread.paste(right, (left.width + 2 * _GAP, _GAP))
    spread.quantize(64).save(Path(__file__).parent / "images" / "report.png", optimize=True)
