import math

import numpy as np
import pytest

from tests.bench.tools.test_uniformity_tools import write
from tests.data.sprinklers.published import FOLDER, table

RADII = np.arange(0.0, 13)
# A cone of 8 mm/h that ends at 10 m.
RATES = np.clip(8 - 0.8 * RADII, 0, None)
CONE_LPH = math.pi * 100 * 8 / 3


def cone(header=("radius_m", "rate_mm_h"), radius=1, catch=1):
    return write([header, *zip(RADII * radius, RATES * catch, strict=True)])


@pytest.mark.parametrize(
    ("header", "radius", "catch", "options"),
    [
        (("radius_m", "rate_mm_h"), 1, 1, ()),
        (("Distance (ft)", "Rate (in/h)"), 1 / 0.3048, 1 / 25.4, ()),
        (("radius_m", "depth_mm"), 1, 0.5, ("--duration", "30min")),
        (("Raio (cm)", "Volume (mL)"), 100, 15.4, ("--duration", "2h", "--collector-area", "77cm2")),
    ],
)
def test_a_cone_gives_its_radius_and_flow(irribench, header, radius, catch, options):
    found = irribench("analyze", "radial", cone(header, radius, catch), *options, "--json").json
    assert (found["radius_m"], found["flow_lph"]) == pytest.approx((10 - 0.25 / 0.8, CONE_LPH))


def test_a_sector_carries_its_share_and_is_checked_against_the_measured_flow(irribench):
    found = irribench("analyze", "radial", cone(), "--sector", "180", "--flow", f"{CONE_LPH}L/h", "--json").json
    assert (found["flow_lph"], found["flow_difference_pct"]) == pytest.approx((CONE_LPH / 2, -50))
    assert "off the measured flow" in found["warnings"][0]


def test_a_low_flow_has_the_lower_threshold(irribench):
    found = irribench("analyze", "radial", cone(radius=0.2), "--json").json
    assert found["radius_m"] == pytest.approx(2 - 0.13 / 4)


def test_volumes_alone_give_no_flow_and_say_what_is_lacking(irribench):
    found = irribench("analyze", "radial", cone(("radius_m", "volume_ml")), "--json").json
    assert (found["radius_m"], found["flow_lph"]) == (10, None)
    assert "--collector-area, --duration" in found["warnings"][0]


def test_lines_side_by_side_are_one_test_and_pressures_are_several(irribench):
    wide = write([["radius_m", "Rate 1 (mm/h)", "Rate 2 (mm/h)"], *zip(RADII, RATES / 2, 1.5 * RATES, strict=True)])
    assert irribench("analyze", "radial", wide, "--json").json["flow_lph"] == pytest.approx(CONE_LPH)
    rows = [(kpa, radius, rate * kpa**0.5) for kpa in (100, 400) for radius, rate in zip(RADII, RATES, strict=True)]
    found = irribench("analyze", "radial", write([["pressure_kpa", "radius_m", "rate_mm_h"], *rows]), "--json").json
    assert [test["test"] for test in found["tests"]] == ["100 kPa", "400 kPa"]
    assert found["laws"]["flow"]["pressure_exponent"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    "rows",
    [
        [("Distance (m)", *RADII), ("Rate (mm/h)", *RATES)],
        *(
            [("Distance (m)", f"{one} (mm/h)", f"{other} (mm/h)"), *zip(RADII, RATES / 2, 1.5 * RATES, strict=True)]
            for one, other in (("North", "South"), ("Raio 1", "Raio 2"))
        ),
    ],
)
def test_a_radial_test_across_the_page_or_by_named_lines(irribench, rows):
    assert irribench("analyze", "radial", write(rows), "--json").json["flow_lph"] == pytest.approx(CONE_LPH)


def test_a_traveller_moves_a_named_shape(irribench):
    found = irribench(
        "design", "traveller", "--profile", "elliptic", "--sector", "360", "--lane-spacing", "100%", "--json"
    )
    assert found.json["cuc_pct"] == pytest.approx(61.51, abs=0.01)
    assert np.shape(found.json["map"]["cuc_pct"]) == (7, 14)


def test_a_traveller_moves_a_radial_file_and_gives_the_speed_for_a_depth(irribench):
    expected = table("recomputed_traveller_cuc").set_index(["profile", "sector_deg", "lane_spacing_pct"]).cuc_pct
    for lane in ("70%", "14m"):
        asked = ("--sector", "270", "--lane-spacing", lane, "--depth", "5mm", "--json")
        found = irribench("design", "traveller", "--profile", cone(), *asked).json
        assert found["cuc_pct"] == pytest.approx(expected["triangular", 270, 70], abs=0.1)
        assert found["speed_mh"] == pytest.approx(CONE_LPH / (5 * 14))


