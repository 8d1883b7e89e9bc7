import math

import pytest
from textual.app import App

from bench.display.style import Style
from bench.tui.widgets.canvas import Canvas
from bench.tui.widgets.chart import Chart
from bench.tui.widgets.scale import Scale
from protocols.sections import Axis, Plot, Series
from tests.bench.tui.technician import driven

PRESSURE, FLOW = Axis("Pressure", "kPa"), Axis("Flow", "L/h", from_zero=True)


@pytest.mark.parametrize(
    ("axis", "values", "labels"),
    [
        (FLOW, [419, 726], ["0", "200", "400", "600"]),
        (PRESSURE, [0.1, 0.3], ["0.1", "0.15", "0.2", "0.25", "0.3"]),
        (PRESSURE, [-5, math.nan, 5], ["-5", "0", "5"]),
        (Axis("Re", log=True), [0, 900, 120_000], ["1000", "10000", "100000"]),
    ],
)
def test_ticks_are_round_numbers(axis, values, labels):
    assert list(Scale(axis, values).ticks(5)) == labels


def test_a_diagonal_in_braille():
    """In Unicode's numbering, the dots 7, 3, 5, 4 rise through one character."""
    canvas = Canvas(1, 1)
    canvas.line((0, 0), (1, 1), "red")
    assert canvas.row(0) == [("\N{BRAILLE PATTERN DOTS-3457}", "red")]


async def drawn(plot, size=(60, 20)):
    app, chart = App(), Chart(Style(units={"kPa": "bar"}), plot)
    async with app.run_test(size=size) as pilot:
        chart.styles.height = "100%"
        await app.mount(chart)
        await pilot.pause()
        return [line.text for line in chart.render_lines(chart.size.region)]


@driven
async def test_a_point_stands_at_its_ticks_in_the_lab_s_units():
    lines = await drawn(Plot("", PRESSURE, FLOW, [Series("", [100, 200, 300], [400, 600, 800])]))
    row = next(line for line in lines if line.startswith("600 ┤"))
    assert row.index("●") == lines[-2].index(" 2 ") + 1
    assert lines[-1].endswith("Pressure (bar)")


@driven
async def test_a_line_is_broken_where_a_value_is_missing():
    lines = await drawn(Plot("", PRESSURE, FLOW, [Series("", [0, 1, 2, 3, 4], [5, 5, None, 5, 5], "line")]))
    (row,) = (line for line in lines if any("⠁" <= sign <= "⣿" for sign in line))
    assert len(row.partition("┤")[2].split()) == 2


@pytest.mark.parametrize("size", [(60, 20), (9, 6), (3, 2)])
@driven
async def test_odd_series_stay_inside_any_window(size):
    series = [
        Series("none", [], [], "bars"),
        Series("bars", [1, 2, 3], [-2, None, 4], "bars"),
        Series("one", [2], [3], "joined", uncertainty=[2]),
        Series("endless", [1, 2], [math.inf, 1], "dashed"),
    ]
    lines = await drawn(Plot("", Axis("n"), Axis("y", log=size[0] == 9), series), size)
    assert [len(line) for line in lines] == [size[0]] * size[1]
