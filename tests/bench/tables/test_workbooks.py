import math
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from analysis import InputError
from tests.bench.tables.samples import FLOWS, PRESSURES, read, refusal, values

TABLE = [["Pressure (kPa)", "Flow (L/h)"], *map(list, zip(PRESSURES, FLOWS, strict=True))]
XLS = Path(__file__).parents[2] / "data" / "tables" / "discharge.xls"


@pytest.fixture
def xlsx(tmp_path):
    def save(sheets, change=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if change:
            change(book.worksheets[0])
        book.save(tmp_path / "lab.xlsx")
        return tmp_path / "lab.xlsx"

    return save


def ods(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="Test">{"".join(rows)}</table:table>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return path


def ods_row(*cells, repeated=1):
    def cell(value):
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return value if value.startswith("<") else text

    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(map(cell, cells))}</table:table-row>'


def test_xlsx_away_from_the_corner(xlsx):
    path = xlsx({"Notes": [["Nothing here"]], "Test": [[], [None, "Title"], *([None, None, *row] for row in TABLE)]})
    assert values(path) == (PRESSURES, FLOWS)
    assert read(path).place("flow", 1) == "lab.xlsx, sheet 'Test', cell D5"
    assert values(path, cells="C3:D5") == (PRESSURES[:2], FLOWS[:2])


def test_xls():
    assert values(XLS) == (PRESSURES, FLOWS)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods", "csv"])
def test_files_that_libreoffice_saved(ending):
    table = read(XLS.with_name(f"libreoffice.{ending}"))
    assert table.as_written("pressure").tolist() == [head for head in (4, 9, 16, 25) for _ in range(3)]
    assert table.numbers("flow") == pytest.approx([k * root for root in (2, 3, 4, 5) for k in (225, 250, 275)])


def test_a_cell_merged_down_in_ods(tmp_path):
    merged = '<table:table-cell office:value-type="float" office:value="50" table:number-rows-spanned="2"/>'
    rows = [ods_row(*TABLE[0]), ods_row(merged, 2), ods_row("<table:covered-table-cell/>", 3), ods_row(100, 4)]
    assert values(ods(tmp_path / "lab.ods", rows))[0] == [50, 50, 100]


def test_a_csv_file_that_was_opened_into_one_column(xlsx):
    assert values(xlsx({"A": [[";".join(map(str, row))] for row in TABLE]})) == (PRESSURES, FLOWS)


def test_xls_cannot_show_its_percent_cells_so_it_asks():
    with pytest.raises(InputError, match="--unit cv=fraction"):
        read(XLS).numbers("cv")
    assert read(XLS, units={"cv": "fraction"}).numbers("cv")[0] == pytest.approx(3.1)


def test_ods_with_percent_cells_and_its_usual_empty_tail(tmp_path):
    percent = '<table:table-cell office:value-type="percentage" office:value="0.031"/>'
    empty = '<table:table-cell table:number-columns-repeated="1024"/>'
    rows = [
        ods_row(*TABLE[0], "CV"),
        *(ods_row(*row, percent, empty) for row in TABLE[1:]),
        ods_row(empty, repeated=1048000),
    ]
    path = ods(tmp_path / "lab.ods", rows)
    assert values(path) == (PRESSURES, FLOWS)
    assert read(path).numbers("cv").tolist() == [3.1] * 4


def test_several_sheets(xlsx):
    path = xlsx({"A": [TABLE[0], [1, 1], [2, 2]], "Ensaio é": TABLE})
    assert "(A, Ensaio é)" in refusal(path) and "--sheet" in refusal(path)
    assert values(path, sheet="ensaio e") == (PRESSURES, FLOWS)
    assert "no sheet 'B'" in refusal(path, sheet="B")


@pytest.mark.parametrize(("stored", "shown"), [(0.031, "0.0%"), (0.031, "0%"), (3.1, '0.0"%"'), (3.1, "0.0")])
def test_a_percent_cell_is_read_as_it_is_shown(xlsx, stored, shown):
    def format_cells(sheet):
        for cell in sheet["C"][1:]:
            cell.number_format = shown

    path = xlsx({"A": [[*TABLE[0], "CV (%)"], *([*row, stored] for row in TABLE[1:])]}, format_cells)
    assert read(path).numbers("cv").tolist() == [3.1] * 4


def test_numbers_stored_as_text(xlsx):
    assert values(xlsx({"A": [TABLE[0], [50, "2,5"], ["100", 3.5], [200, " 5,25"], [400, "7,5"]]})) == (
        PRESSURES,
        FLOWS,
    )


def test_merged_cells(xlsx):
    rows = [["Pressure (kPa)", "Flow (L/h)"], [100, 4.1], [None, 4.2], [200, 5.1], [None, 5.2]]
    path = xlsx({"A": rows}, lambda sheet: [sheet.merge_cells(cells) for cells in ("A2:A3", "A4:A5")])
    assert values(path)[0] == [100, 100, 200, 200]
    rows = [["Pressure (kPa)", "Flow (L/h)"], [None, 1, 2], [100, 4.1, 4.2], [200, 5.1, 5.2]]
    path = xlsx({"A": rows}, lambda sheet: [sheet.merge_cells(cells) for cells in ("A1:A2", "B1:C1")])
    assert values(path) == ([100, 100, 200, 200], [4.1, 4.2, 5.1, 5.2])


def with_formulas(path, stored):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, TABLE[0])
        for row, (pressure, value) in enumerate(zip(PRESSURES, stored, strict=True), 1):
            sheet.write(row, 0, pressure)
            sheet.write_formula(row, 1, f"=A{row + 1}/20", None, value)
    return path


