import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import InputError
from analysis.quantities import parse_quantities


@pytest.mark.parametrize(
    ("typed", "kpa"),
    [
        ("100kPa,150kPa", [100, 150]),
        ("1,5bar;2bar", [150, 200]),
        ("1,5bar", [150]),
        ("1,5bar,2,5bar", [150, 250]),
        ("1kgf/cm2,2kgf/cm2", [98.0665, 196.133]),
        ("10 m.c.a., 20 mH2O", [98.0665, 196.133]),
        ("1bar:2bar:50kPa", [100, 150, 200]),
        ("2bar:1bar:0,5bar", [200, 150, 100]),
        ("0,125bar", [12.5]),
    ],
)
def test_lists_and_ranges(typed, kpa):
    assert parse_quantities(typed, "kPa") == pytest.approx(kpa)


@pytest.mark.parametrize(
    "typed", ["100,150kPa", "50,75,100kPa", "100", "100;150kPa", "1bar:2bar:0bar", "1bar:2bar", "", "1e999bar"]
)
def test_what_is_ambiguous_or_incomplete_is_refused(typed):
    with pytest.raises(InputError):
        parse_quantities(typed, "kPa")


@given(st.text("0123456789.,;:-e barkP", max_size=20))
def test_any_text_gives_finite_numbers_or_a_sentence(typed):
    try:
        assert all(abs(value) < float("inf") for value in parse_quantities(typed, "kPa"))
    except InputError as error:
        assert str(error).endswith(".")
