"""A simulated cable: bytes take their time at the baud rate, and each device answers in order."""

import heapq
import math
from collections import deque
from collections.abc import Sequence
from itertools import count
from random import Random

from drivers.clock import Clock
from drivers.ports import PortLost
from drivers.sim.devices.device import Device
from drivers.sim.devices.text import TextDevice
from drivers.sim.faults import Spoiling, spoil
from drivers.sim.framing import Listener
from drivers.wiring import BusSetup

# TCP delivers whole frames intact: a gateway mends or drops what its serial side has spoilt.
_THROUGH_A_GATEWAY: dict[object, Spoiling | None] = {"noise": None, "split": None, "corrupt": "lost", "cut": "lost"}


class SimLine:
    """Faults: `shares` of the replies are spoilt, after those in `script`, where a number is a delay in seconds;
    `echo`; `deaf_for_s` after each reply. `requests`, if set to a list, gathers what was sent and when."""

    def __init__(self, bus: BusSetup, devices: Sequence[Device], random: Random) -> None:
        self.bus = bus
        self.shares: dict[Spoiling, float] = {}
        self.script: deque[Spoiling | float | None] = deque()
        self.echo = bus.echo
        self.deaf_for_s = 0.0
        self.unplugged = False
        self.outages: list[tuple[float, float]] = []
        self.requests: list[tuple[float, bytes]] | None = None
        self.character_s = bus.character_s
        self._random = random
        self._listener = Listener(bus, devices)
        self._on_the_way: list[tuple[float, int, bytes]] = []
        self._order = count()
        self._last_reply_s = -math.inf
        self._streamer = next((one for one in devices if isinstance(one, TextDevice) and one.model.streams), None)
        self._next_stream_s = -math.inf if self._streamer else math.inf

    def is_unplugged(self, now: float) -> bool:
        return self.unplugged or (bool(self.outages) and any(start <= now < end for start, end in self.outages))

    def hear(self, data: bytes, now: float) -> None:
        """The master's bytes, whose last has just arrived."""
        if self.requests is not None:
            self.requests.append((now, data))
        if self.echo and not self.bus.is_modbus_tcp:
            self.inject(now, data)
        if self.deaf_for_s and 0 <= now - len(data) * self.character_s - self._last_reply_s < self.deaf_for_s:
            return
        for device, reply in self._listener.hear(data, now):
            self._send(device, reply, now + device.reply_delay_s)

    def inject(self, time_s: float, data: bytes) -> None:
        heapq.heappush(self._on_the_way, (time_s, next(self._order), data))

    def next_event_s(self) -> float:
        return min(self._on_the_way[0][0], self._next_stream_s) if self._on_the_way else self._next_stream_s

    def arrived(self, now: float) -> bytes:
        if self._streamer and now >= self._next_stream_s:
            following_s = self._next_stream_s + self._streamer.period_s
            self._next_stream_s = following_s if following_s > now else now + self._streamer.period_s
            if not self._streamer.dead and (lines := self._streamer.stream()):
                self._send(self._streamer, lines, now)
        data = b""
        while self._on_the_way and self._on_the_way[0][0] <= now:
            data += heapq.heappop(self._on_the_way)[2]
        return data

    def _send(self, device: Device, reply: bytes, ready_s: float) -> None:
        how = self.script.popleft() if self.script else self._draw() if self.shares else None
        if how and self.bus.is_modbus_tcp:
            how = _THROUGH_A_GATEWAY.get(how, how)
        pieces = spoil(reply, how, self.bus.timeout_s, self._random) if isinstance(how, str) else [(how or 0.0, reply)]
        for delay_s, piece in pieces:
            device.busy_until_s = max(ready_s + delay_s, device.busy_until_s) + len(piece) * self.character_s
            self._last_reply_s = device.busy_until_s
            self.inject(device.busy_until_s, piece)

    def _draw(self) -> Spoiling | None:
        chance = self._random.random()
        for how, share in self.shares.items():
            if (chance := chance - share) < 0:
                return how
        return None


class SimPort:
    """The master's end of a SimLine, in memory."""

    def __init__(self, line: SimLine, clock: Clock) -> None:
        self._line = line
        self._clock = clock
        # Opening a real port discards what had arrived, but not what is still to come.
        line.arrived(clock.now())

    def write(self, data: bytes) -> None:
        self._clock.sleep_until(self._plugged_now() + len(data) * self._line.character_s)
        self._line.hear(data, self._clock.now())

    def read(self, wait_s: float) -> bytes:
        line, now = self._line, self._plugged_now()
        deadline_s = now + wait_s
        while (event_s := line.next_event_s()) <= deadline_s:
            if event_s > now:
                self._clock.sleep_until(event_s)
                now = self._clock.now()
            if data := line.arrived(now):
                return data
        if wait_s:
            self._clock.sleep_until(deadline_s)
        return b""

    def close(self) -> None:
        """There is nothing to give back."""

    def _plugged_now(self) -> float:
        now = self._clock.now()
        if self._line.is_unplugged(now):
            raise PortLost("the adapter is unplugged")
        return now
