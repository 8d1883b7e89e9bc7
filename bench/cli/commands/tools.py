"""`analyze` and `design`. Their kinds are the modules of `bench.tools`, each loaded only when it is asked for."""

from typing import Any, ClassVar

import typer
from typer.core import TyperGroup

from bench.tools import Family, tool_names, tool_summary


class _Kinds(TyperGroup):
    family: ClassVar[Family]

    def list_commands(self, ctx: Any) -> list[str]:
        return tool_names(self.family)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Kinds"):
            formatter.write_dl([(name, tool_summary(self.family, name)) for name in tool_names(self.family)])

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        from analysis.errors import suggestion
        from bench.cli.tool_command import tool_command

        if cmd_name in tool_names(self.family):
            return tool_command(self.family, cmd_name)
        if not ctx.resilient_parsing and not cmd_name.startswith("-"):
            ctx.fail(f"There is no '{self.family} {cmd_name}'. {suggestion(cmd_name, tool_names(self.family))}")
        return None


class _AnalyzeKinds(_Kinds):
    family = "analyze"


class _DesignKinds(_Kinds):
    family = "design"


def register(app: typer.Typer) -> None:
    for kinds, summary in (
        (_AnalyzeKinds, "Analyse a lab's own file: CSV, TSV, XLSX, XLS or ODS."),
        (_DesignKinds, "Work out what the measurements mean in the field."),
    ):
        app.add_typer(
            typer.Typer(cls=kinds, help=summary, no_args_is_help=True, subcommand_metavar="KIND [ARGS]..."),
            name=kinds.family,
        )
