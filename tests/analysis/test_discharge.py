import csv
from pathlib import Path
from random import Random
from statistics import fmean, stdev

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis import InputError
from analysis.discharge import Observation, analyse_discharge, repeatability
from analysis.grouping import size_names
from analysis.orifice import discharge_coefficient
from analysis.variation import cvf_class, design_uniformity_pct, emission_uniformity_class
from protocols.layouts.discharge import discharge_sections
from protocols.metrology.discharge import Options, discharge_results
from tests.discharge_records import orifice_lph

DATA = Path(__file__).parents[1] / "data" / "metrology"


def results_of(observations, **options):
    return discharge_results(observations, analyse_discharge(observations), Options(**options))


def test_the_published_microsprinkler_is_reproduced():
    with (DATA / "micro_flow_pressure.csv").open(encoding="utf-8") as file:
        rows = [[float(row[key]) for key in ("pressure_mca", "flow_lph", "cv_pct")] for row in csv.DictReader(file)]
    found = results_of([Observation(h * 9.80665, q, cv_pct=cv) for h, q, cv in rows], pressure_unit="mca")
    assert [found["k"], found["x"], found["cvf_pct"]] == approx([18.54, 0.54, 2.70], abs=0.006)
    assert found["r2"] == approx(0.99978, abs=1e-5)
    assert found["cvf_class"] == "excellent"


def test_k_and_its_interval_are_in_the_units_asked_for():
    from numpy import exp, log
    from scipy import stats

    bars, cubic_metres = [1, 1.5, 2, 3, 4], [0.61, 0.74, 0.87, 1.04, 1.23]
    observations = [Observation(100 * p, 1000 * q) for p, q in zip(bars, cubic_metres, strict=True)]
    found = results_of(observations, pressure_unit="bar", flow_unit="m³/h")
    line = stats.linregress(log(bars), log(cubic_metres))
    reach = stats.t.ppf(0.975, 3) * line.intercept_stderr
    assert found["k_interval"] == approx(exp([line.intercept - reach, line.intercept + reach]))
    assert found["k_lph_mca"] == approx(1000 * exp(line.intercept) * 0.0980665**line.slope)


def test_cd_agrees_with_torricelli():
    # A head of 10 m of water at 1000 kg/m³ gives 14.0047 m/s, which through 5 mm is 989.94 L/h.
    assert discharge_coefficient(0.9 * 989.94, 98.0665, 5, 1000) == approx(0.9, rel=1e-5)


def test_cd_follows_the_water_s_temperature():
    warm = Observation(100, orifice_lph(0.95, 4, 100, 992.216), diameter_mm=4, temperature_c=40)
    assert warm.cd == approx(0.95, rel=1e-5)


def test_repetitions_are_averaged_before_cvf():
    flows = {"A": (3.0, 5.0), "B": (4.0, 4.4), "C": (3.8, 3.8, 3.8)}
    found = results_of([Observation(100, q, name, n) for name in flows for n, q in enumerate(flows[name])])
    assert found["cvf_pct"] == approx(100 * 0.2 / 4)
    assert found["eu_pct"] == approx(95)
    assert found["k"] is None


def test_repetitions_of_one_specimen_give_no_cvf():
    found = results_of([Observation(p, q * p**0.5) for p in (50, 100, 150) for q in (0.99, 1.01)])
    assert (found["cvf_pct"], found["k"], found["x"]) == (None, approx(1), approx(0.5))


@pytest.mark.parametrize("wander", [0.002, 0.01, 0.02])
@pytest.mark.parametrize("steps", [(50, 100, 150, 200), (165, 179, 193, 207)])
def test_measured_pressures_are_grouped_and_their_scatter_is_not_taken_for_cvf(wander, steps):
    random = Random(3)
    factors = [random.gauss(1, 0.03) for _ in range(20)]
    observations = [
        Observation(pressure, factor * pressure**0.5, f"E{number}")
        for step in steps
        for number, factor in enumerate(factors)
        for pressure in [step * (1 + random.uniform(-wander, wander))]
    ]
    found = results_of(observations)
    assert [step["specimen_count"] for step in found["sizes"][0]["steps"]] == [20] * 4
    assert found["cvf_pct"] == approx(100 * stdev(factors) / fmean(factors), abs=0.005)


def test_close_steps_stay_apart_when_every_specimen_visits_both():
    observations = [Observation(p, k * p**0.5, str(k)) for p in (300, 310, 320) for k in (1.0, 1.1)]
    assert len(analyse_discharge(observations)[0].steps) == 3


