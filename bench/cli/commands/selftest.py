"""`selftest`: validate the installed software on published cases."""

from typing import Annotated

import typer

from analysis.errors import InputError
from bench.cli.invocation import JsonOption, invocation, print_json, tell


def register(app: typer.Typer) -> None:
    app.command()(selftest)


def selftest(
    context: typer.Context,
    history: Annotated[bool, typer.Option("--history", help="List the logged outcomes instead.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Recompute the published reference cases, and log the outcome in the store."""
    from bench.display.style import Style
    from bench.display.terminal import print_sections
    from bench.selftest.outcome import history_section, log_selftest, logged_selftests, run_selftest, selftest_sections
    from bench.store.ledger import Ledger

    with Ledger(invocation(context).config(or_example=True).store_path) as ledger:
        if history:
            logged = logged_selftests(ledger)
            return print_json(logged) if as_json else print_sections([history_section(logged)], Style())
        outcome = run_selftest()
        log_selftest(ledger, outcome)
    if as_json:
        print_json(outcome)
    else:
        print_sections(selftest_sections(outcome), Style())
    if not outcome["passed"]:
        raise InputError("The self-test FAILED, and is logged so. Reinstall irribench before relying on any result.")
    return tell(f"The outcome is logged in {ledger.path}.")
