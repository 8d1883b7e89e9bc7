"""Stored nozzle runs as a study, as a pivot's catalogue, and as a lateral's emitter."""

import pytest

from tests.twin import SMALL_BENCH, simulate

QUICK = {"pressures": "10psi,20psi", "duration": "3s"}


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """A list of three nozzles, split over two runs."""
    folder, runs = tmp_path_factory.mktemp("bench"), []
    for rows in (["A,Acme,3,2.99,3.02", "B,Acme,5,5.01,5.03"], ["C,Acme,7,6.98,7.00"]):
        (folder / "list.csv").write_text("\n".join(["label,maker,nominal_mm,d1_mm,d2_mm", *rows]), encoding="utf-8")
        runs.append(
            simulate(folder, "nozzle-discharge", QUICK | {"nozzles": str(folder / "list.csv")}, base=SMALL_BENCH)
        )
    return runs


@pytest.fixture
def on_bench(days, irribench):
    return lambda *words: irribench("--config", days[0].config.path, *words, "--json")


def test_several_runs_are_one_study(days, on_bench):
    study = on_bench("analyze", "nozzles", "--runs", "S1,S2").json
    assert [(one["label"], one["reading_count"]) for one in study["nozzles"]] == [("A", 2), ("B", 2), ("C", 2)]
    of_the_runs = [specimen["cd"] for day in days for specimen in day.results["specimens"]]
    assert [one["cd"] for one in study["nozzles"]] == pytest.approx(of_the_runs)
    assert [(curve["maker"], curve["nozzle_count"]) for curve in study["curves"]] == [("Acme", 3)] * 2


def test_a_pivot_chooses_from_the_nozzles_of_the_runs(on_bench):
    pivot = ("--radius", "100m", "--flow", "20m3/h", "--spacing", "4m", "--pressure", "15psi")
    outlets = on_bench("design", "pivot", *pivot, "--study", "S1,S2").json["by_curve"]["outlets"]
    assert list(dict.fromkeys(outlet["nozzle"] for outlet in outlets)) == ["3 mm", "5 mm", "7 mm"]


def test_an_emitters_law_warns_only_outside_its_measured_pressures(days, on_bench):
    line = ("design", "lateral", "--diameter", "50mm", "--spacing", "6m", "--emitters", "4", "--emitter-run")
    within, beyond = (on_bench(*line, "S2", "--end-pressure", pressure).json for pressure in ("10psi", "30psi"))
    assert within["points"][-1]["flow_lph"] == pytest.approx(days[1].results["points"][0]["flow_lph"], rel=0.02)
    assert within["warnings"] == []
    assert "outside its measured range, 69 to 138 kPa" in beyond["warnings"][0]
    assert "one emitter or nozzle size" in on_bench(*line, "S1", "--end-pressure", "10psi").err


def test_a_study_says_when_a_runs_bore_was_only_assumed(irribench, tmp_path, on_bench):
    simulate(tmp_path, "nozzle-discharge", QUICK, base=SMALL_BENCH)
    assert "S1 was assumed" in irribench("analyze", "nozzles", "--runs", "S1", "--json").json["warnings"][0]
    assert not any("was assumed" in one for one in on_bench("analyze", "nozzles", "--runs", "S1").json["warnings"])