def test_one_wandering_pressure_gives_no_curve():
    assert results_of([Observation(p, q) for p, q in ((99.5, 4.1), (100, 4.0), (100.6, 3.9))])["k"] is None


def test_a_clogged_emitter_counts_as_zero():
    found = results_of([Observation(p, q, name) for p in (50, 100) for name, q in (("A", 4), ("B", 4), ("C", 0))])
    assert found["cvf_pct"] == approx(100 * stdev([4, 4, 0]) / (8 / 3))
    assert (found["eu_pct"], found["specimens"][2]["k"]) == (0, None)
    assert "Zero flow (C)" in found["warnings"][0]


def test_each_size_has_its_own_curve_and_cvf():
    bores = {"A": 2.99, "B": 3.0, "C": 3.01, "D": 5.0}
    found = results_of(
        [Observation(p, orifice_lph(0.95, d, p), n, diameter_mm=d) for n, d in bores.items() for p in (70, 140)]
    )
    small, large = found["sizes"]
    assert (found["k"], found["cd"]) == (None, approx(0.95, rel=1e-5))
    assert (small["size"], small["cvf_pct"], large["cvf_pct"]) == ("3 mm", approx(2 / 3, abs=0.001), None)
    assert "taken to be of one size" in found["warnings"][0]
    assert large["k"] == approx(orifice_lph(0.95, 5, 1))


def test_catalogue_steps_are_told_from_the_scatter_of_one_size():
    # Bores of Silva (2011): sizes 1/128 in apart, each measured on three nozzles.
    sizes = [(1.581, 1.611, 1.604), (1.831, 1.834, 1.837), (2.002, 2.011, 2.006), (2.224, 2.233, 2.229)]
    names = size_names(bore for size in sizes for bore in size)
    assert [{names[bore] for bore in size} for size in sizes] == [
        {"1.599 mm"},
        {"1.834 mm"},
        {"2.006 mm"},
        {"2.229 mm"},
    ]


def test_hysteresis_is_rising_less_falling():
    observations = [
        Observation(p, q, "A", 1, way) for p in (100, 200) for way, q in (("rising", 4.1), ("falling", 3.9))
    ]
    found = results_of(observations)
    assert (found["hysteresis_pct"], found["x"]) == (approx(5), approx(0, abs=1e-12))
    assert repeatability(analyse_discharge(observations)) is None


@pytest.mark.parametrize(("nominal_kpa", "deviation_pct"), [(100, 25.0), (144, 50.0), (400, None)])
def test_the_nominal_flow_is_compared_only_within_the_pressures_measured(nominal_kpa, deviation_pct):
    observations = [Observation(p, 0.5 * p**0.5) for p in (50, 101, 200)]
    found = results_of(observations, nominal_flow_lph=4, nominal_pressure_kpa=nominal_kpa)
    assert found["nominal"]["deviation_pct"] == approx(deviation_pct)


@pytest.mark.parametrize(("cd", "words"), [(1.04, "physically impossible"), (0.2, "blockage")])
def test_an_unlikely_cd_warns(cd, words):
    assert words in results_of([Observation(100, orifice_lph(cd, 4, 100), diameter_mm=4)])["warnings"][0]


@pytest.mark.parametrize("fields", [(0, 1), (100, -1), (float("nan"), 1), (100, 1, "A", 1, "", None, -4)])
def test_impossible_observations_are_refused(fields):
    with pytest.raises(InputError):
        Observation(*fields)


def test_classes_at_their_boundaries():
    assert [cvf_class(cv) for cv in (4, 4.01, 7, 11, 15, 15.01)] == [
        *("excellent", "average", "average", "marginal", "poor", "unacceptable")
    ]
    assert [emission_uniformity_class(eu) for eu in (90.1, 90, 80, 70, 69.9)] == [
        *("excellent", "good", "good", "fair", "poor")
    ]
    assert design_uniformity_pct(10, 4, 0.9) == approx(100 * (1 - 0.127 / 2) * 0.9)


@given(
    st.lists(
        st.builds(
            Observation,
            st.floats(0.1, 2000),
            st.one_of(st.just(0.0), st.floats(0.01, 1e5)),
            st.sampled_from(["", "A", "B"]),
            series=st.sampled_from(["", "rising", "falling"]),
            diameter_mm=st.sampled_from([None, 2.0, 4.0]),
        ),
        max_size=12,
    )
)
def test_any_observations_give_plain_results_that_can_be_shown(observations):
    from json import dumps, loads

    found = results_of(observations, pressure_unit="psi")
    assert loads(dumps(found, allow_nan=False)) == found
    assert len(found["points"]) == len(observations)
    assert discharge_sections(found)[0].blocks
