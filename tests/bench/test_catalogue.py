"""A lab's own scripts, as its editors save them."""

import pytest

from analysis import InputError
from bench.catalogue import all_scripts, find_script

SCRIPT = """import protocols

class Test(protocols.Parameters):
    pressure_kpa: float = protocols.quantity("kPa", "1 kgf/cm²", "Pressão")

@protocols.protocol("own", "Ensaio de vazão")
def run(rig: protocols.Rig, test: Test): ...
"""


@pytest.mark.parametrize(("name", "encoding"), [("own.py", "utf-16"), ("OWN.PY", "cp1252"), ("own.py", "utf-8-sig")])
def test_a_script_in_the_bench_folder_is_found_by_its_name(tmp_path, name, encoding):
    pasted = SCRIPT.replace("    ", "\N{NO-BREAK SPACE}" * 4)
    (tmp_path / name).write_text(pasted, encoding=encoding, newline="\r\n")
    script = find_script("own", tmp_path).script
    assert (script.title, script.parameters.parse({}).pressure_kpa) == ("Ensaio de vazão", pytest.approx(98.0665))


def test_what_declares_no_protocol_is_never_run(tmp_path):
    (tmp_path / "folder.py").mkdir()
    (tmp_path / "other.py").write_text("raise SystemExit", encoding="utf-8")
    assert all_scripts(tmp_path)[1] == []


def test_a_script_that_does_not_load_is_named_with_its_line(tmp_path):
    (tmp_path / "own.py").write_text(SCRIPT.replace('"Pressão"', "“Pressão”"), encoding="utf-8")
    with pytest.raises(InputError, match=r"own\.py, line 4: SyntaxError: invalid character '“' \(U\+201C\)$"):
        find_script("own", tmp_path)
