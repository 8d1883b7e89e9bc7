import pytest

from bench.reports.comparison import differences

STATED = {
    "cd": 0.96,
    "conforms": True,
    "class": "excellent",
    "points": [{"flow": 100.0, "cv": None}],
    "warnings": ["Old wording."],
    "title": {"en": "Old wording.", "pt": "Texto antigo."},
}


def test_a_later_release_may_add_results_reword_and_round_differently():
    later = STATED | {
        "cd": 0.96 + 1e-9,
        "new": 1.0,
        "points": [{"flow": 100, "new": 2.0}],
        "warnings": [],
        "title": {"en": "New wording.", "pt": "Texto novo."},
    }
    assert list(differences(STATED, later)) == []


@pytest.mark.parametrize(
    ("changed", "place"),
    [
        ({"cd": 0.96001}, "results.cd "),
        ({"cd": None}, "results.cd "),
        ({"conforms": 1}, "results.conforms "),
        ({"class": "poor"}, "results.class "),
        ({"points": []}, "results.points "),
        ({"points": [{"cv": None}]}, "results.points[0].flow "),
    ],
)
def test_anything_else_is_named(changed, place):
    (found,) = differences(STATED, STATED | changed)
    assert found.startswith(place)
