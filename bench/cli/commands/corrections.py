"""`amend` and `exclude`: corrections to a stored run, each with a name and a reason."""

from typing import TYPE_CHECKING, Annotated

import typer

from bench.cli.invocation import invocation, tell

if TYPE_CHECKING:
    from bench.store.ledger import Ledger
    from protocols.record import RunRecord

RunArgument = Annotated[str, typer.Argument(help="The run, such as R1.")]
PointArgument = Annotated[
    str | None, typer.Argument(help="Its number, or parts of its name such as 100/2/E7. With none, list the points.")
]
ByOption = Annotated[str, typer.Option(metavar="NAME", help="Who makes the correction.")]
ReasonOption = Annotated[str, typer.Option(metavar="TEXT", help="Why. The report shows it.")]


def register(app: typer.Typer) -> None:
    app.command()(amend)
    app.command()(exclude)


def amend(
    context: typer.Context,
    run: RunArgument,
    point: PointArgument = None,
    value: Annotated[str | None, typer.Argument(help="Such as 152mL, time=301s or missing.")] = None,
    by: ByOption = "",
    reason: ReasonOption = "",
) -> None:
    """Replace a value that was typed wrongly. The old one is kept, and the report shows both."""
    from bench.corrections import amend_as_typed, find_point
    from bench.display.points import point_name
    from bench.display.style import Style
    from bench.store.runs import load_run

    if point is None:
        return _list_points(context, run)
    if value is None:
        raise typer.BadParameter("Give the new value after the point, such as 152mL.")
    with _store(context, by, reason) as ledger:
        record = load_run(ledger, run)
        done = amend_as_typed(ledger, record, find_point(record, point), value, who=by, reason=reason)
        old, new = ("missing" if number is None else f"{number:.10g} {done.unit}" for number in (done.old, done.new))
        print(f"Amended {done.name} of point {point_name(done.key, Style())} from {old} to {new}.")
        return _mention_consequences(ledger, record)


def exclude(
    context: typer.Context, run: RunArgument, point: PointArgument = None, by: ByOption = "", reason: ReasonOption = ""
) -> None:
    """Leave a point out of the results. It is kept, and the report shows it."""
    from bench.corrections import find_point
    from bench.display.points import point_name
    from bench.display.style import Style
    from bench.store.amendments import exclude_point
    from bench.store.runs import load_run

    if point is None:
        return _list_points(context, run)
    with _store(context, by, reason) as ledger:
        record = load_run(ledger, run)
        key = exclude_point(ledger, record.run, find_point(record, point).key, who=by, reason=reason).key
        others = sum(other.key[: len(key)] == key for other in record.points) - 1
        print(f"Excluded point {point_name(key, Style())}{f', and the {others} read from it' if others else ''}.")
        return _mention_consequences(ledger, record)


def _store(context: typer.Context, by: str, reason: str) -> "Ledger":
    from bench.store.ledger import Ledger

    if not by.strip() or not reason.strip():
        raise typer.BadParameter("A correction needs --by NAME and --reason TEXT.")
    return Ledger(invocation(context).config(or_example=True).store_path, create=False)


def _list_points(context: typer.Context, run: str) -> None:
    from bench.display.points import points_section
    from bench.display.style import Style
    from bench.display.terminal import print_sections
    from bench.store.ledger import Ledger
    from bench.store.runs import load_run

    config = invocation(context).config(or_example=True)
    with Ledger(config.store_path, create=False) as ledger:
        print_sections([points_section(load_run(ledger, run), Style(units=config.units))], Style())


def _mention_consequences(ledger: "Ledger", record: "RunRecord") -> None:
    from bench.corrections import consequences

    for sentence in consequences(ledger, record):
        tell(sentence)
