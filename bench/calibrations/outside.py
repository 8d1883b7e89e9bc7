"""Certificates from another laboratory."""

import base64
import hashlib
import math
from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from analysis.calibration import Comparison, correction_from
from analysis.errors import InputError
from analysis.quantities import parse_quantity, split_quantity
from analysis.units import conversion
from bench.calibrations.from_runs import describe_entry, iso_day, location_of
from bench.calibrations.instruments import find_instrument
from bench.calibrations.log import LogEntry, add_entry, find_entry, how_to_name, identity_of, note_equipment, read_log
from bench.config.file import Config
from bench.store.ledger import Entry, Ledger, timestamp
from bench.tables import read_table, without_options
from protocols.parameters import REQUIRED, FileColumn, ParameterError, Parameters, flag, integer, quantity, text

_LARGEST_PDF_BYTES = 20_000_000
# An error of more than this share of the range is a slip of the pen or of the unit.
_LARGEST_LIKELY_ERROR = 0.2


class Certificate(Parameters):
    """What is typed from the paper, as options of a command or in a form."""

    certificate: str = text(REQUIRED, "Number")
    date: str = text(REQUIRED, "Date", help="The day of the calibration, like 2026-03-31.")
    issuer: str = text("", "Issued by")
    reference: str = text("", "Reference standard")
    due: str = text("", "Valid until", help="The last day on which it holds; by default from [calibration].")
    points: str = text("", "Table of points", help="A file with reference, indication (or error) and uncertainty.")
    uncertainty: str = text("", "Expanded uncertainty", help="Like 0.3kPa or 0.25%, where the table has none.")
    coverage_factor: float = quantity("", "2", "Coverage factor k", at_least=1, at_most=15)
    range: str = text("", "Range", help="The calibrated range where there is no table, like 0kPa:400kPa.")
    degree: int = integer("1", "Degree of the correction", at_least=0, at_most=3)
    failed: bool = flag("no", "The instrument failed")
    pdf: str = text("", "Certificate file", help="The PDF itself, to keep in the store.")
    serial: str = text("", "Serial number", help="For an instrument other than the one in place.")


def add_certificate(
    ledger: Ledger, config: Config, name: str, given: Certificate, *, who: str, simulated: bool, now: datetime
) -> tuple[LogEntry, list[str]]:
    """Log it for a channel. Gives the entry, and what to tell the user."""
    instrument = find_instrument(ledger, config, name, simulated=simulated)
    channel = replace(instrument.channel, serial=given.serial or instrument.channel.serial)
    if (identity := identity_of(channel, simulated=simulated)) is None:
        raise InputError(f"{channel.name} has no serial number. {how_to_name(channel.name)}, or give --serial.")
    today = now.astimezone().date()
    day = _day("date", given.date)
    if day > today:
        raise ParameterError("date", f"{day} is in the future. Give the day on which the calibration was made.")
    due = _day("due", given.due) if given.due else config.calibration.calibration_due(channel.name, channel.unit, day)
    if due and due < day:
        raise ParameterError("due", f"{due} is before the calibration itself, on {day}.")
    pdf = _read_pdf(Path(given.pdf)) if given.pdf else None
    entry = LogEntry(
        identity=identity,
        name=channel.name,
        purpose="calibration",
        verdict="failed" if given.failed else "pass",
        time=timestamp(now if day == today else datetime.combine(day, time(12)).astimezone()),
        date=day.isoformat(),
        due=None if given.failed else iso_day(due),
        # The lab's own checks begin when the instrument comes into service.
        check_due=None if given.failed else iso_day(config.calibration.check_due(channel.name, channel.unit, today)),
        who=who,
        reference=given.reference,
        certificate=given.certificate,
        issuer=given.issuer,
        attachment=hashlib.sha256(pdf).hexdigest() if pdf else "",
        **_findings(given, channel.unit),
    )
    with ledger.transaction():
        for earlier in read_log(ledger, simulated=simulated):
            if (earlier.identity, earlier.certificate) == (identity, given.certificate) and not earlier.withdrawn:
                raise ParameterError(
                    "certificate", f"It is in the log already. Withdraw {earlier.number} to replace it."
                )
        if not instrument.entries or identity != instrument.identity:
            note_equipment(ledger, identity, channel, location_of(config, channel.name), answered=False)
        entry = add_entry(ledger, entry)
        if pdf:
            ledger.append(Entry("calibration-file", entry.number, {"pdf": base64.b64encode(pdf).decode()}))
    sentences = describe_entry(ledger, entry, today)
    if identity != instrument.identity:
        sentences.append(f"It applies once {channel.name} has that serial number. {how_to_name(channel.name)}.")
    return entry, sentences


def attached_pdf(ledger: Ledger, number: str) -> bytes:
    entry = find_entry(ledger, number)
    for record in ledger.records(["calibration-file"], entry.number):
        return base64.b64decode(record.body["pdf"])
    cure = f" `irribench report {entry.run} --out FILE` writes its certificate." if entry.run else ""
    raise InputError(f"No PDF was attached to {entry.number}.{cure}")


