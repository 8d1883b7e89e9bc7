from rich.console import Console

from bench.display.style import Style
from bench.display.terminal import render
from protocols.sections import Column, Facts, Note, Section, Table


def shown(blocks, width=80):
    console = Console(width=width, color_system=None)
    with console.capture() as captured:
        console.print(render([Section("[b]Title", blocks)], Style()))
    return captured.get()


def test_markup_in_a_users_text_stays_text():
    markup = "[/red] :smile:"
    screen = shown([Facts([(markup, markup)]), Table([Column(markup)], [[markup]], markup), Note(markup)])
    assert screen.count(markup) == 6
    assert "[b]Title" in screen


def test_a_wide_table_is_shown_in_parts_with_every_number_whole():
    numbers = [1000.25 + index for index in range(24)]
    columns = [Column("Specimen"), *(Column("Measured flow", "L/h", decimals=2) for _ in numbers)]
    screen = shown([Table(columns, [["first one", *numbers]])], width=60)
    assert all(f"{number:.2f}" in screen for number in numbers)
    assert screen.count("first one") > 1
