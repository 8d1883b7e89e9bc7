"""The bench, opened: its ports, its readings and its clock, whether real or simulated."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from bench.config.file import Config
from bench.config.roles import is_manual
from bench.engine.feed import Feed
from bench.store.locks import holding
from drivers.clock import Clock, RealClock
from drivers.hardware import Hardware
from drivers.reading import Quality
from drivers.sim.clock import SimClock
from drivers.sim.hands import Hands
from protocols.record import Channel

if TYPE_CHECKING:
    from drivers.sim.network import SimNetwork
    from drivers.sim.twin import Twin

_STALE_PERIODS = 3
_RIDES_OUT_S = 10.0


@dataclass(frozen=True)
class Simulation:
    """How to run the twin. With no `speed`, as fast as it can; else that many times faster than real time."""

    seed: int = 1
    speed: float | None = None


@dataclass
class Station:
    """`roles` and `channels` start as the config's; a run adds stand-ins and calibrations.

    `hands` exist on the twin alone. `twin` and `network` are there for tests and benchmarks, never for the engine.
    """

    config: Config
    clock: Clock
    hardware: Hardware
    feed: Feed
    roles: dict[str, Sequence[str]]
    channels: dict[str, Channel]
    hands: Hands | None = None
    twin: "Twin | None" = None
    network: "SimNetwork | None" = None

    @property
    def simulated(self) -> bool:
        return self.hands is not None or self.config.sim.served

    def now(self) -> float:
        return self.feed.now()

    def sleep(self, seconds: float) -> None:
        self.clock.sleep_until(self.clock.now() + seconds)

    def automatic(self, role: str) -> list[str]:
        """The role's instruments: none where it is absent or manual."""
        return [name for name in self.roles.get(role, ()) if not is_manual(name)]

    def period_s(self, channel: str) -> float:
        return self.config.wiring.channels[channel].period_s

    def patience_s(self, channel: str) -> float:
        """How long a channel may go without a good reading before its last one is too old to act on."""
        return max(self.config.safety.reading_timeout, _STALE_PERIODS * self.period_s(channel))

    def fresh(self, channel: str) -> float | None:
        """The last good value, if it is recent enough to act on."""
        sample = self.feed.last_good(channel)
        return sample.value if sample and self.now() - sample.time_s <= self.patience_s(channel) else None

    def is_lost(self, channel: str) -> bool:
        """Whether a silence is too long to ride out. The pressure that guards a running pump gets no such grace."""
        sample = self.feed.last_good(channel)
        return self.now() - (sample.time_s if sample else 0.0) > max(self.patience_s(channel), _RIDES_OUT_S)

    def live(self, channel: str) -> tuple[float | None, str, float | None]:
        """What to show: the newest reading's value, quality and age. An old one is stale, and has no value."""
        sample = self.feed.latest(channel)
        if sample is None:
            return None, Quality.NO_VALUE.value, None
        age_s = self.now() - sample.time_s
        if sample.value is not None and age_s > self.patience_s(channel):
            return None, Quality.STALE.value, age_s
        return sample.value, sample.quality, age_s

    def why_silent(self, channel: str) -> str:
        instrument = self.config.wiring.channels[channel].instrument
        place = self.config.wiring.instruments[instrument].place
        return self.feed.details.get(channel) or f"{instrument} ({place}) gives no reading. Run `irribench check`."

    def channel_for(self, role: str) -> str:
        """The channel that speaks for a role now. Of several meters, the smallest one whose range holds the flow."""
        names = self.roles.get(role, [role])
        if len(names) == 1 or role != "flow":
            return names[0]
        flows = {name: self.fresh(name) or 0.0 for name in names}
        largest = max(names, key=flows.__getitem__)
        # A meter on a closed branch reads nothing, and one past its range reads too little.
        fitting = [
            name for name in names if flows[name] >= 0.8 * flows[largest] and self.in_range(name, flows[largest])
        ]
        return min(fitting, key=lambda name: self.channels[name].highest or 0.0, default=largest)

    def in_range(self, channel: str, value: float) -> bool:
        low, high = self.channels[channel].lowest, self.channels[channel].highest
        return (low is None or value >= low) and (high is None or value <= high)

    def identify(self) -> list[str]:
        """Add the serial numbers and firmware that the instruments report, and give their warnings."""
        identities = self.hardware.identify()
        for name, info in self.config.wiring.channels.items():
            if identity := identities.get(info.instrument):
                known = self.channels[name]
                self.channels[name] = replace(
                    known, serial=identity.serial or known.serial, firmware=identity.firmware or ""
                )
        return [warning for identity in identities.values() for warning in identity.warnings]

    def calibrate(self, channels: Mapping[str, Channel]) -> None:
        """Correct every later reading by these channels' calibrations."""
        self.channels.update(channels)
        self.feed.calibrations = {name: channel.calibration for name, channel in channels.items()}


@contextmanager
def open_station(
    config: Config, simulation: Simulation | None = None, *, start_s: float = 0.0, wire_log: Path | None = None
) -> Iterator[Station]:
    """Open the ports without writing to any instrument. `hardware.start()` then begins the polling."""
    clock: Clock = RealClock() if simulation is None else SimClock(simulation.speed)
    feed = Feed(clock, {name: info.unit for name, info in config.wiring.channels.items()}, start_s)
    with ExitStack() as stack:
        if simulation is None:
            refusal = f"Another irribench holds this bench ({config.store_path.parent}). Close it, or wait for its run."
            stack.enter_context(holding(config.store_path, "bench", refusal))
            hardware, twin, network = Hardware(config.wiring, clock, feed.take, wire_log=wire_log), None, None
        else:
            from bench.engine.simulation import build_twin

            twin, network = build_twin(config, clock, simulation.seed)
            hardware = Hardware(config.wiring, clock, feed.take, open_port=network.open_port, wire_log=wire_log)
        stack.callback(hardware.close)
        hardware.open()
        hands = Hands(twin) if twin else None
        yield Station(config, clock, hardware, feed, dict(config.roles), dict(config.channels), hands, twin, network)
