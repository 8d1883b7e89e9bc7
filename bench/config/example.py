"""The commented config of the simulated bench."""

from pathlib import Path


def example_text() -> str:
    here = Path(__file__).resolve().parent
    # A wheel carries its own copy; a checkout has it at the root.
    packaged = here / "example.toml"
    return (packaged if packaged.exists() else here.parents[1] / "config.toml").read_text(encoding="utf-8")
