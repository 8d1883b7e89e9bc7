"""`calibrations`: the calibration log."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis import InputError
from bench.cli.invocation import JsonOption, invocation, print_json, tell

if TYPE_CHECKING:
    from bench.config.file import Config
    from bench.store.ledger import Ledger
    from protocols.sections import Section

SimLog = Annotated[bool, typer.Option("--sim", help="Use the log of the simulated bench.")]
Instrument = Annotated[str, typer.Argument(metavar="CHANNEL", help="A channel, role, instrument or serial number.")]
EntryNumber = Annotated[str, typer.Argument(metavar="ENTRY", help="The entry's number, such as C3.")]
Who = Annotated[str, typer.Option("--by", metavar="NAME", help="Who does this. [default: the login name]")]

calibrations = typer.Typer(help="The calibration log. With no command, list every instrument's standing.")


def register(app: typer.Typer) -> None:
    app.add_typer(calibrations, name="calibrations")


@dataclass(frozen=True)
class _Log:
    config: "Config"
    ledger: "Ledger"
    simulated: bool
    wants_json: bool

    def print(self, data: object, sections: Sequence["Section"]) -> None:
        from bench.display.style import Style
        from bench.display.terminal import print_sections

        if self.wants_json:
            print_json(data)
        else:
            print_sections(sections, Style("en", self.config.units))

    def announce(self, data: object, sentences: Sequence[str]) -> None:
        from bench.display.style import printable

        for sentence in sentences:
            (tell if self.wants_json else print)(printable(sentence))
        if self.wants_json:
            print_json(data)


@contextmanager
def _opened(context: typer.Context, sim: bool = False, as_json: bool = False) -> Iterator[_Log]:
    from bench.calibrations.instruments import is_simulated
    from bench.store.ledger import Ledger

    before = context.parent.params if context.parent else {}
    sim = sim or bool(before.get("sim")) or invocation(context).sim
    config = invocation(context).config(or_example=sim)
    with Ledger(config.store_path) as ledger:
        yield _Log(config, ledger, is_simulated(config, sim), as_json or bool(before.get("as_json")))


def _today() -> date:
    return datetime.now(UTC).astimezone().date()


@calibrations.callback(invoke_without_command=True)
def _list_by_default(context: typer.Context, sim: SimLog = False, as_json: JsonOption = False) -> None:
    if context.invoked_subcommand is None:
        list_instruments(context, sim, as_json)


@calibrations.command("list")
def list_instruments(context: typer.Context, sim: SimLog = False, as_json: JsonOption = False) -> None:
    """Every instrument, with its state and due date."""
    from bench.calibrations.instruments import logged_instruments
    from bench.calibrations.log import read_log
    from bench.calibrations.views import overview_sections

    with _opened(context, sim, as_json) as log:
        instruments = logged_instruments(log.ledger, log.config, simulated=log.simulated)
        summaries = [one.summary(_today()) | {"simulated": log.simulated} for one in instruments]
        log.print(summaries, overview_sections(summaries, simulated=log.simulated))
        if not log.simulated and read_log(log.ledger, simulated=True):
            tell("Simulated calibrations are kept apart; `irribench calibrations --sim` lists them.")


@calibrations.command()
def show(
    context: typer.Context,
    name: Instrument,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the drift chart (PNG, SVG or PDF).")] = None,
    sim: SimLog = False,
    as_json: JsonOption = False,
) -> None:
    """One instrument's equipment record and history."""
    from bench.calibrations.instruments import find_instrument
    from bench.calibrations.views import entry_json, instrument_sections

    with _opened(context, sim, as_json) as log:
        instrument = find_instrument(log.ledger, log.config, name, simulated=log.simulated)
        sections = instrument_sections(instrument, _today(), simulated=log.simulated)
        if plot:
            from bench.display.figures import save_figures
            from bench.display.style import Style

            if not any(entry.points and not entry.withdrawn for entry in instrument.entries):
                raise InputError(f"{name} has no calibration with measured points yet, so there is no drift to draw.")
            save_figures(sections, plot, Style("en", log.config.units))
        entries = [entry_json(entry) for entry in instrument.entries]
        log.print(instrument.summary(_today()) | {"simulated": log.simulated, "entries": entries}, sections)


