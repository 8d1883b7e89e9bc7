"""Running a tool: the one service behind `analyze`, `design` and their forms in the terminal UI."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.units import find_unit
from bench.display.style import Style
from bench.export.data import is_constant
from bench.tables import Choices, read_rows
from bench.tables.choices import NO_CHOICES
from bench.tools import Family, Tool, find_tool
from bench.tools.inputs import Inputs
from protocols.record import Results
from protocols.sections import Note, Section
from protocols.wording import Language, Text

if TYPE_CHECKING:
    from bench.config.file import Config

_SIMULATED = Text(
    "SIMULATED: this rests on data from the simulated bench.", "SIMULADO: baseado em dados da bancada simulada."
)


@dataclass(frozen=True)
class ToolRun:
    """`notes` say which columns and units were taken. `input_warnings` are also among the results' `warnings`."""

    tool: Tool
    results: Results
    notes: list[str]
    input_warnings: list[str]

    def style(self, lab_units: Mapping[str, str], language: Language = "en") -> Style:
        """Pressures and flows are shown as the file has them, or else as the lab does."""
        columns = {name: column["unit"] for read in self.results["read"] for name, column in read["columns"].items()}
        own = {inside: columns[name] for name, inside in (("pressure", "kPa"), ("flow", "L/h")) if columns.get(name)}
        return Style(
            language, {**lab_units, **{inside: unit for inside, unit in own.items() if find_unit(unit, inside)}}
        )

    def sections(self) -> list[Section]:
        first, *rest = self.tool.sections(self.results)
        if not self.results["simulated"]:
            return [first, *rest]
        marked = Text("{title} (SIMULATED)", "{title} (SIMULADO)").format(title=first.title)
        return [Section(marked, [Note(_SIMULATED, warning=True), *first.blocks]), *rest]


def run_tool(
    family: Family,
    name: str,
    typed: Mapping[str, str],
    *,
    file: Path | str | None = None,
    choices: Choices = NO_CHOICES,
    config: "Callable[[], Config] | None" = None,
) -> ToolRun:
    """`typed` holds only what the user gave, so that the options in an exported file can fill in the rest.

    The results gain the keys `simulated`, and `read` with the cells, columns and units of each file.
    """
    tool = find_tool(family, name)
    inputs = Inputs(None if file is None else Path(file), choices, config)
    given = {option.replace("-", "_"): text for option, text in typed.items()}
    carried = {
        option: text
        for option, text in inputs.options_in_file().items()
        if option in tool.parameters.declared and option not in given
    }
    results = tool.compute(inputs, tool.parameters.parse(carried | given, read_rows))
    inputs.check_choices_used()
    taken = [source.taken() for source in inputs.read]
    notes = [line for source in taken for line in _described(source)]
    if carried:
        options = " ".join(f"--{option.replace('_', '-')} {text}" for option, text in carried.items())
        notes.append(f"From the file: {options}")
    warnings = list(dict.fromkeys(warning for source in (inputs, *inputs.read) for warning in source.warnings))
    results |= {"warnings": [*warnings, *results.get("warnings", [])], "simulated": inputs.simulated, "read": taken}
    return ToolRun(tool, results, notes, warnings)


def _described(taken: Mapping[str, Any]) -> list[str]:
    sheet = f", sheet '{taken['sheet']}'" if taken["sheet"] else ""
    columns = (
        f"{name} from '{column['header']}'" + (f" in {column['unit']}" if column["unit"] else "")
        for name, column in taken["columns"].items()
    )
    read = f"Read {taken['file']}{sheet}, cells {taken['cells']}: {'; '.join(columns)}."
    if unread := [f"'{header}'" for header in taken["unread"] if not is_constant(header)]:
        read += f" Not read: {', '.join(unread[:12])}{'…' * (len(unread) > 12)}."
    return [read, *taken["notes"]]
