import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from bench.tools import analyze_discharge, tool_names


@pytest.fixture
def discharge(irribench):
    Path("lab.csv").write_text("Pressão (bar);Vazão (L/h);Outra\n1;2;5\n4;4;20\n9;6;45\n", encoding="utf-8")
    return lambda *options: irribench("analyze", "discharge", "lab.csv", *options)


def test_it_says_which_columns_and_units_it_took(discharge):
    outcome = discharge("--json")
    assert "cells A1:B4: pressure from 'Pressão (bar)' in bar; flow from 'Vazão (L/h)' in L/h" in outcome.err
    assert "Not read: 'Outra'." in outcome.err
    assert outcome.json["read"][0]["columns"]["pressure"] == {"header": "Pressão (bar)", "unit": "bar"}
    assert (outcome.status, outcome.json["simulated"]) == (0, False)


def test_columns_and_units_by_option(discharge):
    found = discharge("--column", "flow=Outra", "--unit", "flow=L/min", "--json").json
    assert (found["k"], found["x"], found["k_units"]["flow"]) == (pytest.approx(5), pytest.approx(1), "L/min")


def test_tables_and_a_plot_in_either_language(discharge):
    shown = discharge().out
    assert "Exponent x" in shown and "(bar)" in shown
    assert "Expoente x" in discharge("--lang", "pt-BR", "--plot", "curve.svg").out
    assert "<svg" in Path("curve.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--diameter", "4"], 2, "--diameter: '4' has no unit"),
        (["--diameter", "-4mm"], 2, "--diameter: -4 mm is too small"),
        (["--nominal-flow", "4L/h"], 2, "--nominal-pressure"),
        (["--column", "flow"], 2, "--column flow=HEADER"),
        (["--decimal", "dot"], 2, "--decimal"),
        (["--column", "flwo=Outra"], 1, "Did you mean flow?"),
        (["--unit", "flow=bar"], 1, "not a unit of the flow"),
        (["--sheet", "A"], 1, "has no sheets"),
        (["--plot", "curve.doc"], 1, "Use .png"),
    ],
)
def test_bad_options(discharge, options, status, words):
    outcome = discharge("--json", *options)
    assert (outcome.status, outcome.out) == (status, "") and words in outcome.err


def test_an_unknown_kind_or_no_file_is_bad_usage(irribench):
    outcome = irribench("analyze", "dischrge", "lab.csv")
    assert outcome.status == 2 and "Did you mean discharge?" in outcome.err
    assert irribench("analyze", "discharge").status == 2


def test_an_item_that_does_not_conform_exits_3(discharge, monkeypatch):
    failing = replace(analyze_discharge.TOOL, compute=lambda inputs, given: {"conforms": False})
    monkeypatch.setattr(analyze_discharge, "TOOL", failing)
    outcome = discharge("--json")
    assert (outcome.status, outcome.json["conforms"]) == (3, False)


@pytest.mark.parametrize(
    ("family", "name"), [(family, name) for family in ("analyze", "design") for name in tool_names(family)]
)
def test_every_tool_has_its_help(irribench, family, name):
    outcome = irribench(family, name, "--help")
    assert outcome.status == 0 and "--json" in outcome.out


@pytest.mark.parametrize(("words", "shown"), [(["--help"], "analyze"), (["analyze", "--help"], "Heermann-Hein")])
def test_a_list_of_commands_loads_no_tool(words, shown):
    script = f"import sys, atexit, bench.cli.main as m; atexit.register(lambda: print(*sys.modules)); m.main({words})"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert shown in loaded and not {"numpy", "bench.tables", "bench.tools.running"} & set(loaded)
