"""Raw readings, stored in batches with a column for each field."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from bench.store.ledger import Ledger, Record

_BATCHES_AT_ONCE = 200


class Sample(NamedTuple):
    """A reading in the channel's base unit: as it came, and corrected. Both are None unless the quality is good."""

    time_s: float
    channel: str
    raw: float | None
    value: float | None
    quality: str


def pack(samples: Iterable[Sample]) -> dict[str, Any]:
    """A batch's body. `value` is left out where it equals `raw`, and `quality` where all are good."""
    by_channel: defaultdict[str, list[Sample]] = defaultdict(list)
    for sample in samples:
        by_channel[sample.channel].append(sample)
    body = {}
    for channel, group in by_channel.items():
        times, _, raws, values, qualities = zip(*group, strict=True)
        body[channel] = {"time_s": times, "raw": raws}
        if values != raws:
            body[channel]["value"] = values
        if set(qualities) != {"good"}:
            body[channel]["quality"] = qualities
    return body


def readings_of(records: Iterable[Record]) -> Iterator[Sample]:
    """The readings among these records, in the order of time."""
    for record in records:
        if record.kind == "readings":
            batch: list[Sample] = []
            for channel, columns in record.body.items():
                times, raws = columns["time_s"], columns["raw"]
                qualities = columns.get("quality", ["good"] * len(times))
                batch += map(Sample, times, [channel] * len(times), raws, columns.get("value", raws), qualities)
            yield from sorted(batch, key=lambda sample: sample.time_s)


def iter_readings(ledger: Ledger, run: str) -> Iterator[Sample]:
    """A run's readings, without holding them all in memory."""
    after = 0
    while batches := ledger.records(["readings"], run, after=after, most=_BATCHES_AT_ONCE):
        yield from readings_of(batches)
        after = batches[-1].seq


def last_reading_s(ledger: Ledger, run: str) -> float:
    ((seq,),) = ledger.query("SELECT max(seq) FROM records WHERE kind = 'readings' AND subject = ?", [run])
    last = ledger.records(["readings"], run, after=seq - 1) if seq else []
    return max((sample.time_s for sample in readings_of(last)), default=0.0)