def test_a_traveller_moves_each_dimensionless_profile_of_a_file(irribench):
    asked = ("--profile", FOLDER / "recomputed_centroids.csv", "--sector", "270", "--lane-spacing", "80%", "--json")
    every = irribench("design", "traveller", *asked).json
    assert every["cuc_pct"] is None and [one["profile"] for one in every["profiles"]] == ["I", "II"]
    assert irribench("design", "traveller", *asked, "--pick", "II").json["cuc_pct"] == pytest.approx(92.4, abs=0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--profile", "cone"), "no file, run or shape"),
        (("--profile", "uniform", "--sector", "90"), "at least 180"),
        (("--profile", "uniform", "--lane-spacing", "60m"), "--radius"),
        (("--profile", "uniform", "--lane-spacing", "0.7"), "no unit"),
        (("--profile", "uniform", "--depth", "20mm"), "--flow and --radius"),
    ],
)
def test_a_traveller_that_cannot_be_simulated_is_refused(irribench, options, message):
    outcome = irribench("design", "traveller", *options)
    assert outcome.status in (1, 2) and message in outcome.err


def test_teixeiras_own_families_give_the_published_error(irribench):
    profiles = table("teixeira_profiles").merge(table("teixeira_tests")[["nozzle_mm", "pressure_kpa", "profile_group"]])
    two = profiles.query("nozzle_mm == 30 and pressure_kpa < 350")
    two.drop(columns="profile_group").to_csv("two.csv", index=False)
    assert irribench("analyze", "profiles", "two.csv", "--json").json["ek"] == 0
    profiles.rename(columns={"profile_group": "family"}).to_csv("all.csv", index=False)
    found = irribench("analyze", "profiles", "all.csv", "--json").json
    assert found["ek"] == pytest.approx(0.152, abs=0.001)
    assert [len(family["members"]) for family in found["families"]] == [7, 8]


def test_the_laws_of_a_gun_from_its_tests(irribench):
    found = irribench("analyze", "sprinkler-laws", FOLDER / "teixeira_tests.csv", "--json").json
    assert (found["orifice_flow"]["coefficient"], found["radius"]["coefficient"]) == pytest.approx(
        (3.8, 0.3144), rel=2e-4
    )


@pytest.mark.parametrize(
    "rows",
    [
        [(kpa, *can) for kpa, share in ((299, 1.1), (301, 0.9)) for can in zip(RADII, share * RATES, strict=True)],
        [(300 + radius % 3, radius, rate) for radius, rate in zip(RADII[::-1], RATES[::-1], strict=True)],
    ],
    ids=["two lines", "read inwards"],
)
def test_a_logged_pressure_that_wanders_is_one_test(irribench, rows):
    found = irribench("analyze", "radial", write([["pressure_kpa", "radius_m", "rate_mm_h"], *rows]), "--json").json
    assert (len(found["tests"]), found["flow_lph"]) == (1, pytest.approx(CONE_LPH))


def test_logged_pressures_of_a_series_are_sorted_into_its_steps(irribench):
    rows = [(kpa + (6 - radius) / 4, radius, RATES[int(radius)]) for kpa in (300, 320) for radius in RADII]
    found = irribench("analyze", "radial", write([["pressure_kpa", "radius_m", "rate_mm_h"], *rows]), "--json").json
    assert [test["test"] for test in found["tests"]] == ["300 kPa", "320 kPa"]


def test_rates_are_taken_before_depths(irribench):
    file = write([["radius_m", "rate_mm_h", "depth_mm"], *zip(RADII, RATES, RATES / 2, strict=True)])
    assert irribench("analyze", "radial", file, "--json").json["flow_lph"] == pytest.approx(CONE_LPH)


@pytest.mark.parametrize("design", ["traveller", "spacing"])
@pytest.mark.parametrize(("collectors", "is_wet"), [(9, True), (11, False)])
def test_a_design_warns_of_a_profile_that_ends_wet(irribench, design, collectors, is_wet):
    file = write([["radius_m", "rate_mm_h"], *zip(RADII[:collectors], RATES[:collectors], strict=True)])
    found = irribench("design", design, "--profile", file, "--json").json
    assert any("still wet" in warning for warning in found["warnings"]) == is_wet


def test_a_list_of_ratings_is_refused_for_its_lack_of_catches(irribench):
    refused = irribench("analyze", "radial", FOLDER / "teixeira_tests.csv")
    assert "has no column for the depth or volume or rate" in " ".join(refused.err.split())
