"""Set up `.venv` and run irribench in it: `python run.py demo`, `python run.py test`, or any other command."""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("irribench needs Python 3.11 or later.")

root = Path(__file__).resolve().parent
python = str(root / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
words = sys.argv[1:]
testing = words[:1] == ["test"]
# Many containers set this, and every command would then compile its modules afresh.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

pins = hashlib.sha256(b"".join((root / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")))
stamp = root / ".venv" / f"installed-{'test' if testing else 'app'}-{pins.hexdigest()[:12]}"
if not stamp.exists():
    print("Installing into .venv; this happens once.", file=sys.stderr)
    venv.create(root / ".venv", with_pip=True, symlinks=os.name != "nt")
    install = [python, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-c", "constraints.txt"]
    wanted = ["--no-compile", "-e", ".[test]"] if testing else ["-e", "."]
    if subprocess.call([*install, *wanted], cwd=root, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    stamp.touch()

if testing:
    # Some tests only wait on a real port, so there is one worker more than there are cores.
    workers = ["-n", str(min((os.cpu_count() or 1) + 1, 8)), "--dist", "worksteal"]
    sys.exit(subprocess.call([python, "-m", "pytest", *workers, *words[1:]], cwd=root))
# Signals must reach irribench itself, which stops the pump before it exits.
command = [python, "-P", "-m", "bench", *words]
if os.name != "nt":
    os.execv(python, command)
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.exit(subprocess.call(command))
