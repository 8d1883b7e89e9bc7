"""The lab's logo, in a form that PDF/A accepts and at a size that fits the letterhead."""

import io
import re
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageOps

from analysis.errors import InputError

_ROOM_MM = (52.0, 20.0)
_MOST_PIXELS = (1300, 500)
_VIEW_BOX = re.compile(rb"""viewBox\s*=\s*["'][-\d.]+[ ,]+[-\d.]+[ ,]+(\d[\d.]*)[ ,]+(\d[\d.]*)""")
_SIZE = re.compile(rb"""<svg[^>]*?\swidth\s*=\s*["'](\d[\d.]*)[^>]*?\sheight\s*=\s*["'](\d[\d.]*)""")


@dataclass(frozen=True)
class Logo:
    name: str
    content: bytes
    width_mm: float


def read_logo(path: Path) -> Logo:
    try:
        if path.suffix.lower() == ".svg":
            content = path.read_bytes()
            size = _VIEW_BOX.search(content) or _SIZE.search(content)
            return Logo("logo.svg", content, _width_mm(float(size[1]), float(size[2])) if size else _ROOM_MM[1])
        with Image.open(path) as opened:
            # Saved afresh, since PDF/A refuses CMYK pictures that have no colour profile.
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
        picture.thumbnail(_MOST_PIXELS)
        saved = io.BytesIO()
        picture.save(saved, "PNG", icc_profile=None)
        return Logo("logo.png", saved.getvalue(), _width_mm(*picture.size))
    except (OSError, ValueError, ZeroDivisionError, Image.DecompressionBombError) as error:
        raise InputError(
            f"The logo {path} could not be read. Set logo under [lab] to a PNG, JPEG or SVG file, or leave it out."
        ) from error


def _width_mm(width: float, height: float) -> float:
    return min(_ROOM_MM[0], _ROOM_MM[1] * width / height)
