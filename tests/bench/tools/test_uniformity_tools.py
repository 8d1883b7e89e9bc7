from pathlib import Path

import numpy as np
import pytest

from tests.data.sprinklers.published import FOLDER, gomide_grid

EXAMPLES = Path(__file__).parents[3] / "examples"
KEYS = ("ceu_pct", "cuc_pct", "ncu_pct", "du_pct", "cv_pct")
# One lateral along y, with collectors 10 ft apart.
LATERAL = np.array([[1, 4, 9, 8, 5, 2], [2, 5, 8, 9, 4, 1], [1, 6, 9, 9, 4, 1]])


def write(rows, name="catches.csv"):
    Path(name).write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    return name


def listed(cells, header, step=1):
    return write(
        [header, *((step * (col + 1), step * (row + 1), value) for (row, col), value in np.ndenumerate(cells))]
    )


def cuc_pct(values):
    return 100 * (1 - np.abs(values - np.mean(values)).mean() / np.mean(values))


@pytest.mark.parametrize("form", ["published", "matrix", "feet", "no units", "numbered cans"])
def test_gomides_grid_needs_no_option_in_any_form(irribench, form):
    depths = gomide_grid("18x18")
    file = {
        "published": lambda: FOLDER / "gomide_grid_test19_18x18.csv",
        "matrix": lambda: write(depths),
        "feet": lambda: listed(depths * 7.7, ["X (ft)", "Y (ft)", "Catch (mL)"], 6.56),
        "numbered cans": lambda: write([["Can", "Depth (mm)"], *enumerate(depths.ravel(), 1)]),
        "no units": lambda: listed(depths, ["x", "y", "depth"]),
    }[form]()
    found = irribench("analyze", "grid", file, "--json").json
    assert [found[key] for key in KEYS] == pytest.approx([81.17, 84.15, 61.17, 76.58, 18.83], abs=0.02)


def test_the_conventions_are_stated(irribench):
    shown = irribench("analyze", "grid", FOLDER / "gomide_grid_test19_18x18.csv", "--low-quarter", "round").out
    assert "round(n/4)" in shown and "20 of 81" in shown and "already overlapped" in shown


def test_a_blank_is_left_out_even_in_the_first_row(irribench):
    file = write([["row", "col", "volume_ml"], [1, 1, ""], [1, 2, 10], [2, 1, 20], [2, 2, 30]])
    found = irribench("analyze", "grid", file, "--json").json
    assert (found["count"], found["missing"], found["cuc_pct"]) == (3, 1, pytest.approx(200 / 3))


def test_the_first_length_of_a_spacing_is_across_the_columns(irribench):
    cells = np.random.default_rng(5).integers(1, 50, (12, 18))
    found = irribench(
        "analyze", "grid", write(cells), "--collector-spacing", "2m", "--spacing", "18mx12m", "--json"
    ).json
    assert found["cuc_pct"] == pytest.approx(cuc_pct(cells.reshape(2, 6, 2, 9).sum(axis=(0, 2))))


@pytest.mark.parametrize("cells", [LATERAL, LATERAL.T])
@pytest.mark.parametrize("layout", [(), ("--layout", "lateral")])
def test_a_single_lateral_is_folded_across_itself(irribench, cells, layout):
    file = listed(cells, ["x_ft", "y_ft", "rate_in_per_h"], 10)
    found = irribench("analyze", "grid", file, "--spacing", "40ft", *layout, "--json").json
    assert found["cuc_pct"] == pytest.approx(cuc_pct(np.hstack([LATERAL[:, :2] + LATERAL[:, 4:], LATERAL[:, 2:4]])))


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[0, 0], [0, 0]], (), "No water"),
        ([["row", "col", "depth_mm"], [1, 1, 4]], (), "only one collector"),
        ([[1, 2], [3, -4]], (), "B2: a catch cannot be negative"),
        ([[1, 2], [3, 4]], ("--spacing", "12m"), "--collector-spacing"),
        ([[1, 2], [3, 4]], ("--spacing", "12"), "no unit"),
        ([[1, 2], [3, 4]], ("--spacing", "12mx18m", "--layout", "square"), "no square"),
        ([[1, 2], [3, 4]], ("--spacing", "1m", "--collector-spacing", "2m"), "less than the 2 m"),
    ],
)
def test_a_grid_that_cannot_be_analysed_gets_a_clear_message(irribench, rows, options, message):
    outcome = irribench("analyze", "grid", write(rows), *options)
    assert outcome.status in (1, 2) and message in outcome.err and not outcome.out


