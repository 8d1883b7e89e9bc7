import math

import pytest

from tests.published_hydraulics import FOLDER, published

BARE, SEALED = FOLDER / "pipe_head_loss.csv", FOLDER / "pipe_sealed_emitters.csv"
ROWS = published("pipe_head_loss", diameter_mm=15.94)
PIPE = ("--diameter", "15.94mm", "--length", "30m")


@pytest.fixture
def analyse(irribench, tmp_path):
    def call(lines, *options):
        (tmp_path / "pipe.csv").write_text("\n".join(lines), encoding="utf-8")
        return irribench("analyze", "head-loss", "pipe.csv", *options, "--json")

    return call


def assert_published(found, coefficient=0.08833, exponent=1.74029, within=0.001):
    assert found["coefficient"] == pytest.approx(coefficient, rel=within)
    assert found["exponent"] == pytest.approx(exponent, abs=0.0015)


@pytest.mark.parametrize(
    ("header", "per_gradient"),
    [
        ("head_loss_m", 30),
        ("Perda de carga (mca)", 30),
        ("Head loss (cm)", 3000),
        ("pressure drop [kPa]", 30 * 9.80665),
        ("head_loss_psi", 30 * 1.422334),
        ("head_loss_m_per_m", 1),
        ("J (m/100m)", 100),
        ("Friction loss (psi/100 ft)", 43.3528),
    ],
)
def test_the_loss_may_be_a_head_a_pressure_or_a_gradient(analyse, header, per_gradient):
    lines = [f"flow_mlps,{header}", *(f"{r['flow_mlps']},{r['head_loss_m_per_m'] * per_gradient}" for r in ROWS)]
    assert_published(analyse(lines, *PIPE).json)


@pytest.mark.parametrize(
    ("headers", "per_metre"),
    [("inlet_pressure_mca,outlet_pressure_mca", 1), ("P entrada (m),P saída (m)", 1), ("h1 (cm),h2 (cm)", 100)],
)
def test_the_loss_may_be_two_gauges(analyse, headers, per_metre):
    lines = [f"{row['flow_mlps']},{20 + 30 * per_metre * row['head_loss_m_per_m']},20" for row in ROWS]
    assert_published(analyse([f"flow_mlps,{headers}", *lines], *PIPE).json)


def test_a_pipe_described_once_beside_its_inlet_head(analyse):
    lines = [
        f"{',' if at else '15.94,30'},10,{r['flow_mlps']},{30 * r['head_loss_m_per_m']}" for at, r in enumerate(ROWS)
    ]
    assert_published(analyse(["Pipe diameter (mm),L (m),H (m),Q (mL/s),hf (m)", *lines]).json)


def test_the_loss_may_be_a_mercury_column(analyse):
    lines = ["flow_mlps,mercury_mm", *(f"{r['flow_mlps']},{30 * r['head_loss_m_per_m'] / 0.0063}" for r in ROWS)]
    # The thesis rounds the mercury's factor, 12.57, to 12.6.
    assert_published(analyse(lines, *PIPE, "--incline", "30").json, 0.08833 * 12.57 / 12.6)
    assert "--incline" in analyse(lines, *PIPE).err


def test_a_file_of_two_bores_is_never_pooled(irribench):
    both = irribench("analyze", "head-loss", BARE, "--json").json
    assert both["coefficient"] is None
    assert "2 series" in both["warnings"][0]
    assert_published(both["series"][0])
    assert_published(both["series"][1], 0.05868, 1.74099)
    assert_published(irribench("analyze", "head-loss", BARE, "--diameter", "22.6mm", "--json").json, 0.05868, 1.74099)
    assert "15.94 mm, 22.6 mm" in irribench("analyze", "head-loss", BARE, "--diameter", "20mm").err


def test_a_file_of_two_emitters_is_never_pooled(irribench):
    assert irribench("analyze", "head-loss", SEALED, *PIPE, "--json").json["coefficient"] is None
    chosen = irribench("analyze", "head-loss", SEALED, *PIPE, "--emitter", "irtec", "--json").json
    assert_published(chosen, 2.76743 / 30, 1.73671)


def test_insertion_loss_from_the_two_published_files(irribench, tmp_path):
    words = ("analyze", "head-loss", SEALED, *PIPE, "--emitters", "10", "--bare", BARE, "--emitter", "dantas_ma120")
    found = irribench(*words, "--velocities", "0.2m/s:3m/s:0.2m/s", "--json", "--plot", "loss.svg").json
    (insertion,) = found["insertion"]
    assert insertion["k"] == pytest.approx(0.36, abs=0.005)
    assert any("outside their measured range" in warning for warning in found["warnings"])
    assert (tmp_path / "loss.svg").stat().st_size > 10_000


def test_viscosity_follows_the_temperature(analyse):
    found = analyse(["flow_lph,head_loss_m,temperature_c", "700,2.7,10", "1400,8.1,30"], *PIPE).json
    velocity = 700 / 3.6e6 / (math.pi * 0.01594**2 / 4)
    expected = [velocity * 0.01594 / 1.3063e-6, 2 * velocity * 0.01594 / 0.8007e-6]
    assert [point["reynolds"] for point in found["series"][0]["points"]] == pytest.approx(expected, rel=0.003)
    assert not found["temperature_assumed"]


def test_a_wrong_length_and_an_idle_row_are_pointed_out(analyse):
    lines = ["flow_lph,head_loss_m", "0,0", "700,2.6", "1400,8.6"]
    warnings = " ".join(analyse(lines, "--diameter", "15.94mm", "--length", "3m").json["warnings"])
    assert "times that of a smooth pipe" in warnings
    assert "1 of the rows" in warnings


@pytest.mark.parametrize(
    ("lines", "options", "reason"),
    [
        (["flow_lph,head_loss_m", "700,2.6", "1400,8.6"], PIPE[:2], "--length"),
        (["flow_lph,head_loss_m", "700,2.6", "1400,8.6"], PIPE[2:], "--diameter"),
        (["flow_lph,head_loss_m", "700,2.6", "1400,-8.6"], PIPE, "B3"),
        (["flow_lph,head_loss_m", "700,2.6", "700,2.7"], PIPE, "Too few points"),
        (["emitter,flow_lph,head_loss_m", "A,700,2.6", ",900,4", ",1400,8.6"], PIPE, "every row"),
    ],
)
def test_what_cannot_be_analysed_is_refused_with_its_cure(analyse, lines, options, reason):
    outcome = analyse(lines, *options)
    assert outcome.status in (1, 2)
    assert reason in outcome.err
