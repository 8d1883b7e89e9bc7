import csv
import math
from pathlib import Path

import pytest

from tests.published_hydraulics import FOLDER, published, published_bores, published_curve

PIVOT = ("design", "pivot", "--radius", "490m", "--flow", "242m3/h")
BORES = FOLDER / "nozzle_diameters.csv"


def write(name, *lines):
    Path(name).write_text("\n".join(lines), encoding="utf-8")
    return name


def ideal_lph(bore_mm, psi):
    return 3.6 * math.pi / 4 * bore_mm**2 * math.sqrt(2 * 6894.757 * psi / 998.207)


def published_study(makers=("nelson", "fabrimar")):
    """The flows that the published curves imply."""
    lines = ["maker,nozzle,diameter_mm,pressure_psi,flow_lph"]
    for maker in makers:
        for number, bore in enumerate(published_bores(maker)):
            flows = {psi: published_curve(maker, psi)(bore) * ideal_lph(bore, psi) for psi in (10, 15, 20)}
            lines += [f"{maker},N{number},{bore},{psi},{flow}" for psi, flow in flows.items()]
    return write("study.csv", *lines)


def test_a_study_gives_each_makers_curve_and_mean_at_each_pressure(irribench):
    found = irribench("analyze", "nozzles", published_study(), "--json", "--plot", "study.svg").json
    assert (len(found["nozzles"]), len(found["curves"]), found["warnings"]) == (78, 6, [])
    for curve in found["curves"]:
        where = {"maker": curve["maker"], "pressure_psi": round(curve["pressure_kpa"] / 6.894757)}
        (printed,), (means,) = published("cd_quadratic", **where), published("cd_mean_mode", **where)
        assert [curve[term] for term in "abc"] == pytest.approx(
            [printed[k] for k in ("a_per_mm2", "b_per_mm", "c")], rel=1e-5
        )
        assert curve["cd"] == pytest.approx(means["cd_mean"], abs=0.005)


def test_a_study_takes_several_readings_of_a_bore_on_each_row(irribench):
    rows = [f"A,4,3.98,4.00,4.05,{psi},{0.95 * ideal_lph(4.01, psi)}" for psi in (10, 20)]
    found = irribench(
        "analyze",
        "nozzles",
        write("a.csv", "nozzle,nominal_mm,d1_mm,d2_mm,d3_mm,pressure_psi,flow_lph", *rows),
        "--json",
    ).json
    (nozzle,) = found["nozzles"]
    assert (nozzle["reading_count"], len(found["points"])) == (3, 2)
    assert (nozzle["cd"], nozzle["from_nominal_pct"]) == pytest.approx((0.95, 0.25))


@pytest.mark.parametrize(("headers", "cells"), [("nozzle_mm", "4.01"), ("nozzle_mm,bore_mm", "4,4.01")])
def test_a_nozzles_size_is_its_bore_unless_that_was_measured(irribench, headers, cells):
    rows = [f"{cells},{psi},{0.95 * ideal_lph(4.01, psi)}" for psi in (10, 20)]
    found = irribench("analyze", "nozzles", write("a.csv", f"{headers},pressure_psi,flow_lph", *rows), "--json").json
    assert found["nozzles"][0]["cd"] == pytest.approx(0.95)


def test_a_maker_is_one_however_it_is_typed(irribench):
    file = write("a.csv", "maker,nozzle,bore_mm", "NELSON.,1,2", "Nelson,2,3", "Nelson,3,4")
    assert [one["maker"] for one in irribench("analyze", "bores", file, "--json").json["nozzles"]] == ["Nelson"] * 3


def test_flows_are_corrected_to_a_reference_temperature(irribench):
    rows = [f"A,4,{kpa},{30 * kpa**0.6},30" for kpa in (100, 200)]
    study = write("a.csv", "nozzle,diameter_mm,pressure_kpa,flow_lph,temperature_c", *rows)
    point = irribench("analyze", "nozzles", study, "--reference-temperature", "20C", "--json").json["points"][0]
    assert point["flow_lph"] == pytest.approx(point["measured_flow_lph"] / 1.04)


@pytest.mark.parametrize(
    "catalogue",
    [
        ("nominal_mm,pressure_kpa,flow_lph", "4.0,100,600", "4.0,400,1100"),
        ("Nominal (mm),Flow at 100 kPa (L/h),Flow at 400 kPa (L/h)", "4,600,1100"),
    ],
)
def test_flows_are_compared_with_the_catalogue_at_its_nearest_pressure(irribench, catalogue):
    rows = ("A,4,4,100,612", "A,4,4,121,660", "A,4,4,400,1210", "B,5,5,100,950")
    study = write("a.csv", "nozzle,nominal_mm,diameter_mm,pressure_kpa,flow_lph", *rows)
    found = irribench("analyze", "nozzles", study, "--catalogue", write("maker.csv", *catalogue), "--json").json
    assert [point["from_catalogue_pct"] for point in found["points"]] == pytest.approx([2, 0, 10, None])
    assert "does not list B" in found["warnings"][-1]


def test_bores_of_the_published_table(irribench):
    found = irribench("analyze", "bores", BORES, "--json").json["nozzles"]
    printed = published("nozzle_diameters")
    assert [one["diameter_mm"] for one in found] == pytest.approx([row["mean_mm"] for row in printed], abs=0.0005)
    assert [one["diameter_cv_pct"] for one in found] == pytest.approx([row["cv_pct"] for row in printed], abs=0.0005)


