import pytest

from bench.store.ledger import Ledger
from bench.store.runs import load_run

WHO = ("--by", "Technician", "--reason", "Misread")


def stored(lab):
    with Ledger(lab.config.store_path) as ledger:
        return load_run(ledger, "S1")


def test_a_point_is_named_by_the_number_that_the_list_shows(lab, irribench):
    (line,) = [line for line in irribench("amend", "S1").out.splitlines() if "/ 150 / 1 / E3" in line]
    assert irribench("amend", "S1", line.split()[0], "missing", *WHO).status == 0
    (amendment,) = stored(lab).amendments
    assert (amendment.key[2], amendment.key[-1], amendment.name, amendment.new) == (150, "E3", "volume", None)


def test_excluding_a_collection_excludes_its_volumes(lab, irribench):
    assert "and the 3 read from it" in irribench("exclude", "S1", "1", *WHO).out
    assert [point.excluded for point in stored(lab).points[:5]] == ["Misread"] * 4 + [None]


@pytest.mark.parametrize(
    ("words", "status", "sentence"),
    [
        (("E2", "30mL", *WHO), 1, "fits 3 points"),
        (("99", "30mL", *WHO), 1, "none is number 99"),
        (("100/E7", "30mL", *WHO), 1, "has no point '100/E7'"),
        (("2", "30", *WHO), 1, "has no unit"),
        (("2", "30kPa", *WHO), 1, "not a unit of volume"),
        (("2", "volum=30mL", *WHO), 1, "Did you mean volume"),
        (("2", "gross=80g", *WHO), 1, "net mass"),
        (("1", "pressure=1bar", *WHO), 1, "read from an instrument"),
        (("2", "30mL", "--by", "Technician"), 2, "--reason"),
    ],
)
def test_a_doubtful_correction_is_refused(lab, irribench, words, status, sentence):
    outcome = irribench("amend", "S1", *words)
    assert outcome.status == status
    assert sentence in outcome.err
    assert not stored(lab).amendments
