"""Whether a run's points follow from its raw readings, and the readings' corrections from its calibrations."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping

from bench.display.points import point_name
from bench.display.style import Style
from bench.engine.averages import rederived
from bench.reports.comparison import agree
from bench.store.readings import Sample
from protocols.record import Channel, Point, RunRecord

_COMPARED = ("value", "raw", "count", "sd", "lowest", "highest")


def check_means(record: RunRecord, readings: Iterable[Sample]) -> tuple[int, list[str]]:
    """How many values were checked, and what is wrong with any. Typed and timed values have no readings."""
    samples = sorted(readings, key=lambda sample: sample.time_s)
    times_s = [sample.time_s for sample in samples]
    problems = list(_miscorrected(samples, record.channels))
    balances = {point.values["gross"].channel for point in record.points if "gross" in point.values}
    weighed = {(sample.channel, sample.value) for sample in samples if sample.channel in balances}
    checked = 0
    for point in record.points:
        near = samples[bisect_left(times_s, point.start_s) : bisect_right(times_s, point.end_s)]
        verdicts = {
            name: all(_alike(getattr(point.values[name], part), getattr(again, part)) for part in _COMPARED)
            for name, again in rederived(point, near).items()
        } | _weighing(point, weighed)
        checked += len(verdicts)
        problems += [
            f"the {name} of point {point_name(point.key, Style())} does not follow from the raw readings"
            for name, follows in verdicts.items()
            if not follows
        ]
    return checked, problems


def _alike(stated: float | None, computed: float | None) -> bool:
    return stated is computed if stated is None or computed is None else agree(stated, computed)


def _weighing(point: Point, weighed: set[tuple[str, float | None]]) -> dict[str, bool]:
    """A net mass is the difference of two single readings of the balance."""
    gross, tare, mass = (point.values.get(name) for name in ("gross", "tare", "mass"))
    if not (gross and tare and mass) or mass.source != "instrument" or gross.value is None or tare.value is None:
        return {}
    read = all((one.channel, one.value) in weighed for one in (gross, tare) if one.source == "instrument")
    return {"mass": read and _alike(mass.value, gross.value - tare.value)}


def _miscorrected(samples: Iterable[Sample], channels: Mapping[str, Channel]) -> Iterator[str]:
    corrections = {name: channel.calibration for name, channel in channels.items() if channel.calibration.correction}
    for time_s, channel, raw, value, _ in samples:
        expected = corrections[channel].corrected(raw) if channel in corrections and raw is not None else raw
        if value != expected and not _alike(value, expected):
            yield f"the reading of {channel} at {time_s:g} s is not its raw value as corrected by the calibration"
            return