def test_only_the_bore_that_swells_is_said_to_deform(irribench):
    readings = {"rigid": (5, 5, 5, 5), "noisy": (5, 5.01, 4.99, 5), "soft": (5, 5.05, 5.11, 5.15)}
    rows = [f"{name},{30 * step},{bore}" for name, bores in readings.items() for step, bore in enumerate(bores)]
    file = write("a.csv", "nozzle,pressure_psi,diameter_mm", *rows)
    found = irribench("analyze", "bores", file, "--json", "--plot", "bores.svg").json
    assert [(one["diameter_mm"], one["deforms"]) for one in found["nozzles"]] == [(5, False), (5, False), (5, True)]
    assert "soft" in found["warnings"][0]


def test_the_published_jets_are_flagged_as_impossible(irribench):
    found = irribench("analyze", "jets", FOLDER / "jet_diameter.csv", "--cd", "0.94", "--json").json
    assert (found["cc"], found["cv"]) == (None, None)
    assert "impossible, for 3 of 3" in found["warnings"][0]


def test_cv_from_a_jet_and_its_flow(irribench):
    file = write("a.csv", "bore_mm,jet_mm,pressure_psi,flow_lph", f"10,8,20,{0.62 * ideal_lph(10, 20)}")
    found = irribench("analyze", "jets", file, "--json", "--plot", "jets.svg").json
    assert (found["cc"], found["cv"]) == pytest.approx((0.64, 0.62 / 0.64))


def test_air_content_from_net_or_gross_masses(irribench):
    found = irribench("analyze", "air-content", FOLDER / "pycnometer_air.csv", "--json").json
    assert found["air_pct"] == pytest.approx(0.0240, abs=0.0005)
    gross = write("a.csv", "dry_g,full_g,degassed_g", "30,79.99,80")
    assert irribench("analyze", "air-content", gross, "--json", "--plot", "air.svg").json["air_pct"] == pytest.approx(
        0.02
    )


def test_a_pivot_from_the_published_catalogue_and_curve(irribench):
    curve = ("--cd-a", "-0.0020883", "--cd-b", "0.0278723", "--cd-c", "0.8415777", "--cd", "0.92")
    options = ("--pressure", "10psi", "--catalogue", BORES, "--maker", "Nelson", "--chart", "chart.csv")
    found = irribench(*PIVOT, *options, *curve, "--json", "--plot", "pivot.svg").json
    assert (found["by_curve"]["flow_lph"], found["by_mean"]["flow_lph"]) == pytest.approx((243_190, 248_570), rel=0.025)
    for key in ("cuh_pct", "overlapped_cuh_pct"):
        assert (found["by_curve"][key], found["by_mean"][key]) == pytest.approx((98.56, 98.14), abs=1)
    with Path("chart.csv").open(encoding="utf-8-sig", newline="") as file:
        chart = list(csv.DictReader(file))
    assert (len(chart), chart[0]["Nozzle"]) == (196, "9")
    assert sum(float(row["Flow (L/h)"]) for row in chart) == pytest.approx(found["by_curve"]["flow_lph"], abs=10)


def test_a_pivot_from_a_study_warns_outside_what_was_measured(irribench):
    study = ("--study", published_study(), "--wetted-diameter", "10m", "--json")
    assert "Choose one" in irribench(*PIVOT, "--pressure", "15psi", *study).err
    within = irribench(*PIVOT, "--pressure", "15psi", "--maker", "nelson", *study).json
    assert within["curve"]["c"] == pytest.approx(0.8613968, rel=1e-5)
    assert not any("measured range" in warning for warning in within["warnings"])
    beyond = irribench(*PIVOT, "--pressure", "40psi", "--maker", "nelson", "--bores", "1mm:9mm:0.2mm", *study).json
    assert sum("outside its measured range" in warning for warning in beyond["warnings"]) == 2


def test_outlets_may_be_unevenly_spaced(irribench):
    outlets = write("outlets.csv", "radius_m", "25", "5", "15")
    options = ("--flow", "900L/h", "--pressure", "10psi", "--cd", "0.95", "--bores", "1mm:5mm:0.1mm", "--json")
    found = irribench("design", "pivot", "--radius", "30m", "--outlets", outlets, *options).json
    assert [one["required_flow_lph"] for one in found["by_curve"]["outlets"]] == pytest.approx([100, 300, 500])


def test_sprays_that_do_not_meet_show_as_stripes(irribench):
    options = (
        "--pressure",
        "10psi",
        "--cd",
        "0.95",
        "--bores",
        "0.4mm:10mm:0.05mm",
        "--wetted-diameter",
        "1m",
        "--json",
    )
    package = irribench(*PIVOT, *options).json["by_curve"]
    assert package["striped_cuh_pct"] < 50 < 99 < package["cuh_pct"]


def test_a_pivot_with_no_nozzle_large_enough_says_so_and_writes_no_chart(irribench):
    outcome = irribench(*PIVOT, "--pressure", "10psi", "--cd", "0.95", "--bores", "2mm:6mm:1mm", "--chart", "chart.csv")
    assert (outcome.status, Path("chart.csv").exists()) == (1, False)
    assert "no nozzle is large enough" in outcome.err
