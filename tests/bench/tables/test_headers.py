import math

import pytest

from analysis import InputError
from bench.tables import read_rows, read_table
from protocols.parameters import FileColumn
from tests.bench.tables.samples import FLOWS, PRESSURES, ROWS, lines, read, refusal, values

WANTED = {
    "pressure": "kPa", "flow": "L/h", "diameter": "mm", "cv": "%", "temperature": "°C", "depth": "mm", "volume": "mL",
    "rate": "mm/h", "radius": "m", "offset": "m", "x": "m", "head_loss": "mca", "gradient": "m/m", "velocity": "m/s",
}  # fmt: skip
HEADERS = """
pressure: pressure_kpa = kPa | PRESSURE_MCA = mca | Pressure (psi) = psi | Pressão [m.c.a.] = mca
pressure: Presión (kgf/cm²) = kgf/cm² | pressure_kgf_cm2 = kgf/cm² | H (m) = mca | Head (ft) = ftH2O | P/bar = bar
pressure: Pressure in psi = psi | Pressão de serviço (kPa) = kPa | PressureKPa = kPa | Carga (m c.a.) = mca
pressure: Manômetro (bar) = bar | Set pressure (bar) = bar | pressure mca = mca | Pressão, em kPa = kPa | H (mH₂O) = mca
pressure: pressao mH2O = mca | Pressure（kPa） = kPa | Ｐ【bar】 = bar | Pressure bar(g) = bar | P (kPa gauge) = kPa
flow: Emission rate (L/h) = L/h | Flow (L/h per emitter) = L/h | Q obs (L/s) = L/s
head_loss: Pressure drop (psi) = psi
flow: flow_lph = L/h | Vazão [L/h] = L/h | VAZAO (l/h) = L/h | q (L h-1) = L/h | Q (L h⁻¹) = L/h | q (L.h-1) = L/h
flow: Caudal (m³/h) = m³/h | flow_m3_h = m³/h | flow_m3h = m³/h | flow_l_s = L/s | flow_mlps = mL/s
flow: Gasto (mL/s) = mL/s
flow: Discharge, gpm = gpm | Flow rate (L/min) = L/min | Vazão média (L/h) = L/h | Q/(m3/s) = m³/s
flow: flow m3 h-1 = m³/h
flow: Emitter discharge (gph) = gph | Flow (litres/hour) = L/h | Caudal (litros por hora) = L/h | flow l min = L/min
diameter: diameter_mm = mm | Diâmetro do bocal (mm) = mm | D (in) = in | nozzle_mm = mm | bore_mm = mm | Ø (mm) = mm
cv: cv_pct = % | CV (%) = % | CVf % = % | Coeficiente de variação (%) = % | cv = % | C.V. (%) = %
cv: C.V. = %
temperature: Temperatura da água (°C) = °C | temperature_c = °C | T (ºC) = °C | Water temp (F) = °F
depth: depth_in = in | Lâmina (mm) = mm | Catch (mm) = mm | Precipitación (mm) = mm | Lámina (L/m²) = mm
volume: volume_ml = mL | Volume coletado (mL) = mL | Catch (mL) = mL | Volumen (cm³) = mL | Leitura (mL) = mL
rate: rate_in_per_h = in/h | Intensidade (mm/h) = mm/h | intensity_mm_h = mm/h | Precipitation (mm h-1) = mm/h
radius: radius_m = m | Raio (m) = m | Distancia al aspersor (m) = m | r (ft) = ft | Distance from pivot (m) = m
offset: station_ft = ft | offset_m = m | Distância (m) = m
x: x_ft = ft | X (m) = m
head_loss: head_loss_30m_mca = mca | Perda de carga (m) = mca | hf (m.c.a.) = mca | ΔP (kPa) = kPa
gradient: head_loss_m_per_m = m/m | J (m/m) = m/m | Pérdida de carga (m/100 m) = m/100m | J (m m-1) = m/m
velocity: velocity_mps = m/s | V (m s-1) = m/s | velocidade_m_s = m/s
"""
CASES = [
    (line.split(": ")[0], *case.split(" = "))
    for line in HEADERS.strip().splitlines()
    for case in line.split(": ")[1].split(" | ")
]


