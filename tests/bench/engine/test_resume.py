"""A run that dies at any step goes on from where the store left off."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from analysis import InputError
from bench.engine.controls import Controls
from bench.engine.prompts import simulated_operator
from bench.engine.resume import resume_run
from bench.store.ledger import Ledger
from bench.store.runs import latest_unfinished, load_run
from tests.twin import SMALL_BENCH, simulate, wait_until, write_config, write_script

FAST_PUMP = 'sim.pump = { shutoff_pressure = "3000 kPa", lag = "0.3 s" }\n'
CASES = {
    "nozzle-discharge": {"diameter": "4mm,5mm", "pressures": "50kPa,60kPa", "duration": "1 s"},
    "emitter-flow": {"specimens": "2", "pressures": "50kPa,60kPa", "duration": "20 s", "standard": "iso-8026"},
}


@pytest.mark.parametrize("protocol", CASES)
def test_a_run_killed_after_each_write_in_turn_loses_and_doubles_no_point(tmp_path, monkeypatch, protocol):
    """The store is copied after every commit: each copy is what a power cut at that step would leave."""
    copies, append = [], Ledger.append

    def append_and_copy(ledger, *entries):
        append(ledger, *entries)
        copies.append(tmp_path / f"cut{len(copies)}")
        (copies[-1] / "data").mkdir(parents=True)
        with (
            closing(sqlite3.connect(ledger.path)) as source,
            closing(sqlite3.connect(copies[-1] / "data/bench.db")) as copy,
        ):
            source.backup(copy)

    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "append", append_and_copy)
        whole = simulate(tmp_path, protocol, CASES[protocol], config=FAST_PUMP, base=SMALL_BENCH)

    kept_counts = set()
    for folder in copies:
        config = write_config(folder, FAST_PUMP, SMALL_BENCH)
        with Ledger(config.store_path) as ledger:
            if latest_unfinished(ledger) is None:
                continue
            cut = load_run(ledger, "S1")
        assert cut.status == "interrupted"
        kept_counts.add(len(cut.points))
        outcome = resume_run(config, "S1", Controls(), simulated_operator)
        assert outcome.record.status == "completed"
        assert outcome.record.points[: len(cut.points)] == cut.points
        assert "break" in [event.code for event in outcome.record.deviations]
        flows = [point["flow_lph"] for point in outcome.results["points"]]
        assert flows == pytest.approx([point["flow_lph"] for point in whole.results["points"]], rel=0.02)
        with Ledger(config.store_path) as ledger:
            assert [tuple(each.body["key"]) for each in ledger.records(["point"])] == [
                each.key for each in whole.record.points
            ]
        shutil.rmtree(folder)
    assert kept_counts == set(range(len(whole.record.points) + 1))


@pytest.fixture
def stopped(tmp_path):
    script = write_script(
        tmp_path,
        """
        for kpa in (50, 60):
            rig.ask(f"Check {kpa}")
            with rig.at_pressure(kpa):
                rig.measure("pressure", "flow", duration_s=1, key=(kpa,))
        """,
    )

    def stop(station, controls):
        wait_until(station, lambda: controls.progress.points_done == 1)
        controls.stop()

    simulate(tmp_path, script, config=FAST_PUMP, base=SMALL_BENCH, during=stop)
    return script


def test_instructions_already_followed_are_not_given_again(tmp_path, stopped):
    asked = []
    config = write_config(tmp_path, FAST_PUMP, SMALL_BENCH)
    resume_run(config, "S1", Controls(), lambda prompt: (asked.append(str(prompt.text)), prompt.confirm()))
    assert asked[1:] == ["Check 60"]
    with pytest.raises(InputError, match="nothing to resume"):
        resume_run(config, "S1", Controls(), simulated_operator)


def test_a_changed_script_is_refused(tmp_path, stopped):
    stopped.write_text(stopped.read_text(encoding="utf-8").replace("60", "70"), encoding="utf-8")
    with pytest.raises(InputError, match="script of own has changed"):
        resume_run(write_config(tmp_path, FAST_PUMP, SMALL_BENCH), "S1", Controls(), simulated_operator)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ('instruments.meter.model = "mag-6000"\nbuses.main = { baudrate = 9600, parity = "N" }', "instruments.meter"),
        ('instruments.meter.serial = "another"', "serial number of meter.flow"),
        ('roles.flow = "manual"', "roles.flow"),
        ('site.gauge_height = "1 m"', "site"),
    ],
)
def test_changed_instruments_are_refused(tmp_path, stopped, change, named):
    with pytest.raises(InputError, match=f"instruments have changed.*{named}"):
        resume_run(write_config(tmp_path, FAST_PUMP + change, SMALL_BENCH), "S1", Controls(), simulated_operator)


@pytest.mark.parametrize(
    ("protocol", "points", "instruction"),
    [("nozzle-discharge", 2, "Mount nozzle N2"), ("emitter-flow", 0, "Empty the collectors")],
)
def test_after_a_break_only_a_person_can_change_the_specimen_or_empty_the_collectors(
    tmp_path, protocol, points, instruction
):
    def stop(station, controls):
        wait_until(station, lambda: controls.progress.points_done == points)
        controls.stop()

    def yes(prompt):
        (prompt.confirm if prompt.kind == "confirm" else prompt.nobody_there)()

    run = simulate(tmp_path, protocol, CASES[protocol], config=FAST_PUMP, base=SMALL_BENCH, during=stop)
    record = resume_run(run.config, "S1", Controls(), yes).record
    assert (record.status, len(record.points)) == ("interrupted", points)
    assert instruction in record.reason
