"""The files attached to a report, from which anyone can work out its results again.

Reports outlive releases: a change to these files needs a new FORMAT, and the old ones must still be read.
"""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, NamedTuple

from analysis.errors import InputError
from bench.store.ledger import Record
from bench.store.readings import Sample
from protocols.record import Results, RunRecord
from protocols.wording import Language, Text, Words

FORMAT = 1
MANIFEST, RUN, READINGS, RESULTS = "report.json", "run.json", "readings.csv", "results.json"
_READING_COLUMNS = ("time_s", "channel", "raw", "value", "unit", "quality")


class Attachment(NamedTuple):
    name: str
    media_type: str
    description: Words
    content: bytes


@dataclass(frozen=True)
class Manifest:
    """What a report says of itself. A draft has no number. `head_seq` and `head_hash` are the store's last record
    when the report was made, and `fingerprint` is that of the certificate under which it is signed."""

    run: str
    simulated: bool
    language: Language
    version: str
    made: str
    head_seq: int
    head_hash: str
    number: str | None = None
    authoriser: str | None = None
    fingerprint: str | None = None
    certified: bool = False
    reservations: Sequence[str] = ()
    amends: str | None = None


def attachments(
    manifest: Manifest, records: Sequence[Record], record: RunRecord, readings: Iterable[Sample], results: Results
) -> list[Attachment]:
    return [
        Attachment(
            MANIFEST,
            "application/json",
            Text("The report's identity and standing", "Identificação e situação do documento"),
            _json({"format": FORMAT, **asdict(manifest)}),
        ),
        Attachment(
            RUN,
            "application/json",
            Text("Set-up, points, events and amendments", "Montagem, pontos, eventos e emendas"),
            _json([one._asdict() for one in records]),
        ),
        Attachment(
            READINGS,
            "text/csv",
            Text("The readings, raw and corrected", "As leituras, brutas e corrigidas"),
            _readings_csv(record, readings),
        ),
        Attachment(RESULTS, "application/json", Text("Unrounded results", "Resultados sem arredondar"), _json(results)),
    ]


def _json(data: Mapping[str, Any] | Sequence[Any]) -> bytes:
    """A line for each entry. To indent all the way down would take Python's slow encoder."""
    compact = json.JSONEncoder(allow_nan=False).encode
    if isinstance(data, Mapping):
        return ("{\n" + ",\n".join(f"{compact(key)}: {compact(one)}" for key, one in data.items()) + "\n}").encode()
    return ("[\n" + ",\n".join(map(compact, data)) + "\n]").encode()


def _readings_csv(record: RunRecord, readings: Iterable[Sample]) -> bytes:
    units = {name: channel.unit for name, channel in record.channels.items()}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_READING_COLUMNS)
    writer.writerows(
        (time_s, channel, raw, value, units[channel], quality)
        for time_s, channel, raw, value, quality in readings
        if channel in units
    )
    return text.getvalue().encode()


def read_manifest(content: bytes) -> Manifest:
    given = json.loads(content)
    if given["format"] > FORMAT:
        raise InputError(
            f"Its data has format {given['format']:d}, newer than this irribench reads. Upgrade irribench."
        )
    return Manifest(**{field.name: given[field.name] for field in fields(Manifest) if field.name in given})


def read_records(content: bytes) -> list[Record]:
    return [Record(**record) for record in json.loads(content)]


def read_readings(content: bytes) -> Iterator[Sample]:
    rows = csv.reader(io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline=""))
    next(rows)
    for time_s, channel, raw, value, _, quality in rows:
        yield Sample(float(time_s), channel, float(raw) if raw else None, float(value) if value else None, quality)
