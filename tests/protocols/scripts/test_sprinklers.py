import json
from dataclasses import replace

import pytest

from analysis.errors import InputError
from bench.results import results_of, sections_of
from bench.tools.running import run_tool
from drivers.sim.specimens import Surroundings
from protocols.layouts import budget
from tests.data.sprinklers.published import gomide_grid
from tests.twin import SMALL_BENCH, simulate

# Wide collectors catch enough in a minute or two, which keeps the twin's work short.
RADIAL = {"duration": "1 min", "opening": "600 mm", "timings": "1"}
GRID = {"duration": "1 min", "opening": "600 mm", "rows": "16", "columns": "16", "timings": "1"}
TRAVELLER = {"speed": "1500 m/h", "opening": "900 mm", "diameter": "12 mm"}
GUST = '[sim]\ngusts = [{at = "100 s", lasts = "15 s", speed = "6 m/s"}]'


def deviations(run):
    return [str(event.text) for event in run.record.deviations if not event.code.startswith("calibrat")]


def without(record, *, points):
    return replace(record, status="running", points=record.points[:points])


@pytest.fixture(scope="module")
def radial(tmp_path_factory):
    settings = RADIAL | {"pressures": "200kPa,300kPa", "sector": "180", "lines": "3"}
    return simulate(tmp_path_factory.mktemp("radial"), "sprinkler-radial", settings, base=SMALL_BENCH)


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    settings = GRID | {
        "pressure_by": "pitot",
        "flow_by": "vessel",
        "spreaders": "3mm",
        "fillings": "2",
        "controls": "2",
    }
    hidden = "[sim.specimen]\nevaporation_mmh = 0.5"
    return simulate(tmp_path_factory.mktemp("grid"), "sprinkler-grid", settings, config=hidden, base=SMALL_BENCH)


@pytest.fixture(scope="module")
def traveller(tmp_path_factory):
    hidden = "[sim.specimen]\nspeed_gain_pct = 10"
    return simulate(tmp_path_factory.mktemp("traveller"), "traveller", TRAVELLER, config=hidden, base=SMALL_BENCH)


def test_the_radial_test_recovers_the_hidden_radius_and_flow(radial):
    sprinkler = radial.twin.specimens["Sprinkler"]
    for test, pressure_kpa in zip(radial.results["tests"], (200, 300), strict=True):
        assert abs(test["radius_m"] - sprinkler.radius_m(pressure_kpa)) < test["radius_m_uncertainty"] < 0.5
        assert test["flow_lph"] == pytest.approx(sprinkler.flow_lph(pressure_kpa, Surroundings()), rel=0.02)
        assert test["rotation"]["rpm"] == pytest.approx(sprinkler.rpm, rel=0.01)
        assert 0 < test["cuc_pct_uncertainty"] < 3
    assert radial.results["laws"]["flow"]["pressure_exponent"] == pytest.approx(0.5, abs=0.02)


def test_a_stored_run_leads_to_a_lane_and_to_a_spacing(radial, grid):
    asked = {"profile": radial.record.run, "pick": "2", "depth": "10 mm"}
    lane = run_tool("design", "traveller", asked, config=lambda: radial.config).results
    assert lane["speed_mh"] * 10 * lane["lane_spacing_m"] == pytest.approx(radial.results["measured_flow_lph"])
    asked = {"run": grid.record.run, "spacings": "12 m"}
    assert (
        run_tool("design", "spacing", asked, config=lambda: grid.config).results["cuc_pct"] == grid.results["cuc_pct"]
    )


def test_collectors_of_two_sizes_are_weighed(tmp_path):
    settings = {"preset": "micro", "specimens": "1", "lines": "2", "duration": "1 min", "read_by": "mass"}
    run = simulate(tmp_path, "sprinkler-radial", settings | {"opening": ",".join(["300mm"] * 10 + ["400mm"] * 20)})
    true_lph = run.twin.specimens["Sprinkler"].flow_lph(150, Surroundings())
    assert (run.results["flow_lph"], run.results["threshold_mmh"]) == (pytest.approx(true_lph, rel=0.03), 0.13)