def test_the_widest_spacing_gives_the_same_cuc_when_analysed(irribench):
    grid = (EXAMPLES / "sprinkler_grid.csv", "--collector-spacing", "2m", "--layout", "triangular", "--json")
    designed = irribench("design", "spacing", *grid, "--target-cuc", "85%", "--spacings", "6m:30m:3m").json
    widest = designed["widest"][0]
    analysed = irribench("analyze", "grid", *grid, "--spacing", "{laterals_m}mx{sprinklers_m}m".format(**widest)).json
    assert 85 <= analysed["cuc_pct"] == widest["cuc_pct"]
    assert all(one["cuc_pct"] < 85 for one in designed["spacings"] if one["area_m2"] > widest["area_m2"])
    assert any("estimated from their neighbours" in warning for warning in designed["warnings"])


def test_a_target_that_no_spacing_meets_is_said_so(irribench):
    outcome = irribench("design", "spacing", "--profile", "uniform", "--radius", "10m", "--spacings", "25m")
    assert outcome.status == 0 and "No spacing that was tried" in outcome.out


def test_lines_across_a_strip_are_averaged_and_folded(irribench):
    offsets = [-25, -15, -5, 5, 15, 25]
    rows = zip(offsets, [1, 6, 9, 10, 8, 3], [3, 6, 11, 10, 8, 5], strict=True)
    file = write([["Offset (ft)", "Depth 1 (in)", "Depth 2 (in)"], *rows])
    found = irribench("analyze", "transect", file, "--lane-spacing", "35ft", "--json").json
    assert found["cuc_pct"] == pytest.approx(cuc_pct([12, 10, 10, 12]))
    assert len(found["lines"]) == 2


def test_pivot_lines_are_evaluated_apart_and_exclusions_are_reported(irribench):
    uneven = [["A", 5, 99], ["A", 10, 10], ["A", 20, 20], ["A", 30, 30]]
    file = write([["line", "radius_m", "volume_ml"], *uneven, *(["B", radius, 7] for radius in (10, 20, 30))])
    found = irribench("analyze", "pivot", file, "--inner", "8m", "--json").json
    assert found["cuh_pct"] == pytest.approx((100 * (1 - 40 / 140) + 100) / 2)
    assert found["excluded"] == [{"line": "A", "radius_m": 5, "catch": 99}]


def test_a_doubled_pivot_collector_is_no_second_line(irribench):
    file = write([["radius_m", "depth_mm"], [10, 10], [20, 20], [30, 30], [30, 30]])
    found = irribench("analyze", "pivot", file, "--json").json
    assert (len(found["lines"]), found["mean"]) == (1, pytest.approx(2300 / 90))


def test_a_pivot_weighted_by_area_allows_for_uneven_collectors(irribench):
    radii = [*np.arange(5, 100, 10), *np.arange(101, 200, 2)]
    file = write([["radius_m", "depth_mm"], *((radius, 10 if radius < 100 else 20) for radius in radii)])
    assert "not evenly spaced" in irribench("analyze", "pivot", file, "--json").json["warnings"][0]
    assert irribench("analyze", "pivot", file, "--weights", "area", "--json").json["mean"] == pytest.approx(
        17.5, abs=0.1
    )


def test_a_regression_finds_the_highest_wind_that_keeps_a_target(irribench):
    cases = [(el, wind) for el in (12, 18, 24) for wind in (0, 1, 2, 4)]
    rows = [[100 - 0.01 * el**2 - 0.25 * el * wind, el, wind] for el, wind in cases]
    file = write([["cuc", "el", "wind"], *rows, ["", 30, 1]])
    terms = ("--response", "cuc", "--terms", "el,wind,el^2,el*wind")
    found = irribench("analyze", "regression", file, *terms, "--at", "el=20", "--target", "80", "--json").json
    expected = {"intercept": 100, "el": 0, "wind": 0, "el^2": -0.01, "el*wind": -0.25}
    assert found["coefficients"] == pytest.approx(expected, abs=1e-9)
    assert (found["r2"], found["limit"]["highest"]) == pytest.approx((1, 3.2))
    assert "1 row(s) with a blank" in found["warnings"][0]


