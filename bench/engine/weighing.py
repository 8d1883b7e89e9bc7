"""Reading the balance."""

from bench.engine.context import Context
from bench.engine.dials import read_dial
from bench.engine.interlocks import lost_reading
from protocols.record import Measurement
from protocols.wording import Text

_STILL_FOR_S, _LONGEST_WAIT_S = 1.0, 30.0
_UNSETTLED = Text(
    "The balance gives no steady reading. Check it and shield it from draughts, leave the vessel on it, then confirm.",
    "A balança não estabiliza. Verifique-a, proteja-a de correntes de ar, deixe o recipiente sobre ela e confirme.",
)


def try_weighing(context: Context, longest_s: float = _LONGEST_WAIT_S) -> Measurement | None:
    """A reading taken from now on, once the balance has stood still for a moment. None if it never does."""
    station = context.station
    channel, began_s = station.channels[station.channel_for("balance")], station.now()
    if not station.automatic("balance"):
        if station.hands:
            context.wait(2 * _STILL_FOR_S)
        raw = read_dial(context, "balance") or 0.0
        return Measurement(
            channel.calibration.corrected(raw), "g", "typed", channel.name, raw, resolution=channel.resolution
        )
    still_s = max(_STILL_FOR_S, 2.5 * station.period_s(channel.name))
    while station.now() - began_s < longest_s:
        context.tick()
        samples = station.feed.since(channel.name, station.now() - still_s)
        grams = [sample.value for sample in samples if sample.value is not None]
        if station.now() - began_s < still_s or len(grams) < max(len(samples), 2):
            continue
        if max(grams) - min(grams) <= max(3 * (channel.resolution or 0.01), 0.0002 * abs(grams[-1])):
            return Measurement(
                grams[-1], "g", "instrument", channel.name, samples[-1].raw, resolution=channel.resolution
            )
    return None


def weigh(context: Context) -> Measurement:
    """A person gets one chance to steady the balance, since a trip would throw the collection away."""
    if (weighing := try_weighing(context)) is None:
        context.confirm(_UNSETTLED, by_hand=True)
        weighing = try_weighing(context)
    if weighing is None:
        raise lost_reading(context.station, context.station.channel_for("balance"))
    return weighing


def net_mass(gross: Measurement, tare: Measurement) -> dict[str, Measurement]:
    value, raw = (round((a or 0.0) - (b or 0.0), 6) for a, b in ((gross.value, tare.value), (gross.raw, tare.raw)))
    mass = Measurement(value, "g", gross.source, gross.channel, raw, resolution=gross.resolution)
    return {"mass": mass, "gross": gross, "tare": tare}
