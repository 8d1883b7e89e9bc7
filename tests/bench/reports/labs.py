import io
import shutil
from dataclasses import dataclass

import pytest
from pypdf import PdfReader

from bench.config.file import Config, load_config
from bench.reports.issue import issue_report
from bench.reports.signing.keys import UnlockedKey, create_key, unlock
from bench.store.ledger import Ledger
from protocols.record import Job
from tests.twin import SMALL_BENCH, simulate

MARKUP = r'#panic("x") *bold* $x^2$ <b>[red]@ref // \u{41}'
CUSTOMER = "水 😀 Água Ltda"
EMITTERS = {"specimens": "3", "pressures": "50kPa,100kPa,150kPa", "duration": "30s", "read_by": "volume"}


@dataclass
class Lab:
    """A bench folder with one simulated emitter run, S1, and the report first issued on it."""

    config: Config
    key: UnlockedKey
    pdf: bytes

    def issue(self, run="S1", **options):
        out = self.config.folder / "issued.pdf"
        with Ledger(self.config.store_path) as ledger:
            return issue_report(self.config, ledger, run, out, self.key, **options), out.read_bytes()


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


@pytest.fixture(scope="session")
def first_lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    job = Job(operator="Technician", customer=CUSTOMER, item=MARKUP)
    config = simulate(folder / "bench", "emitter-flow", EMITTERS, base=SMALL_BENCH, job=job).config
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IRRIBENCH_HOME", str(folder / "home"))
        lab = Lab(config, unlock(create_key("Test Signatory", "secret"), "secret"), b"")
    _, lab.pdf = lab.issue()
    return lab


@pytest.fixture
def lab(first_lab, tmp_path, monkeypatch):
    """A copy of that lab for one test to change, in the folder where `irribench` runs."""
    shutil.copytree(first_lab.config.folder, tmp_path, dirs_exist_ok=True)
    shutil.copytree(first_lab.config.folder.parent / "home", tmp_path / "home")
    monkeypatch.setenv("IRRIBENCH_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("IRRIBENCH_PASSPHRASE", "secret")
    return Lab(load_config(tmp_path / "config.toml"), first_lab.key, first_lab.pdf)
