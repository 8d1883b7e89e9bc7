"""What calamine does not tell: how far a sheet reaches before it is loaded, which cells show a percentage, and which
hold an error or a formula that was never calculated. It gives the last two as blanks."""

import re
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from bench.tables.limits import MOST_UNPACKED_BYTES, check_bytes, check_cells
from bench.tables.sheet import column_index

_UNCALCULATED = "=formula"
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb"""\br=["']([A-Za-z]+)(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class Marks:
    """By (row, column), from 0. `texts` take the place of what calamine gives. `merged` are an ODS file's."""

    percent: list[tuple[int, int]] = field(default_factory=list)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def percent_text(fraction: float) -> str:
    """With an exponent, so that its point can never be taken for a thousands separator."""
    return f"{fraction * 100:.13e}%"


class XlsxParts:
    def __init__(self, file: str, archive: ZipFile) -> None:
        self._file, self._archive = file, archive
        shared = [part for part in archive.infolist() if not re.search("/(worksheets|media)/", part.filename)]
        check_bytes(f"{file}, unpacked,", sum(part.file_size for part in shared), MOST_UNPACKED_BYTES)
        book = fromstring(archive.read("xl/workbook.xml"))
        targets = {
            link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        }
        self._paths = {
            sheet.get("name"): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        self._awaits_calculation = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
        self._percent_styles = self._find_percent_styles() if "xl/styles.xml" in archive.namelist() else set()

    def _find_percent_styles(self) -> set[int]:
        styles = fromstring(self._archive.read("xl/styles.xml"))
        formats = _BUILT_IN_PERCENT_FORMATS | {
            entry.get("numFmtId")
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
            # A quoted or escaped % is only a label, and does not scale the value.
            if "%" in re.sub(r'"[^"]*"|[\\_].', "", entry.get("formatCode", ""))
        }
        used = styles.iterfind("{*}cellXfs/{*}xf")
        return {index for index, style in enumerate(used) if style.get("numFmtId") in formats}

    def marks(self, name: str) -> Marks:
        place, path = f"{self._file}, sheet '{name}',", self._paths[name]
        check_bytes(f"{place} unpacked,", self._archive.getinfo(path).file_size, MOST_UNPACKED_BYTES)
        marks, formulas, height, width = Marks(), {}, 0, 0
        for cell in _XLSX_CELL.finditer(self._archive.read(path)):
            attributes, content = cell.groups()
            if not content or not (address := _ADDRESS.search(attributes)):
                continue
            at = (int(address[2]) - 1, column_index(address[1].decode().upper()))
            if at[0] >= height or at[1] >= width:
                height, width = max(height, at[0] + 1), max(width, at[1] + 1)
                check_cells(place, height, width)
            stored = value[1].decode(errors="replace") if (value := _VALUE.search(content)) else ""
            if b't="e"' in attributes:
                marks.texts[at] = stored
            elif _FORMULA.search(content) and b't="str"' not in attributes:
                formulas[at] = stored
            if self._percent_styles and (style := _STYLE.search(attributes)) and int(style[1]) in self._percent_styles:
                marks.percent.append(at)
        # Programs that cannot calculate store a 0 for every formula, and leave the work to whoever opens the file.
        placeholders = self._awaits_calculation and set(formulas.values()) <= {"", "0"}
        marks.texts |= {at: _UNCALCULATED for at, stored in formulas.items() if placeholders or not stored}
        return marks


class OdsParts:
    """Calamine loads every sheet of an ODS file at once, so all of them are measured first."""

    def __init__(self, file: str, archive: ZipFile) -> None:
        check_bytes(f"{file}, unpacked,", sum(part.file_size for part in archive.infolist()), MOST_UNPACKED_BYTES)
        self._file = file
        self._sheets: dict[str, Marks] = {}
        self._marks, self._row, self._width = Marks(), 0, 0
        with archive.open("content.xml") as content:
            for _, element in iterparse(content):
                if element.tag == f"{_TABLE}table-row":
                    self._note_row(element)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    self._sheets[element.get(f"{_TABLE}name", "")] = self._marks
                    self._marks, self._row, self._width = Marks(), 0, 0

    def _note_row(self, row: Element) -> None:
        rows = range(self._row, self._row + int(row.get(f"{_TABLE}number-rows-repeated", 1)))
        self._row, columns = rows.stop, range(0)
        for cell in row:
            columns = range(columns.stop, columns.stop + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
            kind, shown = cell.get(f"{_OFFICE}value-type"), "".join(cell.itertext())
            if not kind and not cell.get(f"{_TABLE}formula"):
                continue
            self._width = max(self._width, columns.stop)
            check_cells(self._file, rows.stop, self._width)
            if spanned := int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1:
                self._marks.merged.append(((rows.start, columns.start), (rows.start + spanned, columns.start)))
            if kind == "percentage":
                self._marks.percent += product(rows, columns)
            elif cell.get(f"{_TABLE}formula") and (shown.startswith(("#", "Err:")) or not (kind or len(cell))):
                self._marks.texts |= dict.fromkeys(product(rows, columns), shown or _UNCALCULATED)

    def marks(self, name: str) -> Marks:
        return self._sheets.get(name, Marks())