@calibrations.command()
def add(
    context: typer.Context,
    name: Instrument,
    certificate: Annotated[str, typer.Option(metavar="NUMBER", help="The certificate's number.")],
    date: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The day of the calibration.")],
    issuer: Annotated[str, typer.Option(help="The laboratory that issued it.")] = "",
    reference: Annotated[str, typer.Option(help="The reference standard that it names.")] = "",
    due: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The last day on which it holds.")] = "",
    points: Annotated[str, typer.Option(metavar="FILE", help="Columns: reference, indication, uncertainty.")] = "",
    uncertainty: Annotated[str, typer.Option(metavar="U", help="Expanded, like 0.3kPa or 0.25%.")] = "",
    coverage_factor: Annotated[str, typer.Option(metavar="K", help="The certificate's k.")] = "2",
    span: Annotated[str, typer.Option("--range", metavar="LOW:HIGH", help="The range, if there are no points.")] = "",
    degree: Annotated[str, typer.Option(metavar="N", help="The degree of the correction curve.")] = "1",
    failed: Annotated[bool, typer.Option("--failed", help="The instrument failed.")] = False,
    pdf: Annotated[str, typer.Option(metavar="FILE", help="The certificate itself, to keep in the store.")] = "",
    serial: Annotated[str, typer.Option(help="For an instrument other than the one in place.")] = "",
    who: Who = "",
    sim: SimLog = False,
    as_json: JsonOption = False,
) -> None:
    """Enter a certificate from another laboratory."""
    from bench.calibrations.outside import Certificate, add_certificate
    from bench.calibrations.views import entry_json
    from bench.engine.order import login_name
    from protocols.parameters import ParameterError

    typed = {key: str(value) for key, value in context.params.items() if key in Certificate.declared}
    with _opened(context, sim, as_json) as log:
        try:
            given = Certificate.parse(typed | {"range": span})
            entry, sentences = add_certificate(
                log.ledger,
                log.config,
                name,
                given,
                who=who or login_name(),
                simulated=log.simulated,
                now=datetime.now(UTC),
            )
        except ParameterError as error:
            raise InputError(f"--{error.name.replace('_', '-')}: {error.reason}") from None
        log.announce(entry_json(entry), sentences)


@calibrations.command()
def affected(context: typer.Context, name: Instrument, sim: SimLog = False, as_json: JsonOption = False) -> None:
    """The runs and reports that used an instrument since its last good check."""
    from bench.calibrations.affected import affected_since_last_good
    from bench.calibrations.instruments import find_instrument
    from bench.calibrations.views import affected_json, affected_sections

    with _opened(context, sim, as_json) as log:
        instrument = find_instrument(log.ledger, log.config, name, simulated=log.simulated)
        if instrument.identity is None:
            raise InputError(f"{name} has no serial number, so its runs cannot be told from another instrument's.")
        found = affected_since_last_good(log.ledger, instrument.identity)
        log.print(affected_json(found), affected_sections(instrument.channel.name, found, simulated=log.simulated))


@calibrations.command("log")
def log_again(context: typer.Context, run: str, as_json: JsonOption = False) -> None:
    """Log a calibration run again: after an amendment, or once its instrument has a serial number."""
    from bench.calibrations.from_runs import log_stored_run
    from bench.calibrations.views import entry_json

    with _opened(context, as_json=as_json) as log:
        entries, sentences = log_stored_run(log.ledger, log.config, run)
        log.announce([entry_json(entry) for entry in entries], sentences)


@calibrations.command()
def withdraw(
    context: typer.Context,
    number: EntryNumber,
    reason: Annotated[str, typer.Option(help="Why the entry is wrong.")],
    who: Who = "",
    as_json: JsonOption = False,
) -> None:
    """Take a mistaken entry out of force. It stays in the log."""
    from bench.calibrations.affected import describe_withdrawal
    from bench.calibrations.log import withdraw_entry
    from bench.calibrations.views import entry_json
    from bench.engine.order import login_name

    with _opened(context, as_json=as_json) as log:
        entry = withdraw_entry(log.ledger, number, who=who or login_name(), reason=reason)
        log.announce(entry_json(entry), [describe_withdrawal(log.ledger, entry)])


@calibrations.command()
def certificate(
    context: typer.Context, number: EntryNumber, out: Annotated[Path, typer.Option(metavar="FILE", help="The copy.")]
) -> None:
    """Copy out the PDF that was attached to an entry."""
    from bench.calibrations.outside import attached_pdf
    from bench.store.files import write_whole

    with _opened(context) as log:
        if out.suffix.lower() != ".pdf":
            raise InputError(f"--out: {out} should end in .pdf.")
        write_whole(out, attached_pdf(log.ledger, number))
        tell(f"Wrote {out}.")
