from benchmarks.coverage import coverage_pct, error_over_uncertainty, one_run


def test_the_interval_of_cd_holds_the_truth_and_is_not_padded():
    misses = [one_run(seed)["cd"] for seed in range(1, 13)]
    # For an honest interval, twelve runs stay within these bounds 99 times in 100.
    assert coverage_pct(misses) >= 75
    assert 0.5 < error_over_uncertainty(misses) < 1.55
