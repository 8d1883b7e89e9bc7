"""The manual's pages on instruments say what the code does."""

import re
from pathlib import Path

import pytest

from drivers.descriptions.catalogue import built_in_models
from tests.drivers.lab import Lab, alone, wire

DOCS = Path(__file__).parents[2] / "docs"
WHOLE_DESCRIPTIONS = re.findall(
    r"```toml\n((?:title|like) = .*?)```", (DOCS / "writing-a-model.md").read_text(encoding="utf-8"), re.DOTALL
)


@pytest.mark.parametrize("description", WHOLE_DESCRIPTIONS, ids=["modbus", "text", "like"])
def test_each_example_description_reads_its_twin(tmp_path, description):
    (tmp_path / "own.toml").write_text(description, encoding="utf-8")
    assert {reading.quality for reading in Lab(alone("own.toml"), folder=tmp_path).run(3)} == {"good"}


@pytest.mark.parametrize("model", sorted(set(built_in_models()) - {"modbus", "analog-input"}))
def test_the_table_of_models_gives_each_ones_channels_and_line(model):
    page = (DOCS / "instruments.md").read_text(encoding="utf-8")
    row = next(line for line in page.splitlines() if line.startswith("| `") and f"`{model}`" in line.split("|")[1])
    setup = wire(alone(model)).instruments["it"]
    channels = list(setup.channels)
    assert all(f"`{name}`" in row for name in (channels[::7] if len(channels) == 8 else channels))
    assert setup.bus.settings in row or "line" not in setup.description.model_fields_set
    assert f"| {setup.description.rate} |" in row