def test_gomides_model_warns_outside_its_range_only(irribench):
    inside = irribench("design", "gomide", "--spacing", "18mx18m", "--wind", "2m/s", "--json").json
    assert (inside["cuc_pct"], inside["warnings"]) == (pytest.approx(87.269, abs=5e-4), [])
    outside = irribench("design", "gomide", "--spacing", "12mx18m", "--wind", "5m/s", "--json").json
    assert len(outside["warnings"]) == 2


# Outwards from the travel line, at 1, 3, 5 and 7 m. A lane of 12 m folds each outermost catch onto the far side.
LEFT, RIGHT = (10, 9, 6, 2), (11, 8, 5, 1)
OUTWARDS = list(zip((1, 3, 5, 7), LEFT, RIGHT, strict=True))


@pytest.mark.parametrize(
    "rows",
    [
        [("Distance (m)", "Left (mm)", "Right (mm)"), *OUTWARDS],
        [("Distância (m)", "Esquerda (mL)", "Direita (mL)"), *OUTWARDS],
        [
            ("side", "offset_m", "depth_mm"),
            *(("Left", offset, left) for offset, left, _ in OUTWARDS),
            *(("Right", offset, right) for offset, _, right in OUTWARDS),
        ],
    ],
)
def test_a_transect_may_be_measured_outwards_on_each_side(irribench, rows):
    found = irribench("analyze", "transect", write(rows), "--lane-spacing", "12m", "--json").json
    assert found["folded"]["catches"] == [6 + 1, 9, 10, 11, 8, 5 + 2]
    assert found["warnings"] == []


def test_one_side_of_a_strip_does_not_pass_for_the_whole(irribench):
    file = write([("offset_m", "depth_mm"), *(row[:2] for row in OUTWARDS)])
    outcome = irribench("analyze", "transect", file, "--lane-spacing", "12m")
    assert outcome.status == 1
    assert "only one side" in outcome.err


def test_one_sprinklers_pattern_without_a_spacing_gets_a_warning(irribench):
    alone = irribench("analyze", "grid", EXAMPLES / "sprinkler_grid.csv", "--json").json
    assert any("give --spacing" in warning for warning in alone["warnings"])
    assert not irribench("analyze", "grid", FOLDER / "gomide_grid_test19_18x18.csv", "--json").json["warnings"]


def test_a_single_headed_column_has_a_uniformity(irribench):
    found = irribench("analyze", "grid", write([["depth_mm"], [3], [4], [5], [6]]), "--json").json
    assert found["cuc_pct"] == pytest.approx(100 * (1 - 1 / 4.5))


def test_numbered_cans_have_a_uniformity_but_cannot_be_overlapped(irribench):
    file = write([["No.", "Volume (mL)"], *enumerate((3, 4, 5, 6), 1)])
    assert irribench("analyze", "grid", file, "--json").json["cuc_pct"] == pytest.approx(100 * (1 - 1 / 4.5))
    assert (
        "where each collector stood"
        in irribench("analyze", "grid", file, "--spacing", "4m", "--collector-spacing", "2m").err
    )


def test_rows_may_go_by_letter_and_be_written_once(irribench):
    file = write([["Row", "Col", "Volume (mL)"], ["A", 1, 3], ["", 2, 4], ["B", 1, 5], ["", 2, 6]])
    found, matrix = (
        irribench("analyze", "grid", one, "--json").json for one in (file, write([[3, 4], [5, 6]], "m.csv"))
    )
    assert found["measured"] == matrix["measured"] and found["count"] == 4


def test_a_mean_drawn_beside_the_catches_is_not_taken_for_them(irribench):
    file = write([["Raio (m)", "Volume (mL)", "Lâmina média (mm)"], [10, 10, 2.3], [20, 20, 2.3], [30, 30, 2.3]])
    assert irribench("analyze", "pivot", file, "--json").json["cuh_pct"] == pytest.approx(100 * (1 - 40 / 140))
