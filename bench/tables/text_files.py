"""Delimited text: its encoding, its delimiter and its lines."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from analysis.errors import InputError
from analysis.units import find_unit
from bench.tables.cells import TEXT, VALUES, as_text, kind_of, split_number, tidy
from bench.tables.limits import check_cells
from bench.tables.sheet import Sheet

SPACES = " "
_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel writes as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" in Western languages.
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS code page 850", "mac_roman": "Mac Roman"}
_LIKELY_LETTERS = re.compile("[áàâãçéêíñóôõúüÁÂÃÇÉÊÍÑÓÔÕÚ°ºª²³µ]")
_WORD = re.compile(r'"[^"]*"|\S+(?: ?[(\[][^()\[\]]*[)\]])?')
_SAMPLE_LINES, _SAMPLE_LETTERS = 300, 2000


def read_text(file: str, content: bytes) -> Sheet:
    text, notes = _decode(file, content)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{file} is a web page or XML, whatever its ending. Open it and save it as XLSX or CSV.")
    return replace(_sheet_of(file, text), notes=notes)


def split_again(sheet: Sheet) -> Sheet:
    """A spreadsheet that opens a CSV file with the wrong delimiter keeps each whole line in its first column."""
    if sheet.width != 1:
        return sheet
    lines = [as_text(cell) for (cell,) in sheet.rows]
    filled = [line for line in lines if line]
    is_delimited = len(filled) > 1 and any(all(mark in line for line in filled) for mark in ",;")
    if not is_delimited or all(kind_of(line) in VALUES for line in filled[1:]):
        return sheet
    notes = (*sheet.notes, "Each line stands whole in one cell, and is split into columns.")
    return replace(_sheet_of(sheet.file, "\n".join(lines)), name=sheet.name, top=sheet.top, notes=notes)


def _sheet_of(file: str, text: str) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip()
    check_cells(file, text.count("\n") + 1, 1)
    lines = ["" if line.startswith("```") else line for line in text.split("\n")]
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*', lines[0], re.IGNORECASE):
        lines[0] = ""
    delimiter = declared[1] if declared else _find_delimiter(lines)
    # Counted before the split, so that a vast file is refused before it is parsed.
    check_cells(file, len(lines), _field_count(text, delimiter) // len(lines))
    try:
        rows = _split_at_spaces(lines) if delimiter == SPACES else _split(lines, delimiter)
    except (csv.Error, ValueError):
        raise InputError(f"{file} is not a table of text. Save it as CSV or XLSX.") from None
    if len(rows) > 1 and lines[1].startswith('"1"') and {len(row) for row in rows[1:]} == {len(rows[0]) + 1}:
        rows[0].insert(0, "")  # R numbers the rows, and gives those numbers no header.
    width = max(map(len, rows))
    check_cells(file, len(rows), width)
    fields = [len(row) for row in rows]
    for index, row in enumerate(rows):
        rows[index] = [tidy(field) for field in row] + [""] * (width - len(row))
    return Sheet(file, "", rows, delimiter=delimiter, fields=fields)


def _field_count(text: str, delimiter: str) -> int:
    if delimiter == SPACES:
        return sum(text.count(f"{digit} ") for digit in "0123456789")
    return text.count(delimiter)


def _decode(file: str, content: bytes) -> tuple[str, tuple[str, ...]]:
    for mark, encoding in _MARKED:
        if content.startswith(mark):
            return content.decode(encoding, "replace"), ()
    start = content[:4000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and start.count(0) < 0.6 * len(start):
            return content.decode(encoding, "replace"), ()
    if start.startswith(b"%PDF") or len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > 2 + len(start) / 20:
        raise InputError(f"{file} is not a table. Give a CSV, TSV, XLSX, XLS or ODS file.")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode("utf-8"), ()
    except UnicodeDecodeError:
        page = max(_CODE_PAGES, key=lambda page: len(_LIKELY_LETTERS.findall(start.decode(page, "replace"))))
    # Only the stray bytes, since a UTF-8 file that was edited on Windows holds both kinds.
    stray = {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(0x80, 0x100)}
    text = content.decode("utf-8", "surrogateescape").translate(stray)
    return text, (f"The text is not UTF-8, and is read as {_CODE_PAGES[page]}.",)


def _find_delimiter(lines: Sequence[str]) -> str:
    """The right delimiter is the one that leaves the most digits standing in whole numbers."""
    filled = [line for line in lines if line.strip()]
    sample = [line[:_SAMPLE_LETTERS] for line in filled[:: 1 + len(filled) // _SAMPLE_LINES]]
    if sample and "," not in sample[0] and all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line) for line in sample[1:]):
        return ";"  # One column, perhaps with decimal commas.
    scores = {mark: sum(_digits_in_numbers(line, mark) for line in sample) for mark in ("\t", ";", "|", ",", SPACES)}
    best = max(scores, key=scores.__getitem__)
    for mark in ("\t", ";", "|", ","):
        # A mark on every line outweighs the numbers that stand between spaces in labels.
        if best == SPACES and all(mark in line for line in sample) and (mark != "," or _parts_fields(sample)):
            return mark
        if not scores[best] and sum(mark in line for line in sample) > len(sample) / 2:
            return mark
    return best if scores[best] and (best != SPACES or _has_rows_of_numbers(sample)) else ";"


def _parts_fields(sample: Sequence[str]) -> bool:
    """Do most lines have a comma that cannot be a decimal one?"""
    return sum(bool(re.search(r"(?<!\d),|,(?!\d)", line)) for line in sample) > len(sample) / 2


def _has_rows_of_numbers(sample: Sequence[str]) -> bool:
    """A list of labels such as `Nozzle 12` is one column, not two."""
    return any(sum(kind_of(word) in VALUES for word in line.split()) >= 2 for line in sample)


def _digits_in_numbers(line: str, delimiter: str) -> int:
    if delimiter == SPACES:
        fields = [field for field in line.split(" ") if field]
    else:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    numbers = [field for field in fields if split_number(tidy(field))]
    if len(fields) < 2 or (delimiter == SPACES and len(numbers) < len(fields) / 3):
        return 0
    return sum(letter.isdigit() for number in numbers for letter in number)


def _split(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    try:
        ended = (line + "\n" for line in lines)
        return list(csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        # Line by line, so that a quote left open cannot swallow the rows below it.
        return [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]


def _split_at_spaces(lines: Sequence[str]) -> list[list[str]]:
    rows = [_words(line) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1 and kind_of(row[-1]) in VALUES)
    usual = widths.most_common(1)[0][0] if widths else 0
    return [
        row if len(row) <= usual else next((other for other in _regrouped(line, row) if len(other) == usual), row)
        for line, row in zip(lines, rows, strict=True)
    ]


def _words(line: str) -> list[str]:
    """In a line of data that is set out in columns, a label may have a single space in it."""
    label, *rest = re.split(r"\s{2,}", line.strip())
    if rest and label[:1].isalpha() and all(kind_of(field) != TEXT for field in rest):
        return [label, *rest]
    return [word.strip('"') for word in _WORD.findall(line)]


def _regrouped(line: str, words: list[str]) -> Iterator[list[str]]:
    """Other readings of a line that has more words than the table has columns."""
    if words[0] == "#" or words[0].endswith(":"):
        line, words = line.replace(words[0], "", 1), words[1:]
        yield words
    yield re.split(r"\s{2,}|\t", line.strip())
    with_units = words[:1]
    for word in words[1:]:
        if find_unit(word):
            with_units[-1] += f" {word}"
        else:
            with_units.append(word)
    yield with_units
