"""From a path to the sheets that may hold the table. A file's kind is told by its content, not by its ending."""

from collections.abc import Sequence
from pathlib import Path

from analysis.errors import InputError, suggestion
from bench.tables.cells import Cell
from bench.tables.choices import Choices
from bench.tables.limits import MOST_CELLS, MOST_FILE_BYTES, TooLargeError, check_bytes
from bench.tables.refusals import UnsettledError
from bench.tables.sheet import Sheet
from bench.tables.text_files import read_text, split_again
from bench.tables.vocabulary import fold
from bench.tables.workbooks import Workbook, is_workbook


def open_sheets(path: Path, choices: Choices) -> list[Sheet]:
    """The sheets with something on them, narrowed by `--sheet` and `--cells`."""
    return within(whole_sheets(path, choices), choices.cells)


def whole_sheets(path: Path, choices: Choices) -> list[Sheet]:
    content = _content(path)
    if is_workbook(content):
        sheets = _workbook_sheets(Workbook(path.name, content), path.name, choices.sheet)
    elif choices.sheet is not None:
        raise InputError(f"{path.name} is a text file, and has no sheets. Leave out --sheet.")
    else:
        sheets = [read_text(path.name, content)]
    if not (sheets := [split_again(sheet) for sheet in sheets if any(map(_is_filled, sheet.rows))]):
        raise InputError(f"{path.name} is empty. Give a file that holds the table.")
    return sheets


def within(sheets: list[Sheet], cells: str | None) -> list[Sheet]:
    if cells is None:
        return sheets
    if not (parts := [part for sheet in sheets if any(map(_is_filled, (part := sheet.crop(cells)).rows))]):
        raise InputError(f"{sheets[0].file} has nothing in the cells {cells}. Check --cells.")
    return parts


def _is_filled(row: Sequence[Cell]) -> bool:
    return any(cell != "" for cell in row)


def _content(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the file that holds the table.")
    try:
        with path.open("rb") as stream:
            size = path.stat().st_size
            check_bytes(path.name, size, MOST_FILE_BYTES)
            content = stream.read(size or MOST_FILE_BYTES + 1)  # A pipe has no size to check beforehand.
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} could not be read: {error.strerror}. Close it in other programs.") from None
    check_bytes(path.name, len(content), MOST_FILE_BYTES)
    return content


def _workbook_sheets(book: Workbook, file: str, chosen: str | None) -> list[Sheet]:
    if chosen is None:
        try:
            sheets, cells = [], 0
            for name in book.names_to_search:
                sheets.append(sheet := book.sheet(name))
                if (cells := cells + len(sheet.rows) * sheet.width) > MOST_CELLS:
                    raise TooLargeError(f"{file} has more than {MOST_CELLS} cells in its sheets, which is the limit.")
            return sheets
        except TooLargeError as error:
            if len(book.names) == 1:
                raise
            raise UnsettledError(str(error), "--sheet NAME reads one sheet alone.", "Keep only one sheet.") from None
    alike = [name for name in book.names if fold(name).strip() == fold(chosen).strip()]
    if not alike:
        raise InputError(f"{file} has no sheet '{chosen}'. {suggestion(chosen, book.names)}")
    return [book.sheet(chosen if chosen in alike else alike[0])]
