"""Whether the instruments' calibrations cover what a run does with them."""

from collections.abc import Iterator, Mapping

from protocols.record import Channel, Point
from protocols.wording import Text

_STATES = {
    "missing": Text("{channel} has no calibration on record.", "{channel} não tem calibração registrada."),
    "overdue": Text("The calibration of {channel} is overdue.", "A calibração de {channel} está vencida."),
    "failed": Text("{channel} failed its last calibration.", "{channel} foi reprovado na última calibração."),
}
_OUTSIDE = Text(
    "{channel} was used outside its calibrated range of {low:.4g} to {high:.4g} {unit}.",
    "{channel} foi usado fora da faixa calibrada de {low:.4g} a {high:.4g} {unit}.",
)
_UNTRACEABLE = Text(
    "{channel} was calibrated against a reference with no certificate, so it is not traceable.",
    "{channel} foi calibrado contra um padrão sem certificado e, portanto, não é rastreável.",
)
# A set-point at the end of the range is held only to within its tolerance.
_RANGE_SLACK = 0.02


def state_doubt(channel: Channel) -> Text | None:
    text = _STATES.get(channel.calibration.state)
    return text.format(channel=channel.name) if text else None


def traceability_doubt(channel: Channel, *, simulated: bool) -> Text | None:
    """Such a calibration still corrects the readings, but nothing can be certified on it."""
    is_traceable = simulated or channel.calibration.details.get("traceable", True)
    return None if is_traceable else _UNTRACEABLE.format(channel=channel.name)


def range_doubt(channel: Channel, value: float) -> Text | None:
    low, high = channel.calibration.lowest, channel.calibration.highest
    if low is None or high is None or low - _RANGE_SLACK * abs(low) <= value <= high + _RANGE_SLACK * abs(high):
        return None
    return _OUTSIDE.format(channel=channel.name, low=low, high=high, unit=channel.unit)


def calibration_doubts(channels: Mapping[str, Channel], point: Point, *, simulated: bool) -> Iterator[tuple[Text, str]]:
    """The deviations that a point raises, with their codes. An instrument that is being calibrated raises none."""
    for name, measurement in point.values.items():
        channel = channels.get(measurement.channel or "")
        if channel is None or measurement.value is None or channel.name in point.labels.get("calibrating", ()):
            continue
        if doubt := state_doubt(channel) or traceability_doubt(channel, simulated=simulated):
            yield doubt, "calibration"
        elif name not in ("mass", "tare") and (doubt := range_doubt(channel, measurement.value)):
            yield doubt, "calibrated-range"