@pytest.mark.parametrize(("name", "header", "unit"), CASES)
def test_a_column_is_known_by_its_name_and_unit(saved, name, header, unit):
    table = read_table(saved(f"Note;{header}\nok;2,5\nok;4\n"), [FileColumn(name, WANTED[name])])
    assert (table.file_unit(name), table.as_written(name).tolist()) == (unit, [2.5, 4])


def test_values_are_converted(saved):
    assert values(saved("H (m.c.a.),Q (m³/h)\n10,0.5\n20,2\n")) == (pytest.approx([98.0665, 196.133]), [500, 2000])


@pytest.mark.parametrize(
    "other",
    ["Nominal flow (L/h)", "Flow SD (L/h)", "Max flow (L/h)", "Mean flow (L/h)", "Flow error (%)",
     "Pressure drop (kPa)", "Absolute pressure (kPa)",
     "Set pressure (kPa)", "Atmospheric pressure (hPa)", "Pressure step", "units_count",
     "Vazão nominal (L/h)", "q/qn", "Q calc (L/h)", "Vazão do fabricante (L/h)"],
)  # fmt: skip
def test_a_column_about_the_quantity_is_not_taken_for_it(saved, other):
    assert values(saved(f"{other},Pressure (kPa),Flow (L/h)\n" + lines("9{i},{p},{q}"))) == (PRESSURES, FLOWS)


def test_a_nominal_flow_alone_is_no_measurement(saved):
    assert "--column flow=HEADER" in refusal(saved("Pressure (kPa),Nominal flow (L/h)\n" + ROWS))


@pytest.mark.parametrize(
    "pair",
    ["pressure_kpa,pressure_psi", "Inlet pressure (kPa),Outlet pressure (kPa)", "P1 (kPa),P2 (kPa)", "P (kPa),P (kPa)"],
)
def test_two_pressure_columns_are_never_guessed_between(saved, pair):
    path = saved(f"{pair},flow_lph\n" + lines("{p},{i},{q}"))
    message = refusal(path)
    assert "(A1)" in message and "(B1)" in message and "--column pressure=" in message
    assert values(path, columns={"pressure": "A"}) == (PRESSURES, FLOWS)


def test_one_flow_in_two_units_is_not_two_specimens(saved):
    assert "--column flow=" in refusal(saved("pressure_kpa,flow_m3_h,flow_l_s\n" + lines("{p},{q},{q}")))
    path = saved("pressure_kpa,flow_m3_h,flow_l_s\n" + lines("{p},{q},{q}"))
    assert "could each be the flow" in refusal(path, columns={"flow": "flow"})


@pytest.mark.parametrize("header", ["Flow", "Flow (buckets)", "Flow x1000 (L/h)", "Flow (10^-3 L/s)", "flow_kg_per_h"])
def test_a_missing_unit_names_the_cell_and_the_option(saved, header):
    path = saved(f"Pressure (kPa),{header}\n" + ROWS)
    assert "cell B1" in refusal(path) and "--unit flow=" in refusal(path)
    assert values(path, units={"flow": "L/min"})[1] == [150, 210, 315, 450]


def test_a_header_and_a_row_of_units_that_disagree(saved):
    assert "--unit pressure=" in refusal(saved("Pressure (kPa),Flow (L/h)\npsi,L/h\n" + ROWS))


def test_a_header_that_cannot_be_placed_lists_the_columns(saved):
    path = saved("Bench 2\nDruck (kPa),Menge,Notiz\n" + lines("{p},{q},ok"))
    assert "'Druck (kPa)', 'Menge', 'Notiz'" in refusal(path) and "--column flow=HEADER" in refusal(path)
    assert values(path, columns={"flow": "menge"}, units={"flow": "L/h"}) == (PRESSURES, FLOWS)
    assert "no column 'Mange'" in refusal(path, columns={"flow": "Mange"})


def test_a_file_with_no_header_is_read_by_letters(saved):
    assert "no header" in refusal(saved(ROWS))
    named = {"columns": {"pressure": "A", "flow": "B"}, "units": {"pressure": "kPa", "flow": "L/h"}}
    assert values(saved(ROWS), **named) == (PRESSURES, FLOWS)


