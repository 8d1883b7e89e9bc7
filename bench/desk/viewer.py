"""Hands a file to the desktop's own viewer."""

import os
import shutil
import subprocess
import sys
from pathlib import Path


def open_in_viewer(path: Path) -> None:
    """Where there is no desktop, nothing happens: a viewer that took over the terminal would hide the stop key."""
    if sys.platform == "win32":
        os.startfile(path)
        return
    has_desktop = sys.platform == "darwin" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if has_desktop and (opener := shutil.which("open" if sys.platform == "darwin" else "xdg-open")):
        quiet = subprocess.DEVNULL
        subprocess.Popen([opener, str(path.resolve())], stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
