"""`backup` and `restore`: a safe copy of the store, and the way back from one."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.errors import InputError
from bench.cli.invocation import invocation


def register(app: typer.Typer) -> None:
    app.command()(backup)
    app.command()(restore)


def backup(
    context: typer.Context,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="A folder, or a file's name. [default: DATA/backups]")
    ] = None,
) -> None:
    """Copy the store, with its issued reports and certificates. It is safe while a test runs."""
    from bench.store.backup import back_up, backup_path
    from bench.store.ledger import Ledger

    with Ledger(invocation(context).config(or_example=True).store_path, create=False) as ledger:
        path = backup_path(ledger.path, out)
        audit = back_up(ledger, path)
    if audit.problem:
        raise InputError(f"The copy {path} was made, but the store is not sound. {audit.problem} Keep older backups.")
    print(f"Copied and checked {audit.records} records: {path}")


def restore(context: typer.Context, file: Annotated[Path, typer.Argument(help="A file made by `backup`.")]) -> None:
    """Check a backup and make it this bench's store. An existing store must be moved away first."""
    from bench.store import backup as backups

    path = invocation(context).config(or_example=True).store_path
    print(f"Checked and restored {backups.restore(file, path).records} records: {path}")