def test_a_cv_below_one_may_be_a_fraction(saved):
    path = saved("pressure_kpa,flow_lph,cv\n" + lines("{p},{q},0.03"))
    with pytest.raises(InputError, match="--unit cv=fraction"):
        read(path).numbers("cv")
    assert read(path, units={"cv": "fraction"}).numbers("cv").tolist() == [3] * 4


def test_an_optional_column_can_be_passed_over(saved):
    path = saved("pressure_kpa,flow_lph,CV 1 (%),CV 2 (%)\n" + lines("{p},{q},3,4"))
    assert "or none with --column cv=." in refusal(path)
    assert "cv" not in read(path, columns={"cv": ""})


def test_a_count_of_collectors_is_not_a_depth(saved):
    catches = [FileColumn(name, WANTED[name], required=False) for name in ("depth", "volume", "rate")]
    path = saved("i,Collector,Distance (m),Can height (mm),Volume (mL)\n1,1,2,110,30\n2,2,4,110,25\n")
    table = read_table(path, [FileColumn("radius", "m"), *catches], wide=["depth", "volume", "rate"])
    assert table.one_of("depth", "rate", "volume") == "volume"


def test_a_list_of_cans_may_begin_with_blanks(saved):
    columns = [FileColumn("row", ""), FileColumn("col", ""), FileColumn("volume", "mL", required=False)]
    table = read_table(saved("Linha;Coluna;Volume (mL)\n1;1;\n1;2;-\n2;1;9\n2;2;\n"), columns, wide=["volume"])
    assert table.numbers("volume").tolist() == pytest.approx([math.nan, math.nan, 9, math.nan], nan_ok=True)


def test_a_date_is_never_read_so_its_order_does_not_matter(saved):
    assert values(saved("Data,P (kPa),q (L/h)\n" + lines("03/04/2026,{p},{q}"))) == (PRESSURES, FLOWS)
    assert "cell B3 holds the date 03/04/2026" in refusal(
        saved("P (kPa),q (L/h)\n" + ROWS.replace("3.5", "03/04/2026"))
    )


SPECIMENS = [FileColumn("specimen", None), FileColumn("diameter", "mm", required=False)]


def test_a_list_of_specimens(saved):
    assert read_rows(saved("Lista\n\nBocal;Diâmetro (mm)\n007;3,5\nB 2;\n"), SPECIMENS) == [
        {"specimen": "007", "diameter": 3.5},
        {"specimen": "B 2", "diameter": None},
    ]
    assert [row["specimen"] for row in read_rows(saved("specimen\nNozzle 1\nNozzle 2\n"), SPECIMENS)] == [
        "Nozzle 1",
        "Nozzle 2",
    ]
    assert read_rows(saved("bore_mm\n3,5\n4,25\n"), [FileColumn("diameter", "mm")]) == [
        {"diameter": 3.5},
        {"diameter": 4.25},
    ]
    with pytest.raises(InputError, match="cell A3: the specimen is missing"):
        read_rows(saved("specimen,diameter_mm\nA,3.5\n,4\n"), SPECIMENS)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("specimen,diameter\nA,3\n", "cell B1: 'diameter' has no unit. Put the unit in the header"),
        ("specimen;diameter_mm\nA;3,125\n", "Write it as 3,1250 or as 3125"),
        ("specimen,diameter_mm\nA,about 3\nB,4\nC,5\n", "cell B2: 'about 3' is not a number"),
        ("specimen,bore_mm,diameter_in\nA,3,0.12\n", "Keep one of them"),
        ("Name,diameter_mm\nA,3\n", "Head its column 'specimen'"),
        ("specimen,diameter_mm\nA,3\n\nspecimen,diameter_mm\nB,4\n", "Copy the table alone"),
    ],
)
def test_a_list_has_no_options_so_its_refusals_say_what_to_change(saved, text, words):
    with pytest.raises(InputError) as refused:
        read_rows(saved(text), [SPECIMENS[0], FileColumn("diameter", "mm", aliases=("bore",))])
    assert words in str(refused.value) and "--" not in str(refused.value)
