import pytest

from analysis.errors import InputError
from bench.display.figures import figure_svg, save_figures
from bench.display.style import Style
from protocols.sections import Axis, Map, Plot, Section, Series

PRESSURE, FLOW = Axis("Pressure", "kPa", log=True), Axis("Flow", "L/h", from_zero=True)
PLOT = Plot(
    "Curve",
    PRESSURE,
    FLOW,
    [
        Series(r"_$\frac$ 水", [100, 200, 300], [10, None, 17], uncertainty=[0.5, None, 0.8], group="a"),
        Series("fit", [100, 300], [10, 17], "line", group="a"),
        Series("none", [], [], "bars"),
    ],
)
MAP = Map("Cans", Axis("x", "m"), Axis("y", "m"), Axis("Depth", "mm"), [1, 2], [1], [[3.0, None]], [(0, 0)])


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_the_ending_chooses_the_format(tmp_path, ending, start):
    save_figures([Section("", [PLOT, MAP])], tmp_path / f"plot.{ending}", Style())
    assert (tmp_path / f"plot.{ending}").read_bytes().startswith(start)


def test_a_figure_has_the_labs_units_and_takes_labels_literally():
    picture = figure_svg(PLOT, Style("pt-BR", {"kPa": "bar"})).decode()
    assert "Pressure (bar)" in picture
    assert "<!-- 1,5 -->" in picture
    assert r"_$\frac$" in picture


def test_what_cannot_be_saved_is_refused_with_the_cure(tmp_path):
    with pytest.raises(InputError, match=r"Use \.png"):
        save_figures([Section("", [PLOT])], tmp_path / "plot.doc", Style())
    with pytest.raises(InputError, match="nothing to plot"):
        save_figures([], tmp_path / "plot.png", Style())
