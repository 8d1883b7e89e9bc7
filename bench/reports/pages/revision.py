"""What an amended report says of the one that it replaces (ISO/IEC 17025, 7.8.8)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from bench.display.style import MISSING, Style
from bench.reports.pages.history import corrections_table
from bench.reports.register import IssuedReport
from protocols.record import RunRecord
from protocols.sections import Block, Column, Facts, Note, Section, Table
from protocols.wording import Language, Text

_MOST_ROWS_COMPARED = 30


@dataclass(frozen=True)
class Revision:
    previous: IssuedReport
    reason: str


def stated_values(sections: Sequence[Section], style: Style) -> dict[str, list[tuple[str, str]]]:
    """The facts and the headline tables as printed, in each language. The register keeps them, so that an amendment
    can show what changed even when a later release lays the results out."""
    return {language: list(_stated(sections, replace(style, language=language))) for language in get_args(Language)}


def _stated(sections: Sequence[Section], style: Style) -> Iterator[tuple[str, str]]:
    for section in sections:
        title = style.words(section.title)
        for block in section.blocks:
            if isinstance(block, Facts):
                yield from ((f"{title}: {style.words(label)}", style.cell(cell)) for label, cell in block.items)
            elif isinstance(block, Table) and section is sections[0] and len(block.rows) <= _MOST_ROWS_COMPARED:
                for first, *cells in block.rows:
                    row = style.cell(first, block.columns[0])
                    for column, cell in zip(block.columns[1:], cells, strict=False):
                        yield f"{title}: {row}, {style.heading(column)}", style.cell(cell, column)


def _by_label(stated: Sequence[Sequence[str]]) -> dict[tuple[str, int], str]:
    seen: Counter[str] = Counter()
    found = {}
    for label, text in stated:
        found[label, seen[label]] = text
        seen[label] += 1
    return found


def revision_section(revision: Revision, record: RunRecord, sections: Sequence[Section], style: Style) -> Section:
    previous = revision.previous
    replaces = Text(
        "This document amends and replaces {number}, issued on {date}.",
        "Este documento emenda e substitui o de número {number}, emitido em {date}.",
    )
    blocks: list[Block] = [Note(replaces.format(number=previous.number, date=previous.issued[:10]))]
    if revision.reason:
        blocks.append(Note(Text("Reason: {why}", "Motivo: {why}").format(why=revision.reason)))
    if previous.language != style.language:
        blocks.append(Note(Text("That document is in Portuguese.", "Aquele documento está em inglês.")))
    caption = Text("Corrections made since {number}", "Correções feitas desde {number}").format(number=previous.number)
    blocks.append(corrections_table(record, list(record.amendments[previous.corrections :]), caption, style))
    before, now = _by_label(previous.stated[style.language]), _by_label(list(_stated(sections, style)))
    changed = [
        [label[0], before.get(label, MISSING), now.get(label, MISSING)]
        for label in now | before
        if before.get(label) != now.get(label)
    ]
    if changed:
        columns = [Column("Item"), Column(previous.number), Column(Text("This document", "Este documento"))]
        blocks.append(Table(columns, changed, Text("What changed", "O que mudou")))
    else:
        blocks.append(Note(Text("No principal result has changed.", "Nenhum resultado principal foi alterado.")))
    return Section(Text("Amendment", "Emenda"), blocks)
