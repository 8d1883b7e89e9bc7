"""The conditions under which the bench must stop, whatever the script or the screen is doing."""

from analysis.averaging import is_frozen
from bench.engine.controls import Trip
from bench.engine.pump import Pump
from bench.engine.station import Station
from drivers.reading import Quality
from protocols.wording import Text

_GUARDED_ROLES = ("pressure", "check_pressure", "outlet_pressure")
_PRIMING_LEVEL = 0.55
_TURNING_LEVEL, _STARTS_WITHIN_S = 0.1, 5.0
_FULL_SHARE = 0.98
_STUCK_LOOK_BACK_S = 60.0
_UNANSWERED_RISE, _ANSWER_SHARE, _ANSWERS_WITHIN_S = 1.1, 0.01, 1.5

_OVER_PRESSURE = Text(
    "Over-pressure: {channel} read {kpa:.1f} kPa, above the limit of {limit:g} kPa. Look for a closed valve.",
    "Sobrepressão: {channel} leu {kpa:.1f} kPa, acima do limite de {limit:g} kPa. Procure válvula fechada.",
)
_LOST = Text("The reading of {channel} was lost. {why}", "A leitura de {channel} foi perdida. {why}")
_DRY = Text(
    "Dry running: the pump turned for {seconds:g} s with no pressure or flow. Check the tank and the priming.",
    "Funcionamento a seco: a bomba girou {seconds:g} s sem pressão nem vazão. Verifique o tanque e a escorva.",
)
_UNANSWERED = Text(
    "The pump sped up, but {channel} did not move. Check that its tap is open, and look at the relief valve.",
    "A bomba acelerou, mas {channel} não variou. Verifique se a tomada está aberta e a válvula de alívio.",
)
_STUCK = Text(
    "{channel} has begun to repeat one value exactly. Check the instrument: some hold their last value on a fault.",
    "{channel} passou a repetir um valor exato. Verifique o instrumento: alguns retêm o último valor em falha.",
)
_FAULT = Text(
    "The pump's drive ({drive}) reports a fault. Read it on the keypad and reset it there.",
    "O inversor ({drive}) indica falha. Leia-a no painel e rearme-a ali.",
)
_NOT_TURNING = Text(
    "The pump's drive ({drive}) is not running. Check its stop button, and that it takes serial commands.",
    "O inversor ({drive}) está parado. Verifique o botão de parada e se ele aceita comandos seriais.",
)
_FULL = Text(
    "The vessel is full. Empty it, and shorten the collection or use a larger one.",
    "O recipiente está cheio. Esvazie-o e encurte a coleta ou use um maior.",
)
_DROPPED_OUT = Text(
    "The diverter ({relay}) switched off during the collection. Check the power of its board.",
    "O desviador ({relay}) desligou durante a coleta. Verifique a alimentação da placa.",
)
_UNPLUGGED = Text(
    "The connection to bus {bus} was lost. Plug its adapter in again.",
    "A conexão com o barramento {bus} foi perdida. Reconecte o adaptador.",
)
_STALLED = Text(
    "The program stood still for too long, so the bench was stopped. Was the PC asleep, or overloaded?",
    "O programa ficou parado por tempo demais e a bancada foi desligada. O PC estava suspenso ou sobrecarregado?",
)


def over_pressure(channel: str, kpa: float, limit_kpa: float | None) -> Trip | None:
    if limit_kpa is None or kpa <= limit_kpa:
        return None
    return Trip("over-pressure", _OVER_PRESSURE.format(channel=channel, kpa=kpa, limit=limit_kpa))


def lost_reading(station: Station, channel: str) -> Trip:
    return Trip("lost-reading", _LOST.format(channel=channel, why=station.why_silent(channel)), "interrupted")


def stuck_reading(station: Station, channel: str) -> Trip | None:
    feed = station.feed
    _, recent = feed.good_since(channel, station.now() - 1.0 - 2 * station.period_s(channel))
    if len(set(recent)) == 1 and is_frozen(feed.good_since(channel, station.now() - _STUCK_LOOK_BACK_S)[1]):
        return Trip("frozen-reading", _STUCK.format(channel=channel))
    return None


def dropped_diverter(station: Station, opened_s: float) -> Trip | None:
    """A board that loses power lets its relays go, and the time would run on with no water collected."""
    for relay in station.automatic("diverter"):
        if station.is_lost(relay):
            return lost_reading(station, relay)
        if (sample := station.feed.last_good(relay)) and sample.time_s > opened_s and not sample.value:
            return Trip("diverter", _DROPPED_OUT.format(relay=relay))
    return None


def vessel_limit_g(station: Station) -> float | None:
    """The balance's reading at which its vessel counts as full."""
    litres = station.config.safety.vessel_capacity
    limits = [station.channels[name].highest for name in station.automatic("balance")] + [litres and 1000 * litres]
    return min((_FULL_SHARE * limit for limit in limits if limit), default=None)


