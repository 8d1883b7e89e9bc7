"""`runs` and `show`."""

from typing import Annotated

import typer

from bench.cli.invocation import JsonOption, invocation, print_json


def register(app: typer.Typer) -> None:
    app.command()(runs)
    app.command()(show)


def runs(context: typer.Context, as_json: JsonOption = False) -> None:
    """List the stored runs."""
    from bench.display.style import printable
    from bench.results import results_of, run_json
    from bench.store.ledger import Ledger
    from bench.store.runs import list_runs, load_run

    path = invocation(context).config().store_path
    if not path.exists():
        print("[]" if as_json else "No runs yet.")
        return
    with Ledger(path) as ledger:
        summaries = list_runs(ledger)
        if as_json:
            records = (load_run(ledger, summary.run) for summary in summaries)
            print_json([run_json(record, results_of(record)) for record in records])
            return
    print(f"{'Run':<7}{'Started (UTC)':<18}{'Protocol':<23}{'Status':<13}Item")
    for each in summaries:
        about = ", ".join(
            filter(None, ("SIMULATED" * each.simulated, each.job.item, each.job.item_id, each.job.customer))
        )
        line = f"{each.run:<7}{each.started[:16].replace('T', ' '):<18}{each.protocol:<22} {each.status:<13}{about}"
        print(printable(line).replace("\n", " "))


def show(
    context: typer.Context,
    run: Annotated[str, typer.Argument(metavar="RUN")],
    points: Annotated[
        bool, typer.Option("--points", help="List its points, as `amend` and `exclude` number them.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Show a run and its results."""
    from bench.cli.attending import print_run
    from bench.display.points import points_section
    from bench.display.style import Style
    from bench.display.terminal import print_sections
    from bench.results import results_of, run_json
    from bench.store.codec import to_json
    from bench.store.ledger import Ledger
    from bench.store.runs import load_run

    config = invocation(context).config()
    with Ledger(config.store_path, create=False) as ledger:
        record = load_run(ledger, run)
    if as_json:
        print_json(run_json(record, results_of(record)) | ({"points": to_json(record.points)} if points else {}))
    elif points:
        style = Style("en", config.units)
        print_sections([points_section(record, style)], style)
    else:
        print_run(config, record, results_of(record))
