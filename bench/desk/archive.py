"""Stored runs: finding them, and what there is to show of them."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from analysis.errors import InputError
from bench.config.file import Config
from bench.results import results_of, sections_of
from bench.store.ledger import Ledger
from bench.store.runs import RunSummary, latest_unfinished, list_runs, load_run
from protocols.record import Results, RunRecord
from protocols.sections import Facts, Map, Note, Plot, Section, Series


@dataclass(frozen=True, eq=False)
class RunView:
    record: RunRecord
    sections: Sequence[Section]

    @property
    def figure(self) -> Plot | Map | None:
        """The main plot."""
        blocks = (block for section in self.sections[:1] for block in section.blocks)
        return next((block for block in blocks if isinstance(block, Plot | Map)), None)

    @property
    def headline(self) -> list[Facts | Note]:
        return [block for section in self.sections[:1] for block in section.blocks if isinstance(block, Facts | Note)]


@dataclass(frozen=True)
class Listed:
    """`started` is in local time, and `words` is what a search looks through."""

    summary: RunSummary
    started: str
    words: str


def view_of(record: RunRecord, results: Results) -> RunView:
    return RunView(record, sections_of(record, results))


def load_record(config: Config, run: str) -> RunRecord:
    with Ledger(config.store_path, create=False) as ledger:
        return load_run(ledger, run)


def load_view(config: Config, run: str) -> RunView:
    record = load_record(config, run)
    return view_of(record, results_of(record))


def unfinished_run(config: Config) -> RunSummary | None:
    if not config.store_path.exists():
        return None
    with Ledger(config.store_path) as ledger:
        return latest_unfinished(ledger)


def stored_runs(config: Config) -> list[Listed]:
    """Newest first."""
    if not config.store_path.exists():
        return []
    with Ledger(config.store_path) as ledger:
        return [_listed(summary) for summary in reversed(list_runs(ledger))]


def _listed(summary: RunSummary) -> Listed:
    job, started = summary.job, local_time(summary.started)
    facts = (summary.run, started, summary.protocol, summary.status, job.item, job.item_id, job.customer, job.operator)
    return Listed(summary, started, folded(" ".join(facts)))


def matching(runs: Sequence[Listed], search: str) -> list[Listed]:
    """The runs that have every word of the search."""
    wanted = folded(search).split()
    return [run for run in runs if all(word in run.words for word in wanted)]


def folded(text: str) -> str:
    """Without case or accents, so that "sao" finds "São"."""
    if text.isascii():
        return text.lower()
    return "".join(sign for sign in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(sign))


def local_time(stamp: str) -> str:
    return datetime.fromisoformat(stamp).astimezone().isoformat(" ", "minutes")[:16]


def overlay(views: Sequence[RunView]) -> Section:
    """The runs' main curves on one pair of axes."""
    plots: list[Plot] = []
    series: list[Series] = []
    for view in views:
        record, plot = view.record, view.figure
        if not isinstance(plot, Plot):
            raise InputError(f"Run {record.run} has no curve to overlay. Take its mark off.")
        plots.append(plot)
        if (plot.x.unit, plot.y.unit) != (plots[0].x.unit, plots[0].y.unit):
            raise InputError(f"{record.run} and {views[0].record.run} plot different things. Mark runs of one kind.")
        name = " ".join(filter(None, (record.run, record.job.item, record.job.item_id)))
        series += [replace(one, label="" if index else name, group=record.run) for index, one in enumerate(plot.series)]
    title = "Overlay (SIMULATED)" if any(view.record.simulated for view in views) else "Overlay"
    return Section(title, [replace(plots[0], series=series)])
