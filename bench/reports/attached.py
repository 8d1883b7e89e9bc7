"""Taking the attached files out of a PDF that may come from anyone."""

import io
import zlib
from collections.abc import Iterator
from typing import Any

from pyhanko.pdf_utils.reader import PdfFileReader

from analysis.errors import InputError

# A small file must not be able to fill the memory when it is unpacked.
_MOST_BYTES = 1 << 30


class AttachedFiles:
    def __init__(self, pdf: bytes) -> None:
        self._streams: dict[str, Any] = {}
        root = PdfFileReader(io.BytesIO(pdf)).root
        if "/Names" in root and "/EmbeddedFiles" in root["/Names"]:
            self._streams = dict(_named_streams(root["/Names"]["/EmbeddedFiles"]))

    def read(self, name: str) -> bytes:
        if name not in self._streams:
            raise InputError(f"It has no attached {name}, so it is not a report that irribench issued.")
        stream = self._streams[name]
        packed: bytes = stream.encoded_data
        if "/Filter" not in stream:
            return packed
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(packed, _MOST_BYTES)
        if not unpacker.eof:
            raise InputError(f"Its attached {name} is cut short, or too large to check.")
        return content


def _named_streams(tree: Any) -> Iterator[tuple[str, Any]]:
    names = tree["/Names"]
    for index in range(0, len(names), 2):
        yield str(names[index]), names[index + 1]["/EF"]["/F"]
