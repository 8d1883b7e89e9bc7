import json

import pytest

from bench.reports.redaction import redacted
from bench.store.ledger import Record


def record(kind, /, **body):
    return Record(seq=1, time="", kind=kind, subject="R1", body=body)


SETUP = record(
    "setup",
    config={"text": '[buses.main]\nport = "COM3"\n[buses.far]\nport = "tcp://gateway:502"'},
    parameters={"nozzles": [{"diameter_mm": 4}], "reference": "12/26"},
    settings=[{"name": "nozzles", "typed": r"C:\private\nozzles.csv"}, {"name": "reference", "typed": "12/26"}],
    channels={"probe.inlet": {"model": "/private/probe.toml"}},
)


def test_files_keep_only_their_names():
    (setup,) = redacted([SETUP])
    assert [setting["typed"] for setting in setup.body["settings"]] == ["nozzles.csv", "12/26"]
    assert setup.body["channels"]["probe.inlet"]["model"] == "probe"
    assert not any(word in json.dumps(setup.body) for word in ("private", "COM3", "gateway"))


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("meter (COM3, address 2) did not answer.", "meter (buses.main, address 2) did not answer."),
        ("tcp://gateway:502 was lost.", "buses.far was lost."),
        ("/private/my lab/own.py, line 8: no L/h.", "own.py, line 8: no L/h."),
        (r"See C:\private\own.py, line 8.", "See own.py, line 8."),
        ("N1 / 100 / 1 drifted by 2 L/h on 1/2/26.", "N1 / 100 / 1 drifted by 2 L/h on 1/2/26."),
    ],
)
def test_a_fault_names_no_port_or_folder_and_a_note_stays_as_written(stored, shown):
    trip, note = record("event", kind="trip", text={"en": stored}), record("event", kind="note", text=stored)
    _, status, *events = redacted([SETUP, record("status", reason=stored), trip, note])
    assert [status.body["reason"], *(event.body["text"] for event in events)] == [shown, {"en": shown}, stored]
