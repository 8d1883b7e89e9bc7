import csv
import json
from pathlib import Path

import openpyxl
import pytest

from bench import api
from bench.display.style import Style
from bench.export.run import export_run
from bench.store.amendments import exclude_point
from bench.store.ledger import Ledger
from bench.store.readings import iter_readings
from bench.tables import Choices
from bench.tools.inputs import Inputs
from protocols.parameters import FileColumn
from protocols.record import Job
from protocols.sections import Column, Table, Value
from tests.twin import SMALL_BENCH, simulate

FORMULA = '=HYPERLINK("x";"y"),+1'


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bench")
    with (folder / "nozzles.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["specimen", "diameter_mm"], [FORMULA, 3.125], ["São 2", 3.15]])
    settings = {"nozzles": str(folder / "nozzles.csv"), "pressures": "100kPa,150kPa,200kPa", "duration": "5 s"}
    job = Job(operator="Technician", customer="=1+1", notes="<r>a & b</r>")
    simulated = simulate(folder, "nozzle-discharge", settings, base=SMALL_BENCH, job=job)
    with Ledger(simulated.config.store_path) as ledger:
        exclude_point(ledger, "S1", simulated.record.points[1].key, who="Technician", reason="A leak")
        simulated.readings = list(iter_readings(ledger, "S1"))
    return simulated


@pytest.fixture
def bench(irribench, run):
    return lambda *words: irribench("--config", run.config.path, *words)


def test_a_part_of_an_export_is_still_simulated(bench):
    assert bench("export", "S1", "--out", "run.csv").status == 0
    assert bench("analyze", "discharge", "run.csv", "--cells", "A1:G5", "--json").json["simulated"]


@pytest.mark.parametrize("options", [["run.csv"], ["run.csv", "--decimal", "comma"], ["run.xlsx"]])
def test_an_export_reads_back_to_the_runs_result(bench, options):
    assert bench("export", "s1", "--out", *options).status == 0
    stored, again = (
        bench("show", "S1", "--json").json["results"],
        bench("analyze", "discharge", options[0], "--json").json,
    )
    for key in ("k", "x", "r2", "cd", "cvf_pct"):
        assert again[key] == pytest.approx(stored[key], rel=1e-12)
    assert [one["specimen"] for one in again["specimens"]] == [FORMULA, "São 2"]
    assert again["simulated"] and len(again["points"]) == 5
    assert "SIMULATED" in bench("analyze", "discharge", options[0]).out


@pytest.mark.parametrize("table", ["data", "points", "readings"])
@pytest.mark.parametrize(("decimal", "delimiter"), [("point", ","), ("comma", ";")])
def test_a_csv_is_a_plain_rectangle_marked_simulated_with_no_formula(bench, table, decimal, delimiter):
    bench("export", "S1", "--out", "run.csv", "--table", table, "--decimal", decimal)
    with Path("run.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file, delimiter=delimiter)
    assert {len(row) for row in rows} == {len(header)} and {row[-1] for row in rows} == {"SIMULATED S1"}
    assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row)
    assert any("," in cell and cell.replace(",", "").isdigit() for cell in rows[0] + rows[-1]) == (decimal == "comma")


def test_the_workbook(bench, run):
    bench("export", "S1", "--out", "run.xlsx")
    book = openpyxl.load_workbook("run.xlsx")
    assert book.sheetnames == ["Results", "Data", "Points", "Readings", "Set-up"]
    cells = {
        sheet.title: [cell for row in sheet.iter_rows() for cell in row if cell.value is not None] for sheet in book
    }
    assert all(any("SIMULATED" in str(cell.value) for cell in sheet) for sheet in cells.values())
    assert not any(cell.data_type == "f" for sheet in cells.values() for cell in sheet)
    assert {"=1+1", "<r>a & b</r>"} <= {str(cell.value).strip() for cell in cells["Set-up"]}
    assert book["Readings"].max_row == len(run.readings) + 1
    exponent = next(cell.offset(0, 1) for cell in cells["Results"] if cell.value == "Exponent x")
    assert exponent.value == pytest.approx(bench("show", "S1", "--json").json["results"]["x"], rel=1e-12)
    assert exponent.number_format.startswith("0.0")


def test_readings_beyond_one_sheet_go_on_in_the_next(run, tmp_path, monkeypatch):
    monkeypatch.setattr("bench.export.workbook.ROWS_IN_A_SHEET", len(run.readings) // 2)
    with Ledger(run.config.store_path) as ledger:
        export_run(ledger, "S1", tmp_path / "run.xlsx", Style())
    sheets = [sheet for sheet in openpyxl.load_workbook(tmp_path / "run.xlsx") if sheet.title.startswith("Readings")]
    times = [row[0] for sheet in sheets for row in sheet.iter_rows(min_row=2, values_only=True)]
    assert len(sheets) == 3 and times == pytest.approx([sample.time_s for sample in run.readings])


def test_readings_of_a_channel_that_the_run_did_not_use_have_their_unit(run):
    assert "drive.speed" not in run.record.channels
    readings = api.open_run("S1", run.config.path).readings
    assert set(readings[readings["channel"] == "drive.speed"]["unit"]) == {"%"}


def test_json_has_the_results_the_record_and_the_readings(bench, run):
    bench("export", "S1", "--out", "run.json")
    exported = json.loads(Path("run.json").read_text(encoding="utf-8"))
    assert exported.items() >= bench("show", "S1", "--json").json.items() and exported["notice"] == "SIMULATED"
    assert [point["excluded"] is not None for point in exported["points"]] == [False, True, False, False, False, False]
    assert [dict(zip(exported["reading_columns"], row, strict=True))["raw"] for row in exported["readings"]] == [
        sample.raw for sample in run.readings
    ]


@pytest.mark.parametrize("name", ["run.csv", "run.xlsx", "run.json"])
def test_a_failure_leaves_the_older_file_as_it_was(bench, monkeypatch, name):
    def full_disk(*_):
        yield [0.0, "meter.flow", 1.0, 1.0, "L/h", "good"]
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("bench.export.run.reading_rows", full_disk)
    Path(name).write_bytes(b"older")
    outcome = bench("export", "S1", "--out", name, "--table", "readings")
    assert outcome.status == 1 and "No space left" in outcome.err
    assert [path.name for path in Path().iterdir()] == [name] and Path(name).read_bytes() == b"older"


def test_refusals(bench):
    assert "Use .csv, .xlsx or .json" in bench("export", "S1", "--out", "run.db").err
    assert "no run R7" in bench("export", "R7", "--out", "run.csv").err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", ["chart.csv", "chart.xlsx"])
def test_a_table_made_from_a_simulated_run_says_so(run, tmp_path, name):
    inputs = Inputs(choices=Choices(decimal="comma"), config=lambda: run.config)
    inputs.run("S1")
    inputs.write_table(tmp_path / name, Table([Column("Radius", "m")], [[1.234], [Value(250, "cm")]]))
    again = Inputs(tmp_path / name)
    assert again.table([FileColumn("radius", "m")]).numbers("radius").tolist() == [1.234, 2.5] and again.simulated


def test_the_python_api(run):
    assert api.runs(run.config.path)[["run", "customer"]].to_numpy().tolist() == [["S1", "=1+1"]]
    opened = api.open_run("S1", config=run.config.path)
    flows = opened.points["flow (L/h)"]
    assert flows.isna().tolist() == [False, True, False, False, False, False]
    assert flows[0] == run.record.points[0].value("flow") and opened.points.attrs["simulated"]
    assert opened.points["flow raw (L/h)"][1] == run.record.points[1].values["flow"].raw
    assert opened.readings["time_s"].tolist() == [sample.time_s for sample in run.readings]
    assert opened.tables["summary"]["cd"][0] == opened.results["cd"]
    assert opened.tables["specimens"]["specimen"].tolist() == [FORMULA, "São 2"]
