import pytest

from tests.published_hydraulics import published

LINE = ("design", "lateral", "--k", "18.54", "--x", "0.54", "--diameter", "15.94mm", "--spacing", "3m")
FROM_END = (*LINE, "--end-pressure", "15mca", "--emitters", "13")


def printed_factor(variant):
    (row,) = published(
        "lateral_f", emitter="dantas_ma120", diameter_mm=15.94, spacing_m=3, variant=variant, emitters_count=13
    )
    return row["reduction_factor"]


def test_the_default_pipe_is_smooth_and_has_no_insertion_loss(irribench):
    found = irribench(*FROM_END, "--json").json
    assert found["f"] == pytest.approx(printed_factor("F2"), abs=0.005)
    assert (found["insertion_loss_m"], found["warnings"]) == (0, [])
    assert found["points"][-1]["flow_lph"] == pytest.approx(18.54 * 15**0.54)
    assert found["points"][0]["pipe_flow_lph"] == pytest.approx(found["flow_lph"])


def test_the_published_factors_and_limits(irribench):
    insertion = ("--insertion-coefficient", "0.98046", "--insertion-exponent", "-0.10049")
    found = irribench(*FROM_END, *insertion, "--json").json
    assert (found["f1"], found["f2"]) == pytest.approx((printed_factor("F1"), printed_factor("F2")), abs=0.0006)
    limits = [(one["max_emitters_10pct"], one["max_emitters_20pct"]) for one in found["published"].values()]
    assert limits == [(13, 17), (14, 18)]


def test_the_inlet_pressure_of_one_solution_gives_back_its_end_pressure(irribench):
    uphill = irribench(*FROM_END, "--slope", "2%", "--json").json
    assert uphill["inlet_pressure_kpa"] / 9.80665 == pytest.approx(15 + uphill["head_loss_m"] + 0.02 * 39)
    inlet = f"{uphill['inlet_pressure_kpa']}kPa"
    back = irribench(*LINE, "--inlet-pressure", inlet, "--emitters", "13", "--slope", "2%", "--json").json
    assert back["end_pressure_kpa"] == pytest.approx(15 * 9.80665)


def test_emission_uniformity_is_keller_and_karmelis(irribench):
    found = irribench(*FROM_END, "--cvf", "8%", "--emitters-per-plant", "4", "--json").json
    lowest_over_mean = 18.54 * 15**0.54 / (found["flow_lph"] / 13)
    assert found["eu_pct"] == pytest.approx(100 * (1 - 1.27 * 0.08 / 2) * lowest_over_mean)


def test_with_no_count_the_line_is_the_longest_within_ten_per_cent(irribench, tmp_path):
    outcome = irribench(*LINE, "--end-pressure", "15mca", "--plot", "line.svg")
    assert "14 of 14 emitters" in outcome.out
    assert (tmp_path / "line.svg").exists()


def test_a_line_that_is_too_long_warns(irribench):
    assert (
        "flows vary by" in irribench(*LINE, "--end-pressure", "15mca", "--emitters", "20", "--json").json["warnings"][0]
    )


def test_regulated_emitters_have_no_limit_by_flow_variation_and_say_so(irribench):
    found = irribench(*FROM_END, "--x", "0", "--json").json
    assert (found["max_emitters_10pct"], found["flow_lph"]) == (None, pytest.approx(13 * 18.54))
    assert "working range" in found["warnings"][0]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (("--inlet-pressure", "5mca", "--emitters", "30", "--slope", "10%"), "pressure falls to zero"),
        (("--end-pressure", "15mca", "--emitters", "5000"), "impossible"),
        (("--emitters", "13"), "either the end pressure or the inlet pressure"),
        (("--end-pressure", "15mca", "--roughness", "0.1mm", "--hazen-williams", "140"), "one friction law"),
        (("--end-pressure", "15mca", "--emitter-run", "R1"), "either as both k and x"),
    ],
)
def test_an_impossible_or_unclear_design_says_so(irribench, options, reason):
    outcome = irribench(*LINE, *options, "--json")
    assert (outcome.status in (1, 2), outcome.out) == (True, "")
    assert reason in outcome.err
