import numpy as np
import pytest

from analysis import InputError
from bench.tables import Choices, read_matrix

CATCHES = [[12.5, 14, 11, 9], [16, 21.5, 18, 10], [13, 17, 15.5, 12]]


def rows(*before, after=("", "", ""), delimiter=","):
    lines = (delimiter.join(map(str, row)) for row in CATCHES)
    return "".join(f"{first}{line}{last}\n" for first, line, last in zip(before or [""] * 3, lines, after, strict=True))


FORMS = {
    "bare": rows(),
    "semicolons": rows(delimiter=";").replace(".", ","),
    "spaces": "Grid of test 4, 12 cans\n" + rows(delimiter="  "),
    "titles": "Catch can test\nSpacing (m):,2\n\n" + rows() + "\nWind (m/s),1.5\n",
    "away from the corner": "\n" + rows(",,", ",,", ",,"),
    "lettered": ",A,B,C,D\n" + rows("1,", "2,", "3,"),
    "named": "Row,C1,C2,C3,C4\n" + rows("R1,", "R2,", "R3,"),
    "named on top": "col1,col2,col3,col4\n" + rows(),
    "numbered": ",1,2,3,4\n" + rows("1,", "2,", "3,"),
    "numbered from zero": ",0,1,2,3\n" + rows("0,", "1,", "2,"),
    "numbered, with labelled rows": ",1,2,3,4\n" + rows("A,", "B,", "C,"),
    "numbered, with a word in the corner": "Can,1,2,3,4\n" + rows("A,", "B,", "C,"),
    "numbered, with named rows": "Can,1,2,3,4\n" + rows("North,", "Middle,", "South,"),
    "means": ",A,B,C,D,Mean\n"
    + rows("1,", "2,", "3,", after=(",11.6", ",16.4", ",14.4"))
    + "Mean,13.8,17.5,14.8,10.3,14.1\n",
    "totals, numbered": ",1,2,3,4,Total\n" + rows("1,", "2,", "3,", after=(",46.5", ",65.5", ",57.5")),
    "totals with no label": rows(after=(",46.5", ",65.5", ",57.5")) + "41.5,52.5,44.5,31,169.5\n",
    "remarks beside": rows(after=(",,Wind,1.5", ",,Pressure,300", ",,,")),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_without_coordinates(saved, form):
    matrix = read_matrix(saved(FORMS[form]))
    assert matrix.values.tolist() == CATCHES and matrix.xs is None and matrix.ys is None


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (",-3,-1,1,3\n" + rows("2,", "0,", "-2,"), None),
        ("y\\x (m),-3,-1,1,3\n" + rows("2,", "0,", "-2,"), "m"),
        (",-3 ft,-1 ft,1 ft,3 ft\n" + rows("2 ft,", "0 ft,", "-2 ft,"), "ft"),
    ],
)
def test_coordinates(saved, text, unit):
    matrix = read_matrix(saved("Lâmina (mm)\n" + text))
    assert matrix.values.tolist() == CATCHES and (matrix.unit, matrix.coordinate_unit) == ("mm", unit)
    assert (matrix.xs.tolist(), matrix.ys.tolist()) == ([-3, -1, 1, 3], [2, 0, -2])
    assert matrix.place(0, 0) == "lab.csv, cell B3"


def test_coordinates_beside_a_column_of_means(saved):
    text = "y \\ x (m),1.5,4.5,7.5,10.5,Mean\n" + rows("1.5,", "4.5,", "7.5,", after=(",11.6", ",16.4", ",14.4"))
    matrix = read_matrix(saved(text))
    assert (matrix.values.tolist(), matrix.ys.tolist()) == (CATCHES, [1.5, 4.5, 7.5])


def test_a_letter_in_the_corner_is_no_heading_of_catches(saved):
    assert read_matrix(saved("m,A,B,C,D\n" + rows("2,", "4,", "6,"))).values.tolist() == CATCHES


def test_a_sprinklers_mark_is_no_can(saved):
    matrix = read_matrix(saved(rows().replace("21.5", "X")))
    assert np.argwhere(np.isnan(matrix.values)).tolist() == [[1, 1]] and "B2" in matrix.notes[0]


def test_a_missing_can_in_the_corner_makes_no_headings(saved):
    values = read_matrix(saved(rows().replace("12.5", "").replace("18", "NA"))).values
    assert values.shape == (3, 4) and np.argwhere(np.isnan(values)).tolist() == [[0, 0], [1, 2]]


def test_a_pattern_with_dry_edges_or_a_steady_slope_is_all_data(saved):
    assert read_matrix(saved("0,0,0,0\n0,5,6,0\n0,7,4,0\n0,0,0,0\n")).values.shape == (4, 4)
    assert read_matrix(saved("1,2,3,4\n2,3,4,5\n3,4,5,6\n4,5,6,7\n")).values.shape == (4, 4)
    assert read_matrix(saved("10,12,14,16\n" + rows())).values.shape == (4, 4)
    assert read_matrix(saved("0,0,0,0,0\n" * 2 + "15,26,37,26,15\n" * 2)).values.shape == (4, 5)
    assert read_matrix(saved("10,10,10\n" * 5)).values.shape == (5, 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2,4,6,8\n" + rows(), "could be coordinates or catches. Give the catches' range: --cells A2:D4"),
        (",1,4,5,9\n" + rows("2,", "3,", "7,"), "could be coordinates or catches"),
        ("Test 1\n" + rows() + "Test 2\n" + rows(), r"more than one matrix \(A2:D4, A6:D8\)"),
        ("Test 1,,,Test 2,\n1,7,,4,5\n6,4,,3,3\n", r"more than one matrix \(A2:B3, D2:E3\)"),
        (rows().replace("12.5", "spilt"), "cell A1: 'spilt' is not a number"),
        (rows().replace("21.5", "spilt"), "cell B2: 'spilt' is not a number"),
        ("Reihe,Spalte,Menge\n1,1,5\n1,2,6\n2,1,7\n", "'Reihe', 'Spalte', 'Menge'"),
        ("1,1,5\n1,2,6\n2,1,7\n2,2,5\n", "list of positions"),
        ("12 14 11\n16 18\n13 17 15\n", "row 2 has 2 values"),
        ("12,5,14,11\n16,18,9\n13,17,15\n", "semicolons"),
    ],
)
def test_what_a_matrix_leaves_open_is_refused(saved, text, words):
    with pytest.raises(InputError, match=words):
        read_matrix(saved(text))


def test_a_range_settles_it(saved):
    path = saved("2,4,6,8\n" + rows())
    assert read_matrix(path, Choices(cells="A2:D4", units={"catch": "ml"})).unit == "mL"
    assert read_matrix(path, Choices(cells="A1:D4")).values.shape == (4, 4)


def test_the_limit_on_collectors(saved, monkeypatch):
    monkeypatch.setattr("bench.tables.matrix.MOST_MATRIX_CELLS", 11)
    with pytest.raises(InputError, match="more than 11 collectors"):
        read_matrix(saved(rows()))
