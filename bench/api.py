"""Stored runs as pandas DataFrames, for a lab's own scripts and notebooks.

from bench import open_run

run = open_run("R1", config="lab/config.toml")
run.points.plot.scatter("pressure (kPa)", "flow (L/h)")
"""

from functools import cached_property
from pathlib import Path

import pandas as pd

from bench.config.file import find_config
from bench.export.points import READING_COLUMNS, points_table, reading_rows
from bench.export.table import headings, plain_rows
from bench.results import results_of
from bench.store.ledger import Ledger
from bench.store.readings import iter_readings
from bench.store.runs import list_runs, load_run
from protocols.record import Results

__all__ = ["Run", "open_run", "runs"]


class Run:
    """A run as it stood when it was opened. Every frame's `attrs` hold `run` and `simulated`."""

    def __init__(self, store_path: Path, run: str) -> None:
        self._store_path = store_path
        with Ledger(store_path, create=False) as ledger:
            self._record = load_run(ledger, run)
        self.id, self.status, self.simulated = self._record.run, self._record.status, self._record.simulated

    def __repr__(self) -> str:
        return f"<Run {self.id}: {self._record.protocol}, {self.status}{', SIMULATED' * self.simulated}>"

    @cached_property
    def results(self) -> Results:
        """As `show --json` gives them."""
        return results_of(self._record)

    @cached_property
    def points(self) -> pd.DataFrame:
        """A row for each point, with units in the column names. A value that is missing or excluded is NaN."""
        table = points_table(self._record)
        frame = pd.DataFrame(list(plain_rows(table)), columns=headings(table))
        numeric = [name for name, column in zip(frame, table.columns, strict=True) if column.unit]
        return self._marked(frame.astype(dict.fromkeys(numeric, float)))

    @cached_property
    def readings(self) -> pd.DataFrame:
        """A row for each raw reading. One whose quality is not "good" has no value."""
        with Ledger(self._store_path, create=False) as ledger:
            rows = list(reading_rows(self._record, iter_readings(ledger, self.id)))
        frame = pd.DataFrame(rows, columns=READING_COLUMNS)
        return self._marked(frame.astype(dict.fromkeys(("time_s", "value", "raw"), float)))

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each list of records among the results, by its key; and under "summary", the single values as one row."""
        single = {key: value for key, value in self.results.items() if not isinstance(value, list | dict)}
        lists = {"summary": [single]} | {
            key: value
            for key, value in self.results.items()
            if key != "cautions" and isinstance(value, list) and value and isinstance(value[0], dict)
        }
        return {key: self._marked(pd.DataFrame(rows)) for key, rows in lists.items()}

    def _marked(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame.attrs = {"run": self.id, "simulated": self.simulated}
        return frame


def open_run(run: str, config: Path | str | None = None) -> Run:
    """`config` is the bench's config.toml; by default, that of the current folder."""
    return Run(_store_path(config), run)


def runs(config: Path | str | None = None) -> pd.DataFrame:
    """Every run, oldest first."""
    with Ledger(_store_path(config), create=False) as ledger:
        rows = [
            (
                one.run,
                one.protocol,
                one.status,
                one.simulated,
                one.started,
                one.job.operator,
                one.job.customer,
                one.job.item,
            )
            for one in list_runs(ledger)
        ]
    return pd.DataFrame(
        rows, columns=["run", "protocol", "status", "simulated", "started", "operator", "customer", "item"]
    )


def _store_path(config: Path | str | None) -> Path:
    return find_config(None if config is None else Path(config)).store_path
