"""The manual's commands run, and its links and configs hold."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from bench.config.file import parse_config

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("irribench ")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_the_commands_of_a_page_run_in_order(page, irribench, tmp_path, monkeypatch):
    monkeypatch.setenv("IRRIBENCH_PASSPHRASE", "a long passphrase")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    irribench("init")
    for words in commands(page):
        outcome = irribench(*words)
        assert outcome.status in (0, 3), f"irribench {shlex.join(words)}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_benches_shown_to_a_new_user_are_whole(tmp_path):
    wired, by_hand = (parse_config(text, tmp_path) for text in blocks(ROOT / "docs" / "first-bench.md", "toml"))
    assert (wired.roles["pump"], by_hand.roles["pump"]) == (["drive"], ["manual.pump"])


def test_the_protocol_shown_runs(irribench, tmp_path):
    (script,) = blocks(ROOT / "docs" / "writing-a-protocol.md", "python")
    (tmp_path / "leak.py").write_text(script, encoding="utf-8")
    assert len(irribench("run", "leak-test", "--sim", "--yes", "--json").json["results"]["points"]) == 2
