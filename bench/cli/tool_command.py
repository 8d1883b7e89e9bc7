"""The command of one tool, with an option for each of its parameters."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from bench.cli.invocation import (
    BAD_USAGE,
    DOES_NOT_CONFORM,
    FAILED,
    Invocation,
    JsonOption,
    invocation,
    print_json,
    tell,
)
from bench.display.style import printable
from bench.tables.choices import Across, Choices, DecimalMark
from bench.tools import Family, find_tool
from bench.tools.running import ToolRun, run_tool
from protocols.parameters import Parameter, ParameterError
from protocols.wording import Language

_METAVARS = {"quantity": "VALUE", "quantities": "LIST", "integer": "N", "rows": "FILE"}
_FILE_OPTIONS: dict[str, Any] = {
    "column": Annotated[
        list[str] | None, typer.Option(metavar="NAME=HEADER", help="Which column is which: its header or its letter.")
    ],
    "unit": Annotated[list[str] | None, typer.Option(metavar="NAME=UNIT", help="The unit of a column.")],
    "sheet": Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")],
    "cells": Annotated[str | None, typer.Option(metavar="RANGE", help="Read only these cells, as in C5:D162.")],
    "decimal": Annotated[DecimalMark | None, typer.Option(help="The decimal mark, where 1,234 has two readings.")],
    "across": Annotated[Across | None, typer.Option(help="What the columns of a wide table are.")],
}
_OUTPUT_OPTIONS: dict[str, Any] = {
    "plot": Annotated[Path | None, typer.Option(metavar="FILE", help="Save the plots as PNG, SVG or PDF.")],
    "lang": Annotated[Language | None, typer.Option(help="The language of the tables and plots.")],
}


def tool_command(family: Family, name: str) -> Any:
    """Typer reads a command's options from a function's signature, so the tool's are put there."""
    tool = find_tool(family, name)
    declared = tool.parameters.declared

    def command(context: typer.Context, **given: Any) -> None:
        typed = {key: _as_typed(given[f"set_{key}"]) for key in declared if given[f"set_{key}"] is not None}
        before = invocation(context)
        try:
            done = run_tool(
                family,
                name,
                typed,
                file=given.get("file"),
                choices=_choices(given),
                config=lambda: before.config(or_example=True),
            )
        except ParameterError as error:
            tell(f"irribench: --{error.name.replace('_', '-')}: {error.reason}")
            is_file = error.name in declared and declared[error.name].kind == "rows"
            raise typer.Exit(FAILED if is_file else BAD_USAGE) from None
        _show(done, before, as_json=given["as_json"], plot=given["plot"], language=given["lang"] or "en")

    reads_files = tool.file != "none" or tool.run_parameters or any(p.kind == "text" for p in declared.values())
    options = {
        **{f"set_{key}": _option(parameter) for key, parameter in declared.items()},
        **(_FILE_OPTIONS if reads_files else {}),
        **_OUTPUT_OPTIONS,
    }
    parameters = [_keyword("context", typer.Context), *(_keyword(key, kind, None) for key, kind in options.items())]
    parameters.append(_keyword("as_json", JsonOption, False))
    if tool.file != "none":
        argument = Annotated[Path | None, typer.Argument(metavar="FILE", help="A CSV, TSV, XLSX, XLS or ODS file.")]
        parameters.append(_keyword("file", argument) if tool.file == "required" else _keyword("file", argument, None))
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command(name, help=tool.summary)(command)
    return typer.main.get_command(app)


def _keyword(name: str, annotation: Any, default: Any = inspect.Parameter.empty) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _option(parameter: Parameter) -> Any:
    """Values stay text: the parameter parses them, as it does for a form."""
    flag = parameter.name.replace("_", "-")
    described = ". ".join(part.rstrip(".") for part in (str(parameter.label), parameter.help) if part) + "."
    if parameter.default != "":
        described += " [required]" if parameter.default is None else f" [default: {parameter.default}]"
    if parameter.kind == "flag":
        return Annotated[bool | None, typer.Option(f"--{flag}/--no-{flag}", help=described)]
    metavar = "|".join(parameter.choices) or _METAVARS.get(parameter.kind, "TEXT")
    if parameter.kind == "quantity":
        metavar = "VALUE+UNIT" if parameter.unit else "NUMBER"
    return Annotated[str | None, typer.Option(f"--{flag}", metavar=metavar, help=described)]


def _as_typed(value: str | bool) -> str:
    return value if isinstance(value, str) else "yes" if value else "no"


def _choices(given: dict[str, Any]) -> Choices:
    return Choices(
        columns=_pairs(given.get("column"), "column", "flow=HEADER"),
        units=_pairs(given.get("unit"), "unit", "flow=L/h"),
        sheet=given.get("sheet"),
        cells=given.get("cells"),
        decimal=given.get("decimal"),
        across=given.get("across"),
    )


def _pairs(typed: list[str] | None, option: Literal["column", "unit"], example: str) -> dict[str, str]:
    pairs = {}
    for pair in typed or []:
        name, equals, value = pair.partition("=")
        if not equals or not name.strip():
            raise ParameterError(option, f"'{pair}' is not a name and a value. Write it like --{option} {example}.")
        pairs[name.strip().lower().replace("-", "_").replace(" ", "_")] = value.strip()
    return pairs


def _lab_units(before: Invocation) -> Mapping[str, str]:
    """A bench folder lends its units; without one, files are analysed all the same."""
    return before.config().units if before.config_path or Path("config.toml").is_file() else {}


def _show(done: ToolRun, before: Invocation, *, as_json: bool, plot: Path | None, language: Language) -> None:
    warnings = done.results["warnings"] if as_json else done.input_warnings
    for line in (*done.notes, *(f"Warning: {warning}" for warning in warnings)):
        tell(printable(line))
    if plot is not None:
        from bench.display.figures import save_figures

        save_figures(done.sections(), plot, done.style(_lab_units(before), language))
    if as_json:
        print_json(done.results)
    else:
        from bench.display.terminal import print_sections

        print_sections(done.sections(), done.style(_lab_units(before), language))
    if done.results.get("conforms") is False:
        raise typer.Exit(DOES_NOT_CONFORM)
