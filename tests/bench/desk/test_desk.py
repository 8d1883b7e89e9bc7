import time
from pathlib import Path

import pytest

from analysis.errors import InputError
from bench.desk.desk import Desk
from bench.desk.readouts import readout
from bench.desk.recipes import Recipe, next_identifier, save_recipe, saved_recipes
from bench.desk.typed_path import typed_path
from bench.desk.workplace import Workplace
from bench.display.style import Style
from bench.engine.order import place_order
from bench.engine.station import Simulation, open_station
from bench.engine.steps import SetPoint
from drivers.reading import Reading
from tests.twin import SMALL_BENCH, write_config

VALVES = '[instruments]\nvalves = { model = "relay", bus = "main", address = 4 }'


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def desk(tmp_path):
    with Desk(Workplace(write_config(tmp_path, VALVES, SMALL_BENCH), on_twin=True), None) as desk:
        desk.open()
        until(lambda: desk.standby)
        yield desk


def test_a_stop_between_the_order_and_its_start_keeps_the_run_from_beginning(tmp_path):
    with Desk(Workplace(write_config(tmp_path, base=SMALL_BENCH), on_twin=True)) as desk:
        attempt = desk.start(place_order(desk.config, "nozzle-discharge", {}, on_twin=True))
        desk.stop()
        desk.open()
        until(lambda: attempt.done)
    assert attempt.controls.run is None


def test_a_run_takes_the_bench_from_manual_control_with_the_pump_stopped(desk):
    twin, order = desk.station.twin, place_order(desk.config, "nozzle-discharge", {}, on_twin=True)
    desk.at_hand().hold(SetPoint("pressure", 100))
    until(lambda: twin.hydraulics.level)
    attempt = desk.start(order)
    until(lambda: attempt.question)
    assert twin.hydraulics.level == 0
    for refused in (desk.at_hand, lambda: desk.start(order)):
        with pytest.raises(InputError, match="A test is running"):
            refused()


def test_a_valve_stays_open_as_the_pump_starts_and_closing_the_desk_makes_all_safe(desk):
    station = desk.station
    desk.at_hand().switch("valves.relay2", on=True)
    desk.at_hand().hold(SetPoint("pressure", 100))
    until(lambda: station.twin.hydraulics.level)
    started_s = station.now()
    until(lambda: station.feed.since("valves.relay2", started_s))
    assert station.live("valves.relay2")[0] == 1
    desk.at_hand().zero("manometer")
    until(lambda: desk.notices)
    assert "Stop the pump before" in desk.notices[0].text
    desk.end()
    desk.join()
    assert station.twin.hydraulics.level == 0


def test_an_old_reading_shows_no_figures(tmp_path):
    with open_station(write_config(tmp_path, base=SMALL_BENCH), Simulation()) as station:
        for bar in (1.0, 1.0, 1.2, 1.5):
            station.sleep(1)
            station.feed.take(Reading(station.clock.now(), "manometer.pressure", bar, "bar"))
        fresh = readout(station, "manometer.pressure", Style(units={"kPa": "psi"}), 20)
        station.sleep(30)
        old = readout(station, "manometer.pressure", Style(), 20)
    assert (fresh.figures, fresh.state) == ("21.76", "▲ rising, good 0.0 s")
    assert (old.figures, old.state) == ("", "✗ stale 30 s")


def test_the_latest_recipe_of_a_name_counts(tmp_path):
    config = write_config(tmp_path, base=SMALL_BENCH)
    for name, recipe in [
        ("a", Recipe("old", {})),
        ("b", Recipe("b", {})),
        ("a ", Recipe("new", {"x": "1"})),
        ("b", None),
    ]:
        save_recipe(config, name, recipe)
    assert saved_recipes(config) == {"a": Recipe("new", {"x": "1"})}


@pytest.mark.parametrize(("last", "following"), [("N-009", "N-010"), ("2026/99", "2026/100"), ("blue", ""), ("", "")])
def test_the_next_specimen_s_number(last, following):
    assert next_identifier(last) == following


@pytest.mark.parametrize(
    ("typed", "name"), [(" 'my cans.csv' ", "my cans.csv"), ('"a.csv"', "a.csv"), ("'a'b", "'a'b")]
)
def test_a_dragged_file_loses_its_quotes(typed, name):
    assert typed_path(typed) == Path(name)
