"""From a `Document` to a PDF/A-3 file, with Typst. The template reads JSON, so no one's text is ever markup."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import shorten
from typing import Any

import matplotlib
import typst

from analysis.errors import InputError
from bench.display.figures import figure_svg
from bench.display.style import Style
from bench.reports.evidence import Attachment
from bench.reports.pages.logo import Logo
from bench.reports.pages.tables import breakable, fitted
from protocols.sections import Block, Facts, Note, Section, Table
from protocols.wording import Text, Words

_TABLE, _FIGURE = Text("Table", "Tabela"), Text("Figure", "Figura")
_LONGEST_WORD = 28
_MOST_FACTS_KEPT_TOGETHER = 16


@dataclass(frozen=True)
class Document:
    """`marks` stand at the top of every page and `notices` explain them on the first. The `cover` is unnumbered."""

    lab_name: str
    lab_address: str
    logo: Logo | None
    title: Words
    identifier: Words
    subject: Words
    watermark: Words
    marks: Sequence[Words]
    notices: Sequence[Words]
    cover: Sequence[Section]
    small_print: Sequence[Words]
    sections: Sequence[Section]
    end: Words
    paper: str = "a4"


def typeset(document: Document, attachments: Sequence[Attachment], style: Style) -> bytes:
    setter = _Setter(style)
    sources: dict[str, bytes] = {
        "document.json": json.dumps(setter.document(document, attachments)).encode(),
        "main.typ": files(__package__).joinpath("template.typ").read_bytes(),
        **setter.pictures,
        **{attachment.name: attachment.content for attachment in attachments},
    }
    # Typst reads nothing outside the folder of its main file.
    with TemporaryDirectory(prefix="irribench-") as folder:
        for name, content in sources.items():
            Path(folder, name).write_bytes(content)
        try:
            return typst.compile(Path(folder, "main.typ"), font_paths=_fonts(), pdf_standards=["a-3b"], pdf_tags=False)
        except typst.TypstError as error:
            cure = " If this is about the logo, save it as a PNG." if document.logo else ""
            raise InputError(f"The report could not be typeset: {error.message}.{cure}") from error


@cache
def _fonts() -> typst.Fonts:
    """Only the fonts that come with Typst and matplotlib. The last of them, Last Resort, has a sign for every
    character, so that text in any script can be set under PDF/A."""
    return typst.Fonts(include_system_fonts=False, font_paths=[Path(matplotlib.get_data_path(), "fonts", "ttf")])


class _Setter:
    """Turns blocks into the template's JSON, numbering the tables and figures and keeping the pictures."""

    def __init__(self, style: Style) -> None:
        self._style = style
        self._tables = self._figures = 0
        self.pictures: dict[str, bytes] = {}

    def _say(self, words: Words) -> str:
        return breakable(self._style.words(words), _LONGEST_WORD)

    def document(self, document: Document, attachments: Sequence[Attachment]) -> dict[str, Any]:
        say, logo = self._say, document.logo
        language, _, region = self._style.language.partition("-")
        if logo:
            self.pictures[logo.name] = logo.content
        return {
            "language": language,
            "region": region or None,
            "paper": "us-letter" if document.paper == "letter" else "a4",
            "lab": {
                "name": say(document.lab_name),
                "short_name": shorten(say(document.lab_name), 70, placeholder="…"),
                "address": say(document.lab_address),
                "logo": logo and {"file": logo.name, "width": logo.width_mm},
            },
            "title": say(document.title),
            "identifier": say(document.identifier),
            "heading": f"{say(document.title)} {say(document.identifier)}",
            "subject": say(document.subject),
            "watermark": say(document.watermark),
            "marks": "  ·  ".join(map(say, document.marks)),
            "notices": [say(notice) for notice in document.notices],
            "cover": [self._section(section) for section in document.cover],
            "small_print": " ".join(map(say, document.small_print)),
            "sections": [self._section(section) for section in document.sections if section.blocks],
            "page": say(Text("Page", "Página")),
            "of": say(Text("of", "de")),
            "end": say(document.end),
            "attachments": [
                {"name": file.name, "type": file.media_type, "description": say(file.description)}
                for file in attachments
            ],
        }

    def _section(self, section: Section) -> dict[str, Any]:
        blocks = [piece for block in section.blocks for piece in self._block(block, section.title)]
        return {"title": self._say(section.title), "blocks": blocks}

    def _block(self, block: Block, title: Words) -> Iterator[dict[str, Any]]:
        if isinstance(block, Facts):
            rows = [(self._say(label), self._say(self._style.cell(cell))) for label, cell in block.items]
            long = len(rows) > _MOST_FACTS_KEPT_TOGETHER or any(len(value) > 200 or "\n" in value for _, value in rows)
            yield {"kind": "facts", "rows": rows, "breakable": long}
        elif isinstance(block, Note):
            yield {"kind": "note", "text": self._say(block.text), "warning": block.warning}
        elif isinstance(block, Table):
            yield from self._table(block, title)
        else:
            self._figures += 1
            name = f"figure-{self._figures}.svg"
            self.pictures[name] = figure_svg(block, self._style)
            number = f"{self._say(_FIGURE)} {self._figures}"
            yield {"kind": "figure", "file": name, "number": number, "caption": self._say(block.caption)}

    def _table(self, table: Table, title: Words) -> Iterator[dict[str, Any]]:
        if not table.rows:
            return
        self._tables += 1
        number, caption = f"{self._say(_TABLE)} {self._tables}", self._say(table.caption or title)
        for piece in fitted(table, self._style):
            yield piece | {"number": number, "caption": caption}
            caption = self._say(Text("(continued)", "(continuação)"))
