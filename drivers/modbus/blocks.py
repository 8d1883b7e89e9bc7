"""Which registers are fetched together, and how often."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from drivers.conversation import Question
from drivers.descriptions.modbus import BIT_TABLES, Lookup, ModbusChannel, ModbusModel, Register, Table
from drivers.instrument import Turn
from drivers.modbus.link import read_question
from drivers.wiring import InstrumentSetup


class _Piece(NamedTuple):
    table: Table
    start: int
    end: int
    period_s: float
    channel: str = ""


@dataclass(eq=False)
class Block:
    """The registers of one request, and what they last held."""

    table: Table
    start: int
    end: int
    turn: Turn
    channels: dict[str, Turn] = field(default_factory=dict)
    is_merged: bool = False
    data: bytes | None = None
    read_s: float = 0.0
    trouble: str = ""

    @property
    def question(self) -> Question:
        return read_question(self.table, self.start, self.end - self.start)

    def due_channels(self) -> Iterator[str]:
        """A slow channel that rides along with a fast one is still reported at its own rate."""
        for name, turn in self.channels.items():
            if turn.period_s <= self.turn.period_s:
                yield name
            elif turn.due_s <= self.read_s + self.turn.period_s / 2:
                turn.succeeded(self.read_s)
                yield name

    def holds(self, register: Register) -> bool:
        return self.table == register.table and self.start <= register.start <= self.end - register.count


def cut(data: bytes, first: int, register: Register) -> bytes:
    """One register's bytes, out of a reply that begins at `first`. A bit is widened to a word."""
    index = register.start - first
    if register.table in BIT_TABLES:
        return bytes([0, data[index // 8] >> index % 8 & 1])
    return data[2 * index : 2 * (index + register.count)]


def lookups(channel: ModbusChannel) -> list[Lookup]:
    """The other registers that say what a channel's number means."""
    return [register for register in (channel.unit_code, channel.decimals, *channel.alarms) if register]


def plan_blocks(setup: InstrumentSetup, model: ModbusModel, *, merge: bool) -> list[Block]:
    # Reading across a gap gets a value with its unit and alarms in one reply, but slows the fastest polling.
    is_hurried = any(channel.period_s == 0 for channel in setup.channels.values())
    gap = 0 if is_hurried else model.modbus.largest_gap
    blocks: list[Block] = []
    for piece in sorted(_pieces(setup, model)):
        last = blocks[-1] if blocks and blocks[-1].table == piece.table else None
        if last and piece.end <= last.end:
            block = last
        elif last and merge and piece.start <= last.end + gap and piece.end - last.start <= model.modbus.most_registers:
            block, last.end, last.is_merged = last, piece.end, True
        else:
            blocks.append(block := Block(piece.table, piece.start, piece.end, Turn(piece.period_s)))
        block.turn.period_s = min(block.turn.period_s, piece.period_s)
        if piece.channel:
            block.channels[piece.channel] = Turn(piece.period_s)
    return blocks


def _pieces(setup: InstrumentSetup, model: ModbusModel) -> Iterator[_Piece]:
    for name, info in setup.channels.items():
        channel = model.channels[name]
        end = channel.start + channel.count + (channel.fraction.count if channel.fraction else 0)
        yield _Piece(channel.table, channel.start, end, info.period_s, name)
        for lookup in lookups(channel):
            yield _Piece(lookup.table, lookup.start, lookup.start + lookup.count, max(info.period_s, lookup.period_s))


def probes_for(first: Register, known: list[Question]) -> list[Question]:
    """Reads of several shapes, beginning with those that any instrument is likeliest to answer."""
    counts = (1, 9) if first.table in BIT_TABLES else (1, 2, 4)
    other_table: Table = "input" if first.table == "holding" else "holding"
    near = [read_question(first.table, first.start, count) for count in counts]
    return [*near[:2], *known, *near[2:], read_question(other_table, first.start, 1)]
