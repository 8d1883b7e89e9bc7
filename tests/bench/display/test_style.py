import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench.display.style import Style
from protocols.sections import Axis, Column, Value
from protocols.wording import Text


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        # JCGM 100:2008, 7.2.6: 10.057 62 Ω with 27 mΩ is given as 10.058 Ω.
        (Value(10.05762, "Ω", 0.027), "(10.058 ± 0.027) Ω"),
        (Value(0.96349, uncertainty=0.00996), "0.963 ± 0.010"),
        (Value(12345.6, "L/h", 234.0), "(12350 ± 230) L/h"),
        (Value(1.0034e-6, "m²/s", 2.1e-8), "(1.003 ± 0.021)e-6 m²/s"),
        (Value(-0.0004, decimals=2), "0.00"),
        (Value(9.9996), "10.00"),
        (Value(123456.7), "123457"),
        (Value(2.5, uncertainty=0.0), "2.500"),
        (Value(90.0, "°", decimals=0), "90°"),
        (Value(None, "kPa"), "–"),
        (Value(float("nan")), "–"),
        (25, "25"),
        (True, "yes"),
    ],
)
def test_rounding(value, shown):
    assert Style().cell(value) == shown


def test_the_labs_units_keep_the_precision_and_spare_fixed_values():
    style = Style(units={"kPa": "bar", "L/h": "m³/h"})
    assert style.cell(Value(150.26, "kPa", decimals=1)) == "1.503 bar"
    assert style.cell(Value(1500.0, "L/h", 12.0)) == "(1.500 ± 0.012) m³/h"
    assert style.cell(Value(150.0, "kPa", fixed=True)) == "150.0 kPa"
    assert style.along(Axis("p", "kPa"), [250.0]) == [2.5]


def test_a_column_gives_its_unit_and_rounding_to_the_numbers_under_it():
    style, column = Style("pt-BR", {"kPa": "bar"}), Column(Text("Pressure", "Pressão"), "kPa", decimals=0)
    assert style.heading(column) == "Pressão (bar)"
    assert style.cell(151.0, column) == "1,51"
    assert style.cell(Value(151.0, uncertainty=1.2), column) == "1,510 ± 0,012"
    assert style.cell(Value(3.0, "%", decimals=1), column) == "3,0 %"


def test_typeset_numbers_have_true_signs():
    assert Style(typeset=True).cell(-1.5e-7) == "−1.500 × 10⁻⁷"


def test_a_users_text_is_untouched_but_for_control_codes():
    assert Style("pt-BR").cell("1.5 {x} \x1b[31m") == "1.5 {x}  [31m"


@given(st.floats(-1e12, 1e12), st.floats(1e-12, 1e12))
def test_rounding_moves_a_value_by_a_small_part_of_its_uncertainty(value, uncertainty):
    figures, _, power = Style().cell(Value(value, uncertainty=uncertainty)).partition("e")
    middle, spread = (float(f"{part}e{power or 0}") for part in figures.strip("()").split(" ± "))
    assert middle == pytest.approx(value, abs=0.051 * uncertainty, rel=1e-15)
    assert spread == pytest.approx(uncertainty, rel=0.05)