def test_formulas_with_stored_values(tmp_path):
    assert values(with_formulas(tmp_path / "lab.xlsx", FLOWS)) == (PRESSURES, FLOWS)


def test_formulas_with_no_stored_values_are_neither_zeros_nor_blanks(tmp_path, xlsx):
    assert "cell B2 is a formula with no stored value" in refusal(with_formulas(tmp_path / "zeros.xlsx", [0] * 4))
    assert "cell B5 is a formula with no stored value" in refusal(xlsx({"A": [*TABLE[:4], [400, "=B4*2"]]}))


def test_an_error_cell_is_missing_and_named(tmp_path):
    table = read(with_formulas(tmp_path / "lab.xlsx", [2.5, "#DIV/0!", 5.25, 7.5]))
    assert math.isnan(table.numbers("flow")[1]) and "cell B3: '#DIV/0!'" in table.warnings[0]


def test_a_number_that_the_spreadsheet_turned_into_a_date(xlsx):
    assert "cell B3 holds the date 2026-05-03" in refusal(
        xlsx({"A": [*TABLE[:2], [100, date(2026, 5, 3)], *TABLE[3:]]})
    )


def test_a_damaged_workbook(xlsx, saved, tmp_path):
    assert "damaged" in refusal(saved(xlsx({"A": TABLE}).read_bytes()[:2000], "cut.xlsx"))
    assert "damaged" in refusal(saved(XLS.read_bytes()[:700], "cut.xls"))
    with zipfile.ZipFile(tmp_path / "letter.docx", "w") as archive:
        archive.writestr("word/document.xml", "<document/>")
    assert "not an XLSX" in refusal(tmp_path / "letter.docx")


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded(xlsx, tmp_path):
    assert "limit is 2000000 cells" in refusal(xlsx({"A": TABLE}, lambda sheet: sheet.cell(1_048_576, 16_384, 1)))
    row = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'
    assert "limit is 2000000 cells" in refusal(ods(tmp_path / "vast.ods", [ods_row(row, repeated=1_000_000)]))


def test_a_small_file_that_unpacks_to_a_vast_one_is_refused(xlsx, monkeypatch):
    monkeypatch.setattr("bench.tables.workbook_xml.MOST_UNPACKED_BYTES", 100_000)
    path = xlsx({"A": [TABLE[0], *[[1, 1]] * 3000]})
    assert path.stat().st_size < 100_000 and "unpacked" in refusal(path)
