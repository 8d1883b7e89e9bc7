"""`irribench --help` against `import pandas`, and the whole demo."""

import subprocess
import sys
import tempfile
import time
from statistics import median


def seconds(*words: str, times: int = 9) -> float:
    taken = []
    for _ in range(times):
        began_s = time.perf_counter()
        subprocess.run([sys.executable, *words], check=True, capture_output=True)
        taken.append(time.perf_counter() - began_s)
    return median(taken)


if __name__ == "__main__":
    help_s, pandas_s = seconds("-m", "bench", "--help"), seconds("-c", "import pandas")
    print(f"--help {help_s:.2f} s, import pandas {pandas_s:.2f} s: {help_s / pandas_s:.2f}")
    with tempfile.TemporaryDirectory() as folder:
        print(f"demo {seconds('-m', 'bench', 'demo', '--out', folder, times=3):.1f} s")
