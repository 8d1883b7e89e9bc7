from random import Random
from statistics import fmean, stdev

import pytest
from scipy.stats import linregress

from analysis.averaging import Average, fit_trend, is_frozen


def averaged(values):
    average = Average()
    for value in values:
        average.add(value)
    return average


@pytest.mark.parametrize(("memory", "count"), [(0.0, 200), (0.8, 400), (0.8, 5000)])
def test_the_standard_error_matches_the_true_scatter_of_the_mean(memory, count):
    """For an AR(1) series with unit shocks, the mean's standard deviation is 1/((1 − memory)·√n)."""
    random, errors = Random(1), []
    for _ in range(20):
        value = 0.0
        errors.append(
            averaged([value := memory * value + random.gauss(0, 1) for _ in range(count)]).standard_error()[0]
        )
    assert fmean(errors) == pytest.approx(1 / ((1 - memory) * count**0.5), rel=0.15)


def test_mean_spread_and_trend_agree_with_the_libraries():
    random = Random(2)
    times = [step / 5 for step in range(2000)]
    values = [100 + 0.01 * time + random.gauss(0, 1) for time in times]
    average, trend, line = averaged(values), fit_trend(times, values), linregress(times, values)
    assert (average.mean, average.sd) == pytest.approx((fmean(values), stdev(values)))
    assert (trend.slope_per_s, trend.slope_error) == pytest.approx((line.slope, line.stderr))


def test_only_a_lively_reading_that_stops_dead_is_frozen():
    random = Random(3)
    noisy = [random.gauss(100, 0.1) for _ in range(50)]
    assert is_frozen(noisy + [100.02] * 12)
    assert is_frozen([float(step) for step in range(50)] + [50.0] * 12)
    coarse = [round(value, 1) for value in noisy]
    settling = [
        [round(50 - 20 * kept**step, places) for step in range(400)] for kept in (0.5, 0.9) for places in (1, 5)
    ]
    for alive in (noisy, noisy + [0.0] * 30, coarse + [100.0] * 30, *settling, [5.0] * 50):
        assert not is_frozen(alive)
