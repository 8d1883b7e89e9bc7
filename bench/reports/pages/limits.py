"""The limits that a run applied, each with the source of its value."""

from collections.abc import Iterator
from typing import Any

from bench.display.choices import CHOICES
from bench.display.style import Style
from protocols.parameters import Parameter
from protocols.record import RunRecord
from protocols.sections import Block, Cell, Column, Note, Section, Table
from protocols.standards import MARKS, Standard, all_standards
from protocols.wording import Text, say

_LAB_MARK = {"L": Text("set by the laboratory", "definido pelo laboratório")}


def applied_standards(record: RunRecord) -> list[type[Standard]]:
    """Where a protocol offers a choice of `standard`, only the one chosen was applied."""
    known, chosen = all_standards(), record.parameters.get("standard")
    names = [str(chosen)] if chosen in list(record.limits) else record.limits
    return [known[name] for name in names if name in known]


def limits_section(record: RunRecord, style: Style) -> Section:
    return Section(Text("Limits applied", "Limites aplicados"), list(_limits(record, style)))


def _limits(record: RunRecord, style: Style) -> Iterator[Block]:
    columns = [Column(Text("Limit", "Limite")), Column(Text("Value", "Valor")), Column(Text("Source", "Origem"))]
    for standard in applied_standards(record):
        limits = record.limits_of(standard)
        values = limits.values()
        marks = {
            name: parameter.mark if _is_default(parameter, values[name]) and not limits.confirmed else "L"
            for name, parameter in standard.declared.items()
            if name != "confirmed" and values[name] is not None
        }
        rows = [
            [standard.declared[name].label, _limit(values[name], standard.declared[name].unit, style), mark]
            for name, mark in marks.items()
        ]
        caption = (
            Text("Limits of {name}, confirmed by the laboratory", "Limites de {name}, confirmados pelo laboratório")
            if limits.confirmed
            else Text("Limits applied, following {name}", "Limites aplicados, com base em {name}")
        )
        yield Table(columns, rows, caption.format(name=standard.title))
        meanings = {mark: text for mark, text in (MARKS | _LAB_MARK).items() if mark in marks.values()}
        if meanings:
            yield Note("; ".join(f"{mark}: {say(text, style.language)}" for mark, text in meanings.items()) + ".")
    # A lab's own script may declare limits, of which the record has only the names and values.
    for name in sorted(record.limits.keys() - all_standards().keys()):
        own = [[key, _limit(value, "", style)] for key, value in record.limits[name].items() if value is not None]
        yield Table(columns[:2], own, Text("Limits applied: {name}", "Limites aplicados: {name}").format(name=name))


def _is_default(parameter: Parameter, value: object) -> bool:
    return bool(value == parameter.parse(parameter.default or ""))


def _limit(value: Any, unit: str, style: Style) -> Cell:
    if isinstance(value, bool | str):
        return CHOICES.get(str(value), value)
    numbers = value if isinstance(value, list) else [value]
    if unit == "s" and all(number >= 60 and number % 60 == 0 for number in numbers):
        numbers, unit = [number / 60 for number in numbers], "min"
    return "; ".join(style.exact(number, unit) for number in numbers)
