import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import InputError
from bench.tables import read_matrix
from tests.bench.tables.samples import CLEAN, FLOWS, HEADER, PRESSURES, ROWS, lines, read, refusal, values

PORTUGUESE = "Emissor;Pressão (kPa);Vazão (L/h)\n" + lines("São João;{p};{c}")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
def test_encodings(saved, encoding):
    path = saved(PORTUGUESE.encode(encoding))
    assert values(path) == (PRESSURES, FLOWS)
    assert read(path).texts("specimen")[0] == "São João"


def test_a_windows_byte_in_a_utf8_file_spoils_nothing_else(saved):
    path = saved(PORTUGUESE.encode().replace("São".encode(), b"S\xe3o", 1))
    assert read(path).texts("specimen") == ["São João"] * 4


FORMS = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "doubled CR": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs, decimal comma": HEADER.replace(",", "\t") + lines("{p}\t{c}"),
    "semicolons, decimal point": CLEAN.replace(",", ";"),
    "semicolons, commas in the header": "Pressure, kPa;Flow, L/h\n" + lines("{p},0;{c}"),
    "quoted decimal commas": HEADER + lines('{p},"{c}"'),
    "space after the comma": CLEAN.replace(",", ", "),
    "comma at each line's end": HEADER + lines("{p},{q},"),
    "spaces": "pressure_kpa flow_lph\n" + lines("{p} {q}"),
    "spaces, units in brackets": "Pressure (kPa) Flow (L/h)\n" + lines("{p} {q}"),
    "spaces, bare units": "Pressure kPa Flow L/h\n" + lines("{p} {q}"),
    "spaces, decimal comma": "H(kPa) q(L/h)\n" + lines("{p},0 {c}"),
    "aligned": "Emitter   Inlet pressure (kPa)   Flow rate (L/h)\n" + lines("Big one  {p:>12}  {q:>15}"),
    "spaces, commented header": "# logged in 2024\n# pressure_kpa flow_lph\n" + lines("{p} {q}"),
    "spaces, prose first": "Test 3 of 12, with 4 points\n\nData: P_kPa q_lph\n"
    + lines("  {p}  {q}")
    + "\nChecked on day 12\n",
    "Markdown": "| Pressure (kPa) | Flow (L/h) |\n|---|---|\n" + lines("| {p} | {q} |"),
    "exponents": HEADER + lines("{p:.3E},{q:.3e}"),
    "exponents, decimal comma": (HEADER + lines("{p:.3E},{q:.3e}")).replace(",", ";").replace(".", ","),
    "units in the cells": "Pressure,Flow\n" + lines("{p} kPa,{q} L/h"),
    "another unit in one cell": CLEAN.replace("100,", "1 bar,"),
    "line break in a header": '"Pressure\n(kPa)","Flow\n(L/h)"\n' + ROWS,
    "a quote left open": "Note," + HEADER + 'ok,50,2.5\n1/2" pipe,100,3.5\n"a" b,200,5.25\nok,400,7.5\n',
    "each line in quotes": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "as R writes it": '"pressure_kpa" "flow_lph"\n' + lines('"{i}" {p} {q}'),
    "means with ±": HEADER + lines("{p},{q} ± 0.05"),
    "remark with no header": CLEAN.replace("3.5", "3.5,leaked a little"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_text(saved, form):
    assert values(saved(FORMS[form])) == (PRESSURES, FLOWS)


def test_a_numbered_label_before_a_comma_is_no_thousand(saved):
    assert values(saved("Pressure (kPa),Emitter,Flow (L/h)\n50,Emitter 1,415.53\n50,Emitter 2,395.81\n"))[1] == [
        415.53,
        395.81,
    ]


def test_the_ending_does_not_matter(saved):
    assert values(saved(CLEAN.replace(",", "\t"), "LAB.XLS")) == (PRESSURES, FLOWS)


@pytest.mark.parametrize(
    ("delimiter", "cells", "expected"),
    [
        (";", ["1.234,5", "987,6"], [1234.5, 987.6]),
        (";", ["1.234", "987,6"], [1234, 987.6]),
        (";", ["1,234", "0,987"], [1.234, 0.987]),
        (";", ["1 234,5", "2\u00a0345"], [1234.5, 2345]),
        (";", ["1'234.5", "1.234.567"], [1234.5, 1234567]),
        (",", ['"1,234.5"', '"2,345"'], [1234.5, 2345]),
        (",", ["1.234", "2.345"], [1.234, 2.345]),
        ("\t", ["1,234", "987.6"], [1234, 987.6]),
        ("\t", ["1,234", "1,5"], [1.234, 1.5]),
    ],
)
def test_a_columns_cells_settle_its_separators(saved, delimiter, cells, expected):
    rows = [HEADER.strip().split(","), *zip(("100", "200"), cells, strict=True)]
    assert values(saved("\n".join(map(delimiter.join, rows))))[1] == expected


def test_another_column_settles_the_decimal_mark(saved):
    header = HEADER.replace(",", ";")
    assert values(saved(header + "10,5;1,234\n20,5;1,745"))[1] == [1.234, 1.745]
    assert values(saved(header + "10,5;1.234\n20,5;1.745"))[1] == [1234, 1745]


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        (HEADER + '100,"1,234"\n200,"1,745"', "B2"),
        (HEADER.replace(",", ";") + "100;1,234\n200;1,745", "B2"),
        (HEADER.replace(",", ";") + "100;1.234\n200;1.745", "B2"),
        (HEADER.replace(",", ";") + "100;1,2\n150;1.234\n200;1,7", "B3"),
        (HEADER.replace(",", ";") + "10.5;1,234\n20.5;1,745", "B2"),
        (HEADER.replace(",", "\t") + "100\t950\n200\t1.345", "B3"),
    ],
)
def test_a_number_with_two_readings_names_its_cell_and_the_option(saved, text, cell):
    message = refusal(saved(text))
    assert f"cell {cell}" in message and "--decimal" in message


