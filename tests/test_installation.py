"""The wheel is whole, and the code is fit for Windows as well."""

import ast
import os
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PACKAGES = ("analysis", "bench", "drivers", "protocols")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def python(*words, **options):
    return subprocess.run(
        [sys.executable, *map(str, words)], check=True, capture_output=True, text=True, **options
    ).stdout


def test_the_wheel_runs_the_demo_and_the_selftest_from_another_folder(tmp_path):
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        assert any(name.endswith(".tcss") for name in wheel.namelist())
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    assert str(tmp_path / "site") in python("-c", "import bench; print(bench.__file__)", **elsewhere)
    python("-m", "bench", "demo", **elsewhere)
    python("-m", "bench", "selftest", **elsewhere)
    assert (tmp_path / "irribench-demo" / "nozzle-S1.pdf").read_bytes().startswith(b"%PDF")


def test_every_library_that_the_source_imports_is_a_declared_dependency():
    imported = set()
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    libraries = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names - set(PACKAGES)
    distributions = packages_distributions()
    declared = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}
    assert {canonicalize_name(distributions[name][0]) for name in libraries} == declared


def test_help_loads_no_heavy_library():
    code = "import atexit, sys, bench.cli.main as cli; atexit.register(lambda: print(*sys.modules)); cli.main(['-h'])"
    assert {"numpy", "pandas", "pydantic", "textual", "matplotlib"} & set(python("-c", code).split()) == set()


def test_version_and_shell_completion(irribench):
    assert irribench("--version").out == f"irribench {PROJECT['version']}\n"
    asking = {"_IRRIBENCH_COMPLETE": "complete_bash", "COMP_WORDS": "irribench resu", "COMP_CWORD": "1"}
    assert python("-m", "bench", env=os.environ | asking).split() == ["resume"]
