"""Text files as people's editors save them."""

import codecs
import tomllib


def decode_text(data: bytes) -> str:
    """Text as Notepad may save it."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def plainly_spaced(text: str) -> str:
    """A line that was pasted from a document may hold no-break spaces."""
    return text.replace("\N{NO-BREAK SPACE}", " ")


def toml_mistake(error: tomllib.TOMLDecodeError) -> str:
    return f"{error}. Check that line: text and quantities need straight quotes, and a Windows path single ones."