def test_the_decimal_option_settles_it(saved):
    path = saved(HEADER + '100,"1,234"\n200,"1,745"')
    assert values(path, decimal="comma")[1] == [1.234, 1.745]
    assert values(path, decimal="point")[1] == [1234, 1745]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + lines("{p},{c}"),
        *(HEADER.strip() + ",Note\n" + lines("{p},{c}" + end) for end in (",ok", ",", "")),
        HEADER.strip() + ",\n100,1,345\n200,950,\n300,980,",
    ],
)
def test_a_comma_as_both_delimiter_and_decimal_is_refused(saved, text):
    message = refusal(saved(text))
    assert "row 2" in message and "semicolons" in message


def test_a_short_line_between_spaces_is_refused(saved):
    assert "row 3 has 2 values under 3" in refusal(saved("rep P_kPa q_lph\n1 50 2.5\n2 3.5\n3 200 5.25\n4 400 7.5"))


@pytest.mark.parametrize("blank", ["", "NA", "n/a", "-", "NaN", "#DIV/0!", "#N/D"])
def test_a_blank_is_missing_not_zero(saved, blank):
    table = read(saved(CLEAN.replace("3.5", blank)))
    assert math.isnan(table.numbers("flow")[1]) and len(table) == 4
    assert bool(blank) == any("cell B3" in warning for warning in table.warnings)


@pytest.mark.parametrize("junk", ["about 3", "inf", "3..5", "1.2.3", "3.5 bar", "1e999", "3/5", "=B2*2", "3-4", "10²"])
@pytest.mark.parametrize(("good", "cell"), [("2.5", "B2"), ("3.5", "B3"), ("7.5", "B5")])
def test_what_is_no_number_is_named(saved, junk, good, cell):
    assert f"cell {cell}" in refusal(saved(CLEAN.replace(good, junk)))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (HEADER, "no numbers"),
        ("<html><table><tr><td>50</td></tr></table></html>", "web page"),
        (b"%PDF-1.7\n1 0 obj", "not a table"),
        (bytes(range(256)) * 9, "not a table"),
    ],
)
def test_files_with_no_table(saved, content, words):
    assert words in refusal(saved(content))


def test_a_missing_file_and_a_folder(tmp_path):
    assert "no file" in refusal(tmp_path / "absent.csv")
    assert "folder" in refusal(tmp_path)


def test_limits(saved, tmp_path):
    with (tmp_path / "vast.csv").open("wb") as file:
        file.truncate(51_000_000)
    assert "limit is 50 MB" in refusal(tmp_path / "vast.csv")
    assert "limit is 2000000 cells" in refusal(saved(HEADER + "1,2,3,4,5,6,7,8,9,1,2\n" * 250_000))
    assert "limit is 2000000 cells" in refusal(saved("a," * 5000 + "\n" + ROWS * 200))


CELLS = [
    "",
    "",
    "1",
    "2",
    "3",
    "2.5",
    "1,234",
    "-",
    "Mean",
    "Pressure (kPa)",
    "Flow (L/h)",
    "q1",
    "E2",
    "100 kPa",
    "L/h",
    "rep",
    "X",
]


@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=7), st.sampled_from(",;\t "))
def test_any_jumble_is_read_or_refused_but_never_crashes(tmp_path_factory, rows, delimiter):
    path = tmp_path_factory.getbasetemp() / "jumble.csv"
    path.write_text("\n".join(map(delimiter.join, rows)), encoding="utf-8")
    for reading in (values, lambda path: read_matrix(path).values):
        try:
            assert len(reading(path)) > 0
        except InputError as error:
            assert "jumble.csv" in str(error)
