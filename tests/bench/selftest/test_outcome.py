from bench.selftest import calculations


def test_every_case_passes_and_the_outcome_is_logged(irribench):
    outcome = irribench("selftest", "--json")
    assert outcome.status == 0
    assert len(outcome.json["cases"]) >= len(calculations.CALCULATIONS)
    assert irribench("selftest", "--history", "--json").json == [outcome.json]


def test_a_wrong_number_and_a_crash_both_fail_and_are_logged(irribench, monkeypatch):
    right = calculations.fit_gradient
    monkeypatch.setattr(calculations, "fit_gradient", lambda points: right(points[:3]))
    monkeypatch.setattr(calculations, "uniformity", None)
    outcome = irribench("selftest")
    assert outcome.status == 1
    assert "TypeError" in outcome.out
    (logged,) = irribench("selftest", "--history", "--json").json
    assert [case["title"].split()[0] for case in logged["cases"] if not case["passed"]] == [
        "Sprinkler",
        "Sprinkler",
        "Head",
    ]
