"""XLSX, XLS and ODS files, read by calamine."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from analysis.errors import InputError
from bench.tables.cells import Cell, tidy
from bench.tables.limits import check_cells
from bench.tables.sheet import Sheet
from bench.tables.workbook_xml import Marks, OdsParts, XlsxParts, percent_text

# The custom property by which an exported workbook names its sheet of data.
DATA_SHEET_PROPERTY = "irribench data sheet"
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    def __init__(self, file: str, content: bytes) -> None:
        self._file = file
        self._parts: XlsxParts | OdsParts | None = None
        with self._damage_explained():
            if content.startswith(_ZIP):
                archive = zipfile.ZipFile(io.BytesIO(content))
                self._parts = (OdsParts if "content.xml" in archive.namelist() else XlsxParts)(file, archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            self.names = [sheet.name for sheet in sheets]
            self.names_to_search = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
            if isinstance(self._parts, XlsxParts):
                data_sheet = self._book.workbook_properties.custom_properties.get(DATA_SHEET_PROPERTY)
                if data_sheet in self.names:
                    self.names_to_search = [data_sheet]

    def sheet(self, name: str) -> Sheet:
        with self._damage_explained():
            marks = self._parts.marks(name) if self._parts else Marks()
            source = self._book.get_sheet_by_name(name)
            check_cells(f"{self._file}, sheet '{name}',", source.height, source.width)
            rows = [[_cell(value) for value in row] for row in source.to_python()]
            top, left = source.start or (0, 0)
            merged = source.merged_cell_ranges or marks.merged
        _apply(marks, rows, top, left)
        for (first, column), (last, _) in merged:
            # A pressure merged down over its repetitions belongs to each of them.
            if 0 <= first - top < len(rows) and 0 <= column - left < len(rows[0]):
                for row in rows[first - top + 1 : last - top + 1]:
                    row[column - left] = rows[first - top][column - left]
        return Sheet(self._file, name, rows, top, left, hides_percent=self._parts is None)

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except PasswordError:
            raise InputError(f"{self._file} is protected by a password. Save a copy without one.") from None
        except BaseException as error:
            damage = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, LookupError, ValueError, RuntimeError)
            # A panic in calamine's Rust is no Exception, and its class cannot be imported.
            if not isinstance(error, (*damage, EOFError, OSError)) and type(error).__name__ != "PanicException":
                raise
            raise InputError(
                f"{self._file} is damaged, or is not an XLSX, XLS or ODS workbook. Open it and save it again as XLSX."
            ) from None


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return tidy(str(value))


def _apply(marks: Marks, rows: list[list[Cell]], top: int, left: int) -> None:
    for row, column in marks.percent:
        if 0 <= row - top < len(rows) and 0 <= column - left < len(rows[0]):
            value = rows[row - top][column - left]
            rows[row - top][column - left] = value if isinstance(value, str) else percent_text(value)
    if not rows or not marks.texts:
        return
    # Calamine ends the sheet at its last value, and these cells have none.
    width = max(len(rows[0]), max(column for _, column in marks.texts) - left + 1)
    rows += [[] for _ in range(max(row for row, _ in marks.texts) - top + 1 - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), text in marks.texts.items():
        if row >= top and column >= left:
            rows[row - top][column - left] = text
