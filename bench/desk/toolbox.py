"""The analysis and design tools, as forms."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast, get_args

from bench.config.file import Config
from bench.desk.typed_path import typed_path
from bench.tables.choices import Across, Choices, DecimalMark
from bench.tools import Family, Tool, find_tool, tool_names
from protocols.parameters import REQUIRED, Parameter, ParameterError, choice, text
from protocols.record import RunRecord

if TYPE_CHECKING:
    from bench.tools.running import ToolRun

# The reader's messages name the command's options, so these fields go by the same names.
_FILE_CHOICES: dict[str, Parameter] = {
    "--column": text("", "Columns (--column)", help="Which is which, as in flow=Q; pressure=B.", advanced=True),
    "--unit": text("", "Units (--unit)", help="As in flow=L/h; pressure=psi.", advanced=True),
    "--sheet": text("", "Sheet (--sheet)", advanced=True),
    "--cells": text("", "Cells (--cells)", help="Read only these, as in C5:D162.", advanced=True),
    "--decimal": choice(get_args(DecimalMark), "", "Decimal mark (--decimal)", advanced=True),
    "--across": choice(get_args(Across), "", "A wide table's columns (--across)", advanced=True),
}


@dataclass(frozen=True)
class ToolEntry:
    family: Family
    name: str

    def __str__(self) -> str:
        return f"{self.family} {self.name}"

    @property
    def tool(self) -> Tool:
        return find_tool(self.family, self.name)

    def fields(self) -> dict[str, Parameter]:
        tool = self.tool
        file = text(REQUIRED if tool.file == "required" else "", "File", help="CSV, TSV, XLSX, XLS or ODS.")
        reads_files = tool.file != "none" or any(one.kind == "text" for one in tool.parameters.declared.values())
        return {
            **({"file": file} if tool.file != "none" else {}),
            **tool.parameters.declared,
            **(_FILE_CHOICES if reads_files else {}),
        }

    def compute(self, config: Config, given: Mapping[str, str]) -> "ToolRun":
        from bench.tools.running import run_tool

        choices = Choices(
            columns=_pairs("--column", given),
            units=_pairs("--unit", given),
            sheet=given.get("--sheet"),
            cells=given.get("--cells"),
            decimal=cast("DecimalMark | None", given.get("--decimal")),
            across=cast("Across | None", given.get("--across")),
        )
        typed = {name: value for name, value in given.items() if name in self.tool.parameters.declared}
        file = typed_path(name) if (name := given.get("file", "").strip()) else None
        return run_tool(self.family, self.name, typed, file=file, choices=choices, config=lambda: config)


def _pairs(field: str, given: Mapping[str, str]) -> dict[str, str]:
    pairs = [part.partition("=") for part in given.get(field, "").split(";") if part.strip()]
    if not all(name.strip() and equals for name, equals, _ in pairs):
        raise ParameterError(field, "Write each as name=value, with a semicolon between them.")
    return {name.strip().replace("-", "_").replace(" ", "_"): value.strip() for name, _, value in pairs}


def all_tools() -> list[ToolEntry]:
    return [ToolEntry(family, name) for family in get_args(Family) for name in tool_names(family)]


def tools_for(record: RunRecord) -> list[tuple[ToolEntry, str]]:
    """The tools that take this run, each with the parameter that names it."""
    return [
        (entry, parameter)
        for entry in all_tools()
        for parameter, evaluations in entry.tool.run_parameters
        if record.evaluation in evaluations
    ]
