"""Which message a line is, and what it says of each channel."""

import math
import re
from collections import deque
from typing import NamedTuple

from drivers.descriptions.text import Complaint, TextModel
from drivers.reading import Quality

ERROR = "*error"
RESTART = "*restart"


class Said(NamedTuple):
    """A reply that has the whole shape of `message`, or is one of its complaints."""

    message: str
    text: str
    complaint: Complaint | None = None


class Value(NamedTuple):
    number: float
    unit: str


class Lack(NamedTuple):
    quality: Quality
    cause: str


class Parser:
    def __init__(self, model: TextModel, address: int | None) -> None:
        self._model = model
        own = r"\d+" if address is None or address == model.text.any_address else f"0*{address}"

        def compiled(pattern: str) -> re.Pattern[str]:
            return re.compile(pattern.replace("{address}", own), re.ASCII)

        self._shapes: list[tuple[re.Pattern[str], int, str, Complaint | None]] = []
        for name, message in model.messages.items():
            self._shapes += [(compiled(one.pattern), message.lines, name, one) for one in message.complaints]
            if message.reply is not None:
                self._shapes.append((compiled(message.reply), message.lines, name, None))
        self._shapes += [(compiled(error.pattern), 1, ERROR, error) for error in model.text.errors]
        if model.text.restart:
            self._shapes.append((compiled(model.text.restart), 1, RESTART, None))
        self._patterns = {name: compiled(channel.pattern) for name, channel in model.channels.items()}
        self._units: dict[str, str] = {}
        self._recent: deque[str] = deque(maxlen=max(message.lines for message in model.messages.values()))

    def take(self, line: str | None) -> Said | None:
        """None stands for a damaged line, which also spoils the reply of several lines that it was part of."""
        if line is None:
            self._recent.clear()
            return None
        self._recent.append(line)
        for shape, lines, name, complaint in self._shapes:
            text = line if lines == 1 else "\n".join(list(self._recent)[-lines:])
            if shape.fullmatch(text):
                self._recent.clear()
                return Said(name, text, complaint)
        return None

    def value(self, name: str, said: Said) -> Value | Lack:
        channel = self._model.channels[name]
        if said.complaint:
            return Lack(said.complaint.quality, f"has no value: {said.complaint.means} ({said.text.strip()!r})")
        if (match := self._patterns[name].search(said.text)) is None:
            return Lack(channel.otherwise, f"has no value in {said.text.strip()!r}")
        try:
            # Balances put spaces between sign and digits, and may bracket the last digit.
            number = float(re.sub(r"[ \[\]]", "", match["value"] or ""))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            return Lack(Quality.GARBLED, f"is not a number in {said.text.strip()!r}")
        spelt = (match.groupdict().get("unit") or "").strip()
        if spelt and spelt not in channel.unit_names:
            return Lack(Quality.NO_VALUE, f"is in the unknown unit {spelt!r}. Add it to the channel's unit_names")
        if spelt:
            self._units[name] = channel.unit_names[spelt]
        # Some balances leave the unit out while the weight moves.
        return Value(number * channel.scale + channel.offset, self._units.get(name, channel.unit))

    def serial(self, said: Said) -> str | None:
        shapes = (shape for shape, _, name, complaint in self._shapes if name == said.message and complaint is None)
        match = next(shapes).fullmatch(said.text) if said.message == "serial" else None
        return (match.groupdict().get("value") or said.text).strip() if match else None
