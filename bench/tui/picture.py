"""The screen as an SVG that stands alone."""

import re
from typing import Any

from textual.app import App


def picture_of(app: App[Any]) -> str:
    """Rich's own SVG fetches a web font and names its home page. This one uses the reader's fonts."""
    svg = re.sub(r"\s*@font-face \{.*?\}|\s*<!--.*?-->", "", app.export_screenshot(simplify=True), flags=re.DOTALL)
    svg = svg.replace("Fira Code, monospace", '"DejaVu Sans Mono", Menlo, Consolas, monospace')
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)
    return re.sub(r"terminal-\d+", "terminal", svg)
