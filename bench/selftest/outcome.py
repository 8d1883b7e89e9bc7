"""Running the reference cases, and the record of how they came out."""

import math
import platform
import tomllib
from collections.abc import Iterator
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from bench.selftest.calculations import CALCULATIONS, Figures
from bench.store.ledger import Entry, Ledger, timestamp
from bench.version import program_version
from protocols.sections import Block, Column, Facts, Note, Section, Table, Value

Outcome = dict[str, Any]
_NUMERICAL_LIBRARIES = ("numpy", "scipy", "GTC")


def run_selftest() -> Outcome:
    cases = tomllib.loads(files(__package__).joinpath("cases.toml").read_text(encoding="utf-8"))["cases"]
    outcomes = [_run_case(case) for case in cases]
    return {
        "passed": all(outcome["passed"] for outcome in outcomes),
        "time": timestamp(),
        "version": program_version(),
        "system": f"Python {platform.python_version()} on {platform.platform()}",
        "libraries": {name: version(name) for name in _NUMERICAL_LIBRARIES},
        "cases": outcomes,
    }


def _run_case(case: dict[str, Any]) -> Outcome:
    error = None
    try:
        computed = CALCULATIONS[case["kind"]](**case["inputs"])
    except Exception as raised:
        # A broken installation is just what this looks for: it is a failed case, and is logged as one.
        computed, error = {}, f"{type(raised).__name__}: {raised}"
    figures = list(_compared(case["figures"], computed))
    passed = all(figure["passed"] for figure in figures)
    return {"title": case["title"], "source": case["source"], "passed": passed, "error": error, "figures": figures}


def _compared(expected: dict[str, list[float]], computed: Figures) -> Iterator[Outcome]:
    for name, (wanted, tolerance) in expected.items():
        found = computed.get(name)
        found = found if found is not None and math.isfinite(found) else None
        passed = found is not None and bool(abs(found - wanted) <= tolerance)
        yield {"name": name, "expected": wanted, "tolerance": tolerance, "computed": found, "passed": passed}


def log_selftest(ledger: Ledger, outcome: Outcome) -> None:
    ledger.append(Entry("selftest", outcome["version"], outcome))


def logged_selftests(ledger: Ledger) -> list[Outcome]:
    return [record.body for record in ledger.records(["selftest"])]


def selftest_sections(outcome: Outcome) -> list[Section]:
    columns = [Column(title) for title in ("Figure", "Expected", "Tolerance", "Computed", "Outcome")]
    sections = []
    for case in outcome["cases"]:
        rows = [
            [
                figure["name"],
                f"{figure['expected']:g}",
                f"{figure['tolerance']:g}",
                Value(figure["computed"], digits=6),
                _verdict(figure),
            ]
            for figure in case["figures"]
        ]
        blocks: list[Block] = [Table(columns, rows), Note(f"Source: {case['source']}.")]
        sections.append(Section(case["title"], blocks + [Note(case["error"], warning=True)] * bool(case["error"])))
    libraries = ", ".join(f"{name} {release}" for name, release in outcome["libraries"].items())
    summary = [("irribench", outcome["version"]), ("System", outcome["system"]), ("Libraries", libraries)]
    return [*sections, Section("Self-test", [Facts([*summary, ("Outcome", _verdict(outcome))])])]


def history_section(outcomes: list[Outcome]) -> Section:
    columns = [Column(title) for title in ("Time", "Version", "System", "Outcome")]
    rows = [[one["time"], one["version"], one["system"], _verdict(one)] for one in outcomes]
    return Section("Logged self-tests", [Table(columns, rows) if rows else Note("None yet.")])


def _verdict(outcome: Outcome) -> str:
    return "passed" if outcome["passed"] else "FAILED"