def test_too_few_passes_and_an_unmeasured_wind_are_deviations(radial):
    assert any("30 are required" in text for text in deviations(radial))
    assert "The wind was not measured." in deviations(radial)


def test_a_gust_is_caught_and_reported(tmp_path):
    run = simulate(tmp_path, "sprinkler-radial", RADIAL | {"timings": "0"}, config=GUST)
    (gust,) = deviations(run)
    assert "Wind" in gust and "0.9" in gust
    assert run.results["conditions"]["highest_wind_mps"] > 4


def test_a_gust_pauses_the_collection_where_the_lab_says_so(tmp_path):
    config = GUST + '\n[limits.iso-15886-3]\non_breach = "pause"'
    run = simulate(tmp_path, "sprinkler-radial", RADIAL | {"timings": "0"}, config=config)
    assert any(point.gaps for point in run.record.points)
    assert run.results["duration_s"] == pytest.approx(60, abs=3)
    assert run.results["conditions"]["wind_mps"] < 0.9


def test_the_grid_test_measures_by_pitot_tube_vessel_and_controls(grid):
    sprinkler, results = grid.twin.specimens["Sprinkler"], grid.results
    assert results["pitot_kpa"] == pytest.approx(300, abs=3)
    assert results["conditions"]["pressure_kpa"] > 305
    true_lph = sprinkler.flow_lph(results["conditions"]["pressure_kpa"], Surroundings())
    assert [one["flow_lph"] for one in results["nozzles"]] == pytest.approx(
        [true_lph * 25 / 34, true_lph * 9 / 34], rel=0.01
    )
    assert results["evaporation_mm"] == pytest.approx(sprinkler.evaporated_mm(), rel=0.03)
    assert results["caught_pct"] == pytest.approx(100, abs=3)
    assert results["rotation"]["sector_mean_rpm"] == pytest.approx(sprinkler.rpm, rel=0.02)
    assert 0 < results["cuc_pct_uncertainty"] < 1


def test_the_traveller_gives_the_hidden_speeds_and_the_depth_that_they_imply(traveller):
    machine, results = traveller.twin.specimens["Traveller"], traveller.results
    speeds_mh = [machine.speed_mh(middle_m) for middle_m in (5, 15, 25, 35, 45)]
    assert [one["speed_mh"] for one in results["stretches"]] == pytest.approx(speeds_mh, rel=0.015)
    assert results["lengthwise_pct"] == pytest.approx(100 * 0.08 / 1.05, abs=1.5)
    assert results["mean"] == pytest.approx(machine.flow_lph(300, Surroundings()) / (1500 * 28), rel=0.03)
    assert any("travel speed of 1500 m/h is outside" in text for text in deviations(traveller))


@pytest.mark.parametrize("name", ["radial", "grid", "traveller"])
def test_results_follow_the_run_and_wait_for_the_last_collector(name, request):
    record = request.getfixturevalue(name).record
    collectors = [index for index, point in enumerate(record.points) if "area_cm2" in point.labels]
    first_test = [index for index in collectors if record.points[index].key[:3] == record.points[collectors[0]].key[:3]]
    for count in (0, collectors[0], collectors[0] + 1, first_test[-1], len(record.points)):
        results = results_of(without(record, points=count))
        assert (results["cuc_pct"] is None) == (count < len(record.points))
        assert sections_of(record, json.loads(json.dumps(results, allow_nan=False)))


def test_unread_collectors_are_blank_on_the_live_map(grid):
    first = next(index for index, point in enumerate(grid.record.points) if "area_cm2" in point.labels)
    cells = results_of(without(grid.record, points=first + 20))["measured"]["cells"]
    assert sum(cell is not None for row in cells for cell in row) == 20


def test_a_spilt_collector_is_not_a_dry_one(grid):
    points = [replace(one, excluded="spilt") if one.key[-1] == "R8C5" else one for one in grid.record.points]
    results = results_of(replace(grid.record, points=points))
    assert results["mean"] == pytest.approx(grid.results["mean"], rel=0.002)
    assert "1 collector(s) have no reading" in results["warnings"][0]


