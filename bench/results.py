"""A run's results. The live screen, `show`, `report` and `verify` all come here."""

from typing import Any

from bench.store.codec import to_json
from protocols.evaluations import find_evaluation
from protocols.record import Results, RunRecord
from protocols.sections import Section


def results_of(record: RunRecord) -> Results:
    return find_evaluation(record.evaluation).results(record)


def sections_of(record: RunRecord, results: Results) -> list[Section]:
    return find_evaluation(record.evaluation).sections(results)


def run_json(record: RunRecord, results: Results) -> dict[str, Any]:
    """The object that `run`, `resume`, `show` and `runs` print."""
    return {
        "run": record.run,
        "protocol": record.protocol,
        "status": record.status,
        "reason": record.reason,
        "simulated": record.simulated,
        "seed": record.seed,
        "started": record.started,
        "ended": record.ended,
        "bench_seconds": record.bench_seconds,
        "job": to_json(record.job),
        "parameters": dict(record.parameters),
        "deviations": [str(event.text) for event in record.deviations],
        "results": results,
    }
