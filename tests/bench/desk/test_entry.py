import pytest

from analysis.errors import InputError
from bench.desk.entry import Entry, catches_in
from bench.engine.prompts import Prompt
from protocols.rig import Collector


def grid(rows, columns, **details):
    cans = [Collector(f"{row}{column}", row, column) for row in range(rows) for column in range(columns)]
    return Entry(Prompt("collectors", "Read them.", "mL", at_least=0.0, collectors=cans, **details))


def given(entry):
    return [(answer.label, answer.value) for answer in entry.prompt.answers]


@pytest.mark.parametrize("slip", ["850", "8,5", "0"])
def test_a_slip_is_queried_once_and_kept_if_meant(slip):
    entry = grid(1, 5)
    assert [entry.type(typed) for typed in ("85", "83", "87")] == [None] * 3
    assert "about 85" in entry.type(slip)
    assert len(given(entry)) == 3
    assert entry.type(slip) is None
    assert len(given(entry)) == 4


def test_the_edge_of_a_pattern_is_not_queried():
    entry = grid(1, 12)
    assert not any(entry.type(typed) for typed in ["0", "0", "2", "9", "24", "40", "42", "31", "14", "3", "0", "0"])


def test_undo_puts_back_what_was_there():
    entry = grid(1, 2)
    entry.type("10")
    entry.type("11")
    entry.move(0, -1)
    entry.type("12")
    entry.undo()
    assert entry.values == {"00": 10, "01": 11}
    entry.undo()
    assert (entry.values, entry.cursor.label) == ({"00": 10}, "01")
    assert given(entry)[-2:] == [("00", 10), ("01", None)]
    with pytest.raises(InputError, match="1 still to read"):
        entry.finish()


def test_rows_may_be_read_back_and_forth():
    entry = grid(2, 2)
    entry.back_and_forth = True
    for typed in "5678":
        entry.type(typed)
    assert given(entry) == [("00", 5), ("01", 6), ("11", 7), ("10", 8)]


def test_a_resumed_entry_begins_at_the_first_unread_collector():
    assert grid(1, 3, entered={"00": 5.0, "01": None}).cursor.label == "02"


def test_a_weighing_moves_on_only_when_the_balance_has_answered():
    entry = grid(1, 2, weighable=True)
    entry.weigh()
    entry.weigh()
    entry.prompt.problem = "The balance did not settle."
    entry.catch_up()
    assert (entry.cursor.label, len(entry.prompt.answers)) == ("00", 1)
    entry.weigh()
    entry.prompt.entered["00"] = 52.0
    entry.catch_up()
    assert entry.cursor.label == "01"


def test_a_weighing_does_not_replace_a_reading_that_stands():
    entry = grid(1, 1, weighable=True, entered={"00": 52.0})
    entry.weigh()
    assert not entry.prompt.answers


def test_catches_come_from_a_matrix_of_the_same_shape(tmp_path):
    path = tmp_path / "cans.csv"
    path.write_text("10;11,5;12\n13;;15\n", encoding="utf-8")
    assert catches_in(path, grid(2, 3).prompt) == [10, 11.5, 12, 13, None, 15]
    with pytest.raises(InputError, match="2 rows of 3 catches, and the test 3 of 2"):
        catches_in(path, grid(3, 2).prompt)