def test_a_skipped_test_prevents_a_pass(radial):
    record = replace(radial.record, parameters={**radial.record.parameters, "required_cuc": 10})
    skipped = [
        replace(one, values={}, excluded="out of reach") if one.key[:2] == ("Sprinkler", 200) else one
        for one in record.points
    ]
    assert (results_of(record)["conforms"], results_of(replace(record, points=skipped))["conforms"]) == (True, None)


def test_a_reversed_meter_does_not_make_a_sprinkler_one_of_low_flow(radial):
    points = [
        replace(one, values={**one.values, "flow": replace(one.values["flow"], value=-one.value("flow"))})
        if one.value("flow")
        else one
        for one in radial.record.points
    ]
    results = results_of(
        replace(radial.record, points=points, parameters={**radial.record.parameters, "required_cuc": 10})
    )
    assert (results["threshold_mmh"], results["measured_flow_lph"], results["conforms"]) == (0.25, None, None)
    assert "flow counts as not measured" in results["warnings"][0]


def imported(folder, protocol, text, **settings):
    folder.mkdir(exist_ok=True)
    (folder / "catches.csv").write_text("\n".join(text), encoding="utf-8")
    return simulate(folder, protocol, {"catches": str(folder / "catches.csv")} | settings, base=SMALL_BENCH)


def test_gomides_catches_are_imported_and_judged(tmp_path):
    volumes = gomide_grid("12x12") * 7.7
    lines = ["row,col,volume_ml", *(f"{row + 1},{col + 1},{volumes[row, col]}" for row in range(6) for col in range(6))]
    layout = {"rows": "6", "columns": "6", "opening": "99 mm", "spacing": "none"}
    run = imported(tmp_path, "sprinkler-grid", lines, required_cuc="95%", **layout)
    assert (run.results["cuc_pct"], run.results["mean"]) == pytest.approx((91.47, 30.89), abs=0.02)
    assert run.results["conforms"] is False
    assert any("imported" in text for text in deviations(run))


def test_a_layout_that_breaks_the_standard_is_recorded(tmp_path):
    lines = ["radius_m,volume_ml", "3,0", "6,0", "9,0"]
    run = imported(tmp_path, "sprinkler-radial", lines, distances="3m:9m:3m", lines="1", opening="60mm")
    assert [text[:22] for text in deviations(run)[:3]] == [
        "Collectors stand 3 m a",
        "The collectors end at ",
        "A collector's opening ",
    ]
    assert run.results["radius_m"] is None and "No water" in run.results["warnings"][0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["volume_ml", "1", "2"], "2 catches for 576"),
        (["collector,volume_ml", "R1C1,1", "R1C1,2"], "twice"),
        (["row,col,volume_ml", "1,1,5", "30,1,2"], "no collector of this layout"),
        (["row,col,volume_ml", "1,1,5", "2,1,-2"], "cannot be negative"),
    ],
)
def test_catches_that_do_not_fit_the_layout_are_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, "sprinkler-grid", lines)


def test_a_strong_wind_voids_a_travellers_test(tmp_path):
    lines = ["volume_ml", *["20"] * 44]
    run = imported(tmp_path, "traveller", lines, stated_wind="6m/s", required_cuc="10%")
    assert run.results["void"] and run.results["conforms"] is None


def test_the_leading_figures_of_several_tests_are_said_to_be_of_one(radial, grid):
    assert any("2 tests" in warning and radial.results["test"] in warning for warning in radial.results["warnings"])
    assert not any("leading figures" in warning for warning in grid.results["warnings"])


def test_sections_that_show_one_test_of_several_name_it(radial, grid):
    titles = [str(section.title) for section in sections_of(radial.record, radial.results)]
    for start in ("Distribution uniformity", "Uniformity by spacing", budget.TITLE.en):
        assert f"{start}: {radial.results['test']}" in titles
    assert budget.TITLE.en in [str(section.title) for section in sections_of(grid.record, grid.results)]
