import math
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"
# q = 2·√H for the mean specimen; the others are 10 % either side, so that CVf is 10 %.
LOT = [
    (name, head, 2 * share * head**0.5) for name, share in zip("ABC", (0.9, 1, 1.1), strict=True) for head in (4, 9, 16)
]
LONG = "specimen,pressure_mca,flow_lph\n" + "".join(f"{name},{head},{flow:.2f}\n" for name, head, flow in LOT)


@pytest.fixture
def analyze(irribench):
    def call(text, *options):
        Path("lab.csv").write_text(text, encoding="utf-8")
        return irribench("analyze", "discharge", "lab.csv", "--json", *options)

    return call


def headline(outcome):
    return [outcome.json[key] for key in ("k", "x", "cvf_pct")]


def test_the_published_dantas_table(irribench):
    found = irribench("analyze", "discharge", EXAMPLES / "microsprinkler.csv", "--json").json
    assert (round(found["k"], 2), round(found["x"], 2), round(found["r2"], 5)) == (18.54, 0.54, 0.99978)
    assert found["cvf_pct"] == pytest.approx(2.70, abs=0.006)
    assert (found["cvf_class"], found["cd"], len(found["points"])) == ("excellent", None, 10)


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        "Pressão (m.c.a.);Emissor 1 (L/h);Emissor 2 (L/h);Emissor 3 (L/h)\n4;3,6;4;4,4\n9;5,4;6;6,6\n16;7,2;8;8,8\n",
        "Caudal (L/h)\n"
        "Emisor\t4 mca\t9 mca\t16 mca\nA\t3.6\t5.4\t7.2\nB\t4\t6\t8\nC\t4.4\t6.6\t8.8\nPromedio\t4\t6\t8\n",
        LONG.replace("A,9", ",9").replace("A,16", ",16").replace("B,9", ",9"),
        "H (m),E1 (L/h),E2 (L/h),E3 (L/h),Mean (L/h),CV (%)\n4,3.6,4,4.4,4,10\n9,5.4,6,6.6,6,10\n",
        "H (m),Emitter,q (L/h)\n4,1,3.6\n,2,4\n,3,4.4\n9,1,5.4\n,2,6\n,3,6.6\n",
        "H (m),Tempo (min),Volume 1 (mL),Volume 2 (mL),Volume 3 (mL)\n4,6,360,400,440\n9,3,270,300,330\n",
        LONG + "A,0,0\nB,25,\n",
    ],
)
def test_long_and_wide_give_one_result(analyze, text):
    assert headline(analyze(text)) == pytest.approx([2, 0.5, 10])


def test_repetitions_are_not_manufacturing_variation(analyze):
    text = "H (mca),q1 (L/h),q2 (L/h),q3 (L/h)\n4,3.6,4,4.4\n9,5.4,6,6.6\n"
    assert headline(analyze(text, "--across", "repetition")) == [pytest.approx(2), pytest.approx(0.5), None]


def test_k_is_in_the_files_own_units(analyze):
    found = analyze("Pressure (psi),Flow (gpm)\n4,6\n9,9\n25,15\n").json
    assert (found["k"], found["k_units"]) == (pytest.approx(3), {"flow": "gpm", "pressure": "psi"})


def test_cd_from_an_option_or_a_column(analyze):
    def flow_lph(pressure_kpa):
        return 0.95 * math.pi * 0.004**2 / 4 * math.sqrt(2000 * pressure_kpa / 998.2) * 3.6e6

    rows = [f"{pressure},{flow_lph(pressure):.4f}" for pressure in (100, 200)]
    assert analyze("P (kPa),Q (L/h)\n" + "\n".join(rows), "--diameter", "0,4cm").json["cd"] == pytest.approx(
        0.95, abs=1e-4
    )
    found = analyze(f"P (kPa),Q (L/h),Bore (mm)\n{rows[0]},4\n{rows[1]},\n").json
    assert [point["cd"] for point in found["points"]] == pytest.approx([0.95, 0.95], abs=1e-4)


def test_a_pipes_diameter_is_no_nozzles_bore(analyze):
    assert analyze("P (kPa),Q (L/h),Pipe diameter (mm)\n100,4,16\n200,6,16\n").json["cd"] is None


def test_a_blank_is_left_out_and_named(analyze):
    outcome = analyze(LONG + "B,25,\n")
    assert "cell C11" in outcome.err and "cell C11" in outcome.json["warnings"][0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LONG.replace("B,9", "B,-9"), "cell B6: a pressure of -9 mca"),
        (LONG.replace("6.00", "-6"), "cell C6: a flow of -6 L/h"),
        ("P (kPa),Q (L/h),D (mm)\n100,4,0\n200,6,0\n", "cell C2: a diameter of 0 mm"),
        ("P (kPa),Q (L/h)\n100,4\n", "too few points"),
        ("P (kPa),Q (L/h)\n100,\n200,\n", "cell B2 is blank"),
    ],
)
def test_impossible_data_is_refused_in_one_sentence(analyze, text, words):
    outcome = analyze(text)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1) and words in outcome.err