class Interlocks:
    """`filling` is set while the diverter sends water to a vessel."""

    def __init__(self, station: Station, pump: Pump) -> None:
        self.filling = False
        self.collected_l = 0.0
        self._station, self._pump, self._safety = station, pump, station.config.safety
        self._gauges = [name for role in _GUARDED_ROLES for name in station.automatic(role)]
        self._checked_s = self._stuck_checked_s = self._wet_s = self._turning_s = station.now()
        self._primed = False
        self._last_answer = (0.0, 0.0, 0.0)

    def check(self) -> Trip | None:
        now_s = self._station.now()
        trip = self._link() or self._vessel(now_s - self._checked_s)
        if self._pump.goal is None:
            self._wet_s = self._turning_s = now_s
            self._primed = False
        else:
            trip = self._pressure() or trip or self._stuck(now_s)
            if self._pump.actuator:
                trip = trip or self._readings() or self._drive(self._pump.actuator, now_s) or self._dry(now_s)
                trip = trip or self._unanswered(now_s)
        self._checked_s = now_s
        return trip

    def _link(self) -> Trip | None:
        for bus in self._station.hardware.lost_buses():
            return Trip("lost-link", _UNPLUGGED.format(bus=bus), "interrupted")
        return Trip("stalled", _STALLED, "interrupted") if self._station.hardware.lapsed else None

    def _pressure(self) -> Trip | None:
        for gauge in self._gauges:
            for sample in self._station.feed.since(gauge, self._checked_s - 0.01):
                highest_kpa = max(sample.raw or 0.0, sample.value or 0.0)
                if trip := over_pressure(gauge, highest_kpa, self._safety.max_pressure):
                    return trip
                # A gauge that is off its scale may be far above the limit, so there is no waiting for another reading.
                if sample.quality == Quality.OUT_OF_RANGE and gauge in self._station.roles.get("pressure", ()):
                    return lost_reading(self._station, gauge)
        return None

    def _readings(self) -> Trip | None:
        station, goal = self._station, self._pump.goal
        lost = [gauge for gauge in station.automatic("pressure") if station.fresh(gauge) is None]
        if goal and goal.role == "flow" and station.automatic("flow"):
            lost += filter(station.is_lost, [station.channel_for("flow")])
        return lost_reading(station, lost[0]) if lost else None

    def _drive(self, drive: str, now_s: float) -> Trip | None:
        station, fault, running = self._station, f"{drive}.fault", f"{drive}.running"
        if running not in station.channels:
            return None
        if fault in station.channels and station.fresh(fault):
            return Trip("drive-fault", _FAULT.format(drive=drive))
        if station.is_lost(running):
            return lost_reading(station, running)
        if station.fresh(running) != 0 or self._pump.level < _TURNING_LEVEL:
            self._turning_s = now_s
        if now_s - self._turning_s > _STARTS_WITHIN_S:
            return Trip("drive-stopped", _NOT_TURNING.format(drive=drive))
        return None

    def _dry(self, now_s: float) -> Trip | None:
        station, goal = self._station, self._pump.goal
        if goal is None or not (gauges := station.automatic("pressure")):
            return None
        threshold_kpa = self._safety.dry_pressure
        if goal.role == "pressure":
            threshold_kpa = min(threshold_kpa, goal.value / 2)
        pressure_kpa = station.fresh(gauges[0]) or 0.0
        # An open pipe carries its flow at almost no pressure.
        flowing = goal.role == "flow" and any(
            (station.fresh(name) or 0) > goal.value / 10 for name in station.automatic("flow")
        )
        self._primed = self._primed or pressure_kpa > 1.5 * threshold_kpa
        if pressure_kpa >= threshold_kpa or flowing or not (self._primed or self._pump.level >= _PRIMING_LEVEL):
            self._wet_s = now_s
        if now_s - self._wet_s > self._safety.dry_time:
            return Trip("dry-running", _DRY.format(seconds=self._safety.dry_time))
        return None

    def _stuck(self, now_s: float) -> Trip | None:
        station = self._station
        if now_s - self._stuck_checked_s < 1.0:
            return None
        self._stuck_checked_s = now_s
        watched = self._gauges + ([station.channel_for("flow")] if station.automatic("flow") else [])
        return next(filter(None, (stuck_reading(station, channel) for channel in watched)), None)

    def _unanswered(self, now_s: float) -> Trip | None:
        """A reading that has stuck would have the regulator speed the pump up for ever, with no trip to stop it."""
        station, pump = self._station, self._pump
        if pump.goal is None or not pump.expects_an_answer:
            self._last_answer = (now_s, 1.0, 0.0)
            return None
        channel = station.channel_for(pump.goal.role)
        value, (since_s, level, old_value) = station.fresh(channel) or 0.0, self._last_answer
        if abs(value - old_value) > _ANSWER_SHARE * value or pump.level <= level or value < pump.goal.value / 20:
            self._last_answer = (now_s, pump.level, value)
        elif pump.level <= _UNANSWERED_RISE * level:
            self._last_answer = (now_s, level, old_value)
        elif now_s - since_s > _ANSWERS_WITHIN_S + pump.lag_s / 2:
            return Trip("no-response", _UNANSWERED.format(channel=channel))
        return None

    def _vessel(self, seconds: float) -> Trip | None:
        station = self._station
        if not self.filling:
            return None
        if station.automatic("flow"):
            self.collected_l += (station.fresh(station.channel_for("flow")) or 0.0) * seconds / 3600
        full = self.collected_l > (self._safety.vessel_capacity or float("inf"))
        for balance in station.automatic("balance"):
            moving = f"{balance.partition('.')[0]}.live_mass"
            grams, quality, _ = station.live(moving if moving in station.channels else balance)
            full = full or quality == Quality.OUT_OF_RANGE or (grams or 0.0) > (vessel_limit_g(station) or float("inf"))
        return Trip("full-vessel", _FULL) if full else None
