"""Durable recording of four-channel samples, beside QCoDeS and PyMeasure: pip install qcodes pymeasure."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from bench.engine.controls import Controls
from bench.engine.feed import Feed
from bench.engine.journal import Journal
from bench.store.ledger import Ledger
from drivers.clock import RealClock
from drivers.reading import Reading

SAMPLES = 50_000
CHANNELS = ["pressure", "flow", "temperature", "mass"]
COMMIT_EVERY_S = 0.2


def irribench(folder: Path) -> float:
    """The whole road of a reading: conversion, time stamp, batch, hash chain and a synced commit."""
    feed = Feed(RealClock(), dict.fromkeys(CHANNELS, "kPa"))
    with Ledger(folder / "bench.db") as ledger:
        journal = Journal(ledger, "R1", feed, Controls())
        feed.listeners.append(journal.take)
        began_s = committed_s = time.perf_counter()
        for number in range(SAMPLES):
            for channel in CHANNELS:
                feed.take(Reading(0.0, channel, number * 1.1, "bar"))
            if time.perf_counter() - committed_s > COMMIT_EVERY_S:
                journal.flush()
                committed_s = time.perf_counter()
        journal.flush()
        return time.perf_counter() - began_s


def qcodes(folder: Path) -> float:
    from qcodes.dataset import Measurement, initialise_or_create_database_at, load_or_create_experiment

    initialise_or_create_database_at(folder / "qcodes.db")
    measurement = Measurement(load_or_create_experiment("benchmark", "sample"))
    measurement.write_period = COMMIT_EVERY_S
    measurement.register_custom_parameter("time")
    for channel in CHANNELS:
        measurement.register_custom_parameter(channel, setpoints=["time"])
    with measurement.run() as saver:
        began_s = time.perf_counter()
        for number in range(SAMPLES):
            saver.add_result(("time", time.perf_counter()), *((channel, number * 1.1) for channel in CHANNELS))
        saver.flush_data_to_database()
        return time.perf_counter() - began_s


def pymeasure(folder: Path) -> float:
    from queue import Queue

    from pymeasure.experiment import Procedure, Results
    from pymeasure.experiment.listeners import Recorder

    procedure = type("Recording", (Procedure,), {"DATA_COLUMNS": ["time", *CHANNELS]})
    recorder = Recorder(Results(procedure(), str(folder / "pymeasure.csv")), Queue())
    began_s = time.perf_counter()
    for number in range(SAMPLES):
        recorder.handle({"time": time.perf_counter()} | dict.fromkeys(CHANNELS, number * 1.1))
    return time.perf_counter() - began_s


def rate(record: Callable[[Path], float]) -> float:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return SAMPLES / record(Path(folder))


if __name__ == "__main__":
    ours = rate(irribench)
    print(f"irribench, synced: {ours:,.0f} samples/s")
    for name, rival in (("QCoDeS, SQLite", qcodes), ("PyMeasure, CSV without fsync", pymeasure)):
        try:
            theirs = rate(rival)
        except ImportError:
            print(f"{name}: not installed")
        else:
            print(f"{name}: {theirs:,.0f} samples/s; irribench is {ours / theirs:.2f} times that")
