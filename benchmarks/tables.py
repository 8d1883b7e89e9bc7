"""How reading a lab's file grows with its size: `python -m benchmarks.tables`."""

import random
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from bench.tables import read_matrix, read_table
from bench.tools.analyze_discharge import COLUMNS
from bench.tools.running import run_tool

SIZES, ROUNDS = (500, 5_000, 50_000), 4
HEADER = ("Emissor", "Pressão (kPa)", "Vazão (L/h)")


def measurements(count: int) -> list[tuple[str, float, float]]:
    scatter = random.Random(1)
    pressures = (50.0 * (1 + index % 10) for index in range(count))
    return [
        (f"E{index // 10}", pressure, round(0.4 * pressure**0.5 * scatter.gauss(1, 0.03), 4))
        for index, pressure in enumerate(pressures)
    ]


def write_csv(path: Path, count: int) -> None:
    lines = (";".join(map(str, row)).replace(".", ",") for row in [HEADER, *measurements(count)])
    path.write_text("\n".join(lines), encoding="cp1252")


def write_xlsx(path: Path, count: int) -> None:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([HEADER, *measurements(count)]):
            sheet.write_row(index, 0, row)


def write_matrix(path: Path, count: int) -> None:
    scatter, side = random.Random(1), round(count**0.5)
    lines = (",".join(f"{scatter.uniform(0, 30):.2f}" for _ in range(side)) for _ in range(side))
    path.write_text("\n".join(lines), encoding="utf-8")


def read(path: Path) -> object:
    table = read_table(path, COLUMNS, wide=["flow"])
    return table.numbers("pressure"), table.numbers("flow"), table.texts("specimen")


def analyse(path: Path) -> object:
    return run_tool("analyze", "discharge", {}, file=path)


def seconds(work: Callable[[Path], object], paths: dict[int, Path]) -> dict[int, float]:
    """The sizes take turns and each turn reads as many values, so a machine whose speed drifts favours none."""
    totals = dict.fromkeys(paths, 0.0)
    for _ in range(ROUNDS):
        for count, path in paths.items():
            repeats, start = max(paths) // count, time.process_time()
            for _ in range(repeats):
                work(path)
            totals[count] += (time.process_time() - start) / repeats / ROUNDS
    return totals


def peak_mb(work: Callable[[], object]) -> float:
    """Python's own heap; what calamine holds in Rust is not seen."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    cases = (
        ("read CSV", write_csv, read),
        ("read XLSX", write_xlsx, read),
        ("read a matrix", write_matrix, read_matrix),
        ("analyze discharge, CSV", write_csv, analyse),
    )
    print(f"{'':24}{'values':>8}{'CPU s':>9}{'growth':>8}{'peak MB':>9}{'growth':>8}")
    with TemporaryDirectory() as folder:
        paths = {count: Path(folder, f"table-{count}") for count in SIZES}
        for title, write, work in cases:
            for count, path in paths.items():
                write(path, count)
            work(paths[SIZES[0]])
            before, times_s = None, seconds(work, paths)
            for count, path in paths.items():
                cost = times_s[count], peak_mb(partial(work, path))
                growth = [f"{now / then:.1f}×" for now, then in zip(cost, before, strict=True)] if before else ["", ""]
                print(f"{title:24}{count:8}{cost[0]:9.3f}{growth[0]:>8}{cost[1]:9.1f}{growth[1]:>8}", flush=True)
                before = cost


if __name__ == "__main__":
    main()
