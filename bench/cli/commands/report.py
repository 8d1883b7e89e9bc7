"""`report` and `reports`: drafting and issuing a run's PDF, and the register of those issued."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from bench.cli.garbage import garbage_kept
from bench.cli.invocation import JsonOption, invocation, print_json, tell
from bench.cli.passphrase import ask_passphrase

if TYPE_CHECKING:
    from protocols.wording import Language

OutOption = Annotated[Path, typer.Option("--out", metavar="FILE", help="Where to write the PDF.")]
reports = typer.Typer(help="The issued reports. With no command, list them.")


class _Language(StrEnum):
    ENGLISH = "en"
    PORTUGUESE = "pt-BR"


def register(app: typer.Typer) -> None:
    app.command()(report)
    app.add_typer(reports, name="reports")


def report(
    context: typer.Context,
    run: Annotated[str, typer.Argument(help="The run, such as R1.")],
    out: OutOption,
    lang: Annotated[_Language | None, typer.Option(case_sensitive=False, help="[default: the config's]")] = None,
    sign: Annotated[bool, typer.Option("--sign", help="Issue it: give it a number, sign it and keep it.")] = False,
    key: Annotated[str | None, typer.Option(metavar="NAME", help="The signing key, if there are several.")] = None,
    authorised_by: Annotated[str | None, typer.Option(metavar="NAME", help="[default: the key's name]")] = None,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why an issued report is being amended.")] = "",
) -> None:
    """Write a run's report or calibration certificate. It is a marked draft unless it is signed."""
    context.with_resource(garbage_kept())
    from bench.store.ledger import Ledger
    from bench.store.runs import load_run

    if not sign and (key or authorised_by or reason):
        raise typer.BadParameter("--key, --authorised-by and --reason apply only to a signed report. Add --sign.")
    config = invocation(context).config(or_example=True)
    language = cast("Language | None", lang and lang.value)
    with Ledger(config.store_path, create=False) as ledger:
        run = load_run(ledger, run).run
        if not sign:
            from bench.reports.draft import write_report

            write_report(config, ledger, run, out, language)
            print(f"Wrote the draft report of run {run} to {out}.")
            return
        from concurrent.futures import ThreadPoolExecutor

        from bench.reports.signing.keys import find_key, unlock

        identity = find_key(key)
        # Unlocking is slow by design, so the report's libraries load meanwhile.
        with ThreadPoolExecutor() as aside:
            unlocked = aside.submit(unlock, identity, ask_passphrase(f"Passphrase of {identity.name}"))
            from bench.reports.issue import issue_report
        issued = issue_report(
            config, ledger, run, out, unlocked.result(), language=language, authoriser=authorised_by, reason=reason
        )
    print(f"Issued {issued.number}{f', which amends {issued.amends},' if issued.amends else ''} as {out}.")
    if not issued.certified:
        tell(f"It is marked as no certificate. {' '.join(issued.reservations)}")


@reports.callback(invoke_without_command=True)
def _list_reports(context: typer.Context, as_json: JsonOption = False) -> None:
    if context.invoked_subcommand is not None:
        return
    from bench.display.style import Style
    from bench.display.terminal import print_sections
    from bench.reports.register import listing, listing_section
    from bench.store.ledger import Ledger

    path = invocation(context).config(or_example=True).store_path
    rows = []
    if path.exists():
        with Ledger(path) as ledger:
            rows = listing(ledger)
    if as_json:
        print_json(rows)
    else:
        print_sections([listing_section(rows)], Style())


@reports.command()
def get(
    context: typer.Context, number: Annotated[str, typer.Argument(help="The report's number.")], out: OutOption
) -> None:
    """Write out an issued report again, byte for byte."""
    from bench.reports.register import checked_destination, issued_pdf
    from bench.store.files import write_whole
    from bench.store.ledger import Ledger

    with Ledger(invocation(context).config(or_example=True).store_path, create=False) as ledger:
        write_whole(checked_destination(out), issued_pdf(ledger, number))
    print(f"Wrote report {number} to {out}.")
