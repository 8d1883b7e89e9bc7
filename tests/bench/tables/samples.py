"""One small discharge table, which the tests write in many forms."""

import pytest

from analysis import InputError
from bench.tables import Choices, read_table
from protocols.parameters import FileColumn

PRESSURES, FLOWS = [50, 100, 200, 400], [2.5, 3.5, 5.25, 7.5]
HEADER = "Pressure (kPa),Flow (L/h)\n"
ROWS = "50,2.5\n100,3.5\n200,5.25\n400,7.5\n"
CLEAN = HEADER + ROWS
COLUMNS = [
    FileColumn("pressure", "kPa"),
    FileColumn("flow", "L/h"),
    FileColumn("specimen", None, required=False),
    FileColumn("repetition", None, required=False),
    FileColumn("cv", "%", required=False),
]


def read(path, **choices):
    return read_table(path, COLUMNS, Choices(**choices), wide=["flow"])


def values(path, **choices):
    table = read(path, **choices)
    return table.numbers("pressure").tolist(), table.numbers("flow").tolist()


def refusal(path, **choices):
    with pytest.raises(InputError) as raised:
        values(path, **choices)
    return str(raised.value)


def lines(pattern):
    """The four rows, each filled into the pattern; `c` is the flow with a decimal comma."""
    return "".join(
        pattern.format(p=p, q=q, c=str(q).replace(".", ","), i=i + 1) + "\n"
        for i, (p, q) in enumerate(zip(PRESSURES, FLOWS, strict=True))
    )
