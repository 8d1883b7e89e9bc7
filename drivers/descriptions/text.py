"""The description of an instrument that speaks lines of ASCII, when asked or as a stream."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from drivers.descriptions.shared import BadQuality, Channel, Model, Part
from drivers.reading import Quality

Checksum = Literal["none", "xor-stx", "nmea", "vaisala-crc"]


def _compiles(pattern: str) -> str:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"This is not a regular expression: {error}.") from None
    return pattern


def _is_ascii(text: str) -> str:
    if not text.isascii():
        raise ValueError("Only ASCII characters can go on the line.")
    return text


Pattern = Annotated[str, AfterValidator(_compiles)]
Ascii = Annotated[str, AfterValidator(_is_ascii)]


class Complaint(Part):
    """A reply that stands in place of a value."""

    pattern: Pattern
    means: str
    quality: BadQuality = Quality.DEVICE_FAULT
    simulated: Ascii | None = None


class Message(Part):
    """A request and the whole shape of its reply. With no request, the instrument sends it unasked."""

    request: Ascii | None = None
    reply: Pattern | None = None
    lines: int = Field(default=1, ge=1, le=8)
    complaints: list[Complaint] = Field(default_factory=list)
    simulated: Ascii | None = None
    simulated_moving: Ascii | None = None


class Grammar(Part):
    request_end: Ascii = "\r\n"
    reply_end: Literal["\r\n", "\r", "\n", "\0"] = "\r\n"
    checksum: Checksum = "none"
    any_address: int | None = None
    probe: str | None = None
    restart: Pattern | None = None
    errors: list[Complaint] = Field(default_factory=list)


class TextChannel(Channel):
    message: str
    pattern: Pattern
    otherwise: BadQuality = Quality.NO_VALUE
    unit_names: dict[str, str] = Field(default_factory=dict)

    def units(self) -> set[str]:
        return {self.unit, *self.unit_names.values()}

    @model_validator(mode="after")
    def _captures_a_value(self) -> Self:
        if "value" not in re.compile(self.pattern).groupindex:
            raise ValueError("The pattern needs a group (?P<value>...) around the number.")
        return self


class TextModel(Model):
    protocol: Literal["text"]
    kind: Literal["sensor"] = "sensor"
    text: Grammar = Grammar()
    messages: dict[str, Message]
    channels: dict[str, TextChannel]

    @property
    def streams(self) -> bool:
        return any(self.messages[channel.message].request is None for channel in self.channels.values())

    @model_validator(mode="after")
    def _names_its_messages(self) -> Self:
        used = {channel.message for channel in self.channels.values()}
        for name in filter(None, [*sorted(used), self.text.probe]):
            if name not in self.messages or self.messages[name].reply is None:
                raise ValueError(f"There is no [messages.{name}] with a reply. Add it, or correct the name.")
        if len({self.messages[name].request is None for name in used}) > 1:
            raise ValueError("Either every message of a channel has a request, or none has.")
        if any(message.request is None for name, message in self.messages.items() if name not in used):
            raise ValueError("A message that no channel reads needs a request.")
        return self
