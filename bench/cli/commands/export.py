"""`export`: a run's data and results for other programs."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bench.cli.invocation import invocation


def register(app: typer.Typer) -> None:
    app.command()(export)


def export(
    context: typer.Context,
    run: Annotated[str, typer.Argument(help="The run, such as R1.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="A file that ends in .csv, .xlsx or .json.")],
    decimal: Annotated[
        Literal["point", "comma"], typer.Option(help="For CSV: 1.5 between commas, or 1,5 between semicolons.")
    ] = "point",
    table: Annotated[
        Literal["data", "points", "readings"],
        typer.Option(help="For CSV: the data that `analyze` reads back, every point, or every raw reading."),
    ] = "data",
) -> None:
    """Export a run as CSV, XLSX or JSON."""
    from bench.display.style import Style
    from bench.export.run import export_run
    from bench.store.ledger import Ledger

    config = invocation(context).config(or_example=True)
    with Ledger(config.store_path, create=False) as ledger:
        record = export_run(ledger, run, out, Style(units=config.units), decimal=decimal, table=table)
    print(f"Exported run {record.run}{' (SIMULATED)' * record.simulated} to {out}.")
