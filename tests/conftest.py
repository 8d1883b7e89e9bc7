from dataclasses import dataclass
from json import loads

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return loads(self.out)


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep signing keys and trusted signers out of the real user's folder."""
    monkeypatch.setenv("IRRIBENCH_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def irribench(tmp_path, monkeypatch, capsys):
    """Run the command in this process, in an empty folder."""
    from bench.cli.main import main

    monkeypatch.chdir(tmp_path)

    def call(*words):
        with pytest.raises(SystemExit) as ended:
            main([str(word) for word in words])
        printed = capsys.readouterr()
        return Outcome(ended.value.code or 0, printed.out, printed.err)

    return call