def _day(name: str, typed: str) -> date:
    try:
        day = date.fromisoformat(typed)
    except ValueError:
        day = date.min
    if not 1971 <= day.year <= 2200:
        raise ParameterError(name, f"'{typed}' is not a date. Write year, month and day, like 2026-03-31.")
    return day


def _read_pdf(path: Path) -> bytes:
    if not path.is_file():
        raise ParameterError("pdf", f"There is no file {path}.")
    if path.stat().st_size > _LARGEST_PDF_BYTES:
        raise ParameterError("pdf", f"{path} is over {_LARGEST_PDF_BYTES // 10**6} MB. Scan it at a lower resolution.")
    content = path.read_bytes()
    if b"%PDF-" not in content[:1024]:
        raise ParameterError("pdf", f"{path} is not a PDF.")
    return content


def _findings(given: Certificate, unit: str) -> dict[str, Any]:
    stated = _stated_uncertainty(given.uncertainty, unit) if given.uncertainty else None
    if not given.points:
        if given.failed:
            return {}
        if stated is None:
            raise ParameterError("uncertainty", "Give the certificate's uncertainty, or a table of its points.")
        constant, relative = (part / given.coverage_factor for part in stated)
        return {"u_constant": constant, "u_relative": relative, **_range(given.range, unit)}
    if given.range:
        raise ParameterError("range", "The table of points sets the range. Leave this out.")
    comparisons = _comparisons(given, unit, stated)
    points = [
        {"reference": one.reference, "indication": one.indication, "error": one.error, "uncertainty": one.uncertainty}
        for one in comparisons
    ]
    return {"points": points} | ({} if given.failed else correction_from(comparisons, given.degree).as_data())


def _stated_uncertainty(typed: str, unit: str) -> tuple[float, float]:
    """As a constant and as a share of the reading."""
    try:
        number, spelling = split_quantity(typed)
        if number <= 0:
            raise InputError("It must be above zero.")
        if spelling == "%" != unit:
            return 0.0, number / 100
        parse_quantity(typed, unit)
        return number * conversion(spelling or unit, unit)[0], 0.0
    except InputError as error:
        raise ParameterError("uncertainty", str(error)) from None


def _range(typed: str, unit: str) -> dict[str, float]:
    try:
        ends = [parse_quantity(end, unit) for end in typed.split(":")] if typed else []
    except InputError as error:
        raise ParameterError("range", str(error)) from None
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ParameterError("range", f"Give the lowest and highest value that it covers, like 0{unit}:400{unit}.")
    return {"lowest": ends[0], "highest": ends[1]}


@without_options()
def _comparisons(given: Certificate, unit: str, stated: tuple[float, float] | None) -> list[Comparison]:
    columns = [
        FileColumn("reference", unit, aliases=("standard", "applied", "referência", "padrão", "referencia", "patrón")),
        FileColumn(
            "indication", unit, False, ("indicated", "reading", "indicação", "leitura", "indicación", "lectura")
        ),
        FileColumn("error", unit, False, ("deviation", "erro", "desvio")),
        FileColumn("uncertainty", unit, False, ("U", "expanded uncertainty", "incerteza", "incertidumbre")),
    ]
    table = read_table(Path(given.points), columns)

    def differences(name: str) -> list[float]:
        # A difference of 1 °F is 5/9 °C, with no offset.
        offset = conversion(table.file_unit(name) or unit, unit)[1]
        return [value - offset for value in table.numbers(name).tolist()]

    references, measured = table.numbers("reference").tolist(), table.one_of("indication", "error")
    if measured == "indication":
        indications = table.numbers("indication").tolist()
    else:
        indications = [value + error for value, error in zip(references, differences("error"), strict=True)]
    if stated:
        expanded = [math.hypot(stated[0], stated[1] * value) for value in references]
    elif "uncertainty" in table:
        expanded = differences("uncertainty")
    else:
        raise ParameterError("uncertainty", f"{given.points} has no column of uncertainty. Add one, or give it here.")
    for name, values in (("reference", references), (measured, indications), ("uncertainty", expanded)):
        for index, value in enumerate(values):
            if math.isnan(value) or (name == "uncertainty" and not stated and value <= 0):
                raise InputError(f"{table.place(name, index)}: the {name} is missing or impossible. Fill it in.")
    comparisons = [
        Comparison(reference, indication, indication, 2 * uncertainty / given.coverage_factor)
        for reference, indication, uncertainty in zip(references, indications, expanded, strict=True)
    ]
    for index, one in enumerate(comparisons):
        if abs(one.error) > _LARGEST_LIKELY_ERROR * max(map(abs, references)) and not given.failed:
            raise InputError(
                f"{table.place(measured, index)}: an error of {one.error:.4g} {unit} is too large to correct. "
                "Check the number and the columns' units."
            )
    return comparisons
