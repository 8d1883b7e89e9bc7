import pytest

from analysis import InputError
from bench.config.file import load_config
from tests.twin import SMALL_BENCH, write_config


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_saved_by_notepad_reads_the_same(tmp_path, encoding):
    text = '[lab]\nname = "Laboratório"\n' + SMALL_BENCH.replace("400 kPa", "3,5 kgf/cm²")
    (tmp_path / "config.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    config = load_config(tmp_path / "config.toml")
    assert (config.lab.name, config.safety.max_pressure) == ("Laboratório", pytest.approx(343.23275))
    assert config.store_path == tmp_path / "data" / "bench.db"


@pytest.mark.parametrize(
    ("change", "sentence"),
    [
        ("buses.main.baudrte = 9600", "buses.main.baudrte: there is no such key. Did you mean baudrate?"),
        ("safty.dry_time = '1 s'", "safty: there is no such key. Did you mean safety?"),
        ("safety.max_pressure = 400", 'safety.max_pressure: 400 has no unit. Write it in quotes, like "400 kPa".'),
        ("safety.max_pressure = '400 L/h'", "safety.max_pressure: 'L/h' is not a unit of pressure."),
        ("safety.max_pressure = '-1 kPa'", "safety.max_pressure: '-1 kPa' does not fit."),
        ("roles.pressure = 'meter.flow'", "roles.pressure: 'meter.flow' cannot play this role."),
        ("roles.presure = 'manual'", "roles.presure: There is no such role. Did you mean pressure?"),
        ("roles.flow = ['meter.flow', 'manual']", "chosen by range"),
        ("instruments.meter.model = 'lmag'", "l-mag"),
        ("limits.iso-9261.cv = '7'", "limits.iso-9261.cv: '7' has no unit."),
        ("limits.iso9261.cv = '7 %'", "Did you mean iso-9261?"),
        ("units.pressure = 'gpm'", "units.pressure: 'gpm' does not fit here."),
        ("buses.other.port = 'COM3'", 'a "sim" port cannot stand beside a real one'),
    ],
)
def test_a_mistake_is_named_with_its_place_and_cure(tmp_path, change, sentence):
    with pytest.raises(InputError) as refused:
        write_config(tmp_path, change, SMALL_BENCH)
    assert str(refused.value).startswith("config.toml: ")
    assert sentence in str(refused.value)


def test_a_dials_figures_are_differences(tmp_path):
    dial = 'manual.water_temperature = { resolution = "0.9 °F", accuracy = "+/-0.2 K + 1 %" }'
    channel = write_config(tmp_path, dial, SMALL_BENCH).channels["manual.water_temperature"]
    assert (channel.resolution, channel.accuracy, channel.accuracy_pct) == pytest.approx((0.5, 0.2, 1))


def test_a_pump_needs_a_pressure_limit(tmp_path):
    with pytest.raises(InputError, match=r"safety\.max_pressure: a bench with a pump needs it"):
        write_config(tmp_path, base=SMALL_BENCH.partition("[safety]")[0])


def test_broken_toml_names_its_line(tmp_path):
    (tmp_path / "config.toml").write_text('[lab]\nname = "a"\ndata_dir = "C:\\lab"', encoding="utf-8")
    with pytest.raises(InputError, match=r"line 3.*Windows path"):
        load_config(tmp_path / "config.toml")
