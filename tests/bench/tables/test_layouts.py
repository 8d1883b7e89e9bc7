import pytest

from tests.bench.tables.samples import CLEAN, FLOWS, HEADER, PRESSURES, ROWS, lines, read, refusal, values

LABELLED = "Emitter," + HEADER + lines("A,{p},{q}")
FORMS = {
    "titles": "Flow test of the dripper\nOperator:,Technician\nTemperature (°C),21.5\n\n" + CLEAN,
    "title that names the columns": "Pressure (kPa) against flow (L/h)\n" + CLEAN,
    "nominal values above": "Nominal pressure (kPa),100\nNominal flow (L/h),4\n" + CLEAN,
    "a small table of conditions above": "Run,Wind (m/s),Riser (m)\n7,1.5,2\n" + CLEAN,
    "units below": "Pressure,Flow\nkPa,L/h\n" + ROWS,
    "units below, in brackets": "Emitter,Pressure,Flow\n-,(kPa),[L/h]\n" + lines("A,{p},{q}"),
    "units above": "kPa,L/h\nPressure,Flow\n" + ROWS,
    "units beside": "Pressure,Unit,Flow,Unit\n" + lines("{p},kPa,{q},L/h"),
    "a table as long beside": HEADER.strip() + ",,Pressure (kPa),Temperature (°C)\n" + lines("{p},{q},,{i},21"),
    "names, symbols and units": "Pressure,Flow\nH,q\nkPa,L/h\n" + ROWS,
    "group names above": "Input,Output\n" + CLEAN,
    "a group tells two flows apart": ",Nominal,Measured\nPressure (kPa),Flow (L/h),Flow (L/h)\n" + lines("{p},4,{q}"),
    "empty rows and columns": ",,,\n,Pressure (kPa),,Flow (L/h)\n,,,\n" + lines(",{p},,{q}\n"),
    "closing mean": CLEAN + "Mean,4.69\n",
    "closing rows in Portuguese": LABELLED + "Média,187.5,4.69\nDesvio padrão,154.8,2.19\nCV (%),82.5,46.7\n",
    "closing total after a gap": LABELLED + "\nTOTAL,750,18.75\n",
    "closing label in a column of its own": "," + HEADER + lines(",{p},{q}") + "Promedio,187.5,4.69\n",
    "closing mean, no label": CLEAN + "187.5,4.69\n",
    "closing total, no label": LABELLED + ",750,18.75\n",
    "closing total and mean, no label": CLEAN + "750,18.75\n187.5,4.6875\n",
    "closing mean and deviation, no label": CLEAN + "187.5,4.69\n154.8,2.19\n",
    "closing mean of one column": CLEAN + ",4.69\n",
    "means among the rows": LABELLED.replace("A,200", "Mean,75,3\nA,200"),
    "means of lots": "Lot," + HEADER + lines("L,{p},{q}").replace("L,200", "Mean,75,3.0\nL,200"),
    "a medium setting": "Ajuste," + HEADER + "baixa,50,2.5\nmédia,100,3.5\nmédia,200,5.25\nalta,400,7.5\n",
    "a remark that says average": HEADER.strip() + ",Class\n" + lines("{p},{q},average"),
    "footnotes": CLEAN + "Source: the bench's log book\n\nK,0.3\nx,0.53\n",
    "results directly below": CLEAN + "K,0.3\nx,0.53\n",
    "units between dashes": "Pressure,Flow\n---- kPa ----,---- L h-1 ----\n" + ROWS,
    "means with their deviations": "Statistic," + HEADER + lines("Mean,{p},{q}\nSD,{p},0.1"),
    "a mean in a column that counts": "Pressure (kPa),Can,Flow (L/h)\n" + lines("{p},{i},{q}") + "187.5,Mean,4.69\n",
    "a footer with a number": CLEAN + "Temperature:,21.5\n",
    "comment among the rows": CLEAN.replace("200,", "# pump changed\n200,"),
    "another table below": CLEAN + "\nTime (s),Temperature (°C)\n1,20\n2,21\n",
    "another table above": "Time (s),Temperature (°C)\n1,20\n2,21\n\n" + CLEAN,
    "another table beside": HEADER.strip() + ",,Emitter,CV (%)\n50,2.5,,A,3\n100,3.5,,B,4\n200,5.25,,,\n400,7.5,,,\n",
    "a longer table beside": "t (s),T (°C),,,\n1,20,," + HEADER + lines("{i},21,,{p},{q}") + "9,22,,,\n",
    "across the page": "Pressure (kPa),50,100,200,400\nFlow (L/h),2.5,3.5,5.25,7.5\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_long_table(saved, form):
    assert values(saved(FORMS[form])) == (PRESSURES, FLOWS)


def test_a_table_beside_lends_no_columns(saved):
    assert "specimen" not in read(saved(FORMS["another table beside"]))


def test_labels_beyond_an_empty_column_belong_to_the_table(saved):
    assert read(saved("Emitter,," + HEADER + lines("E{i},,{p},{q}"))).texts("specimen") == ["E1", "E2", "E3", "E4"]


def test_what_is_left_out_is_said(saved):
    assert "row 6" in read(saved(FORMS["closing mean"])).notes[0]
    assert "row 6" in read(saved(FORMS["closing mean, no label"])).warnings[0]
    assert "row 8" in read(saved(FORMS["another table below"])).warnings[0]


def test_a_last_row_near_the_mean_is_data(saved):
    text = "Emitter," + HEADER + "1,100,4.1\n2,100,3.9\n3,100,4.0\n4,100,4.0\n"
    assert values(saved(text))[1] == [4.1, 3.9, 4.0, 4.0]
    assert values(saved(text + ",100,4.0\n"))[1] == [4.1, 3.9, 4.0, 4.0]


def test_a_heading_among_the_rows_is_refused(saved):
    assert "cell A4" in refusal(saved(CLEAN.replace("200,", "Nozzle B\n200,")))


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        (HEADER.strip() + ",," + HEADER + lines("{p},9,,{p},{q}"), "A1:B5", "D1:E5"),
        (HEADER + lines("{p},9") + "\nNozzle B\n" + CLEAN, "A1:B5", "A8:B12"),
        (HEADER + lines("{p},9") + CLEAN, "A1:B5", "A6:B10"),
    ],
)
def test_two_tables_are_offered_by_their_ranges(saved, text, first, second):
    path = saved(text)
    assert f"({first}, {second})" in refusal(path) and "--cells" in refusal(path)
    assert values(path, cells=second) == (PRESSURES, FLOWS)


def test_a_range_of_data_alone_takes_the_header_above_it(saved):
    path = saved("Pressure,Flow\nkPa,L/h\n" + ROWS)
    assert values(path, cells="A4:B5") == ([100, 200], [3.5, 5.25])
    assert read(path, cells="a4:b5").place("flow", 0) == "lab.csv, cell B4"
    assert "not a range" in refusal(path, cells="4 to 5")
    assert "nothing in the cells" in refusal(path, cells="F1:G9")


BY_PRESSURE = "100,4.1,4.2,4.6\n200,5.1,5.2,5.6\n"
BY_SPECIMEN = "A,4.1,5.1\nB,4.2,5.2\nC,4.6,5.6\n"
WIDE = {
    "named": ("pressure_kpa,flow_1_lph,flow_2_lph,flow_3_lph\n" + BY_PRESSURE, "specimen"),
    "symbols": ("H (kPa),q1 (L/h),q2 (L/h),q3 (L/h)\n" + BY_PRESSURE, "specimen"),
    "unit before the number": ("pressure_kpa,flow_lph_1,flow_lph_2,flow_lph_3\n" + BY_PRESSURE, "specimen"),
    "unit on the first only": ("Pressure (kPa),E1 (L/h),E2,E3\n" + BY_PRESSURE, "specimen"),
    "letters": ("H (kPa),Flow A (L/h),Flow B (L/h),Flow C (L/h)\n" + BY_PRESSURE, "specimen"),
    "emitters": ("Pressão (kPa),Emissor 1 (L/h),Emissor 2 (L/h),Emissor 3 (L/h)\n" + BY_PRESSURE, "specimen"),
    "repetitions": ("Pressure (kPa),Rep 1 (L/h),Rep 2 (L/h),Rep 3 (L/h)\n" + BY_PRESSURE, "repetition"),
    "units below": ("Pressure,R1,R2,R3\nkPa,L/h,L/h,L/h\n" + BY_PRESSURE, "repetition"),
    "under a group": ("Pressure (kPa),Flow (L/h),,\n,R1,R2,R3\n" + BY_PRESSURE, "repetition"),
    "numbered under a group": ("Pressure (kPa),Flow (L/h),,\n,1,2,3\n" + BY_PRESSURE, "specimen"),
    "group above": (",Vazão (L/h),,\nPressão (kPa),1,2,3\n" + BY_PRESSURE, "specimen"),
    "unit in the title": ("Flows in L/h\n\nPressure (kPa),E1,E2,E3\n" + BY_PRESSURE, "specimen"),
    "with mean and CV": (
        "Pressure (kPa),E1 (L/h),E2 (L/h),E3 (L/h),Mean (L/h),SD (L/h),Mean flow (L/h),Nominal flow (L/h)\n"
        + BY_PRESSURE.replace("\n", ",9,0.2,9,4\n"),
        "specimen",
    ),
    "mean under the group": (
        ",Flow (L/h),,,\nPressure (kPa),E1,E2,E3,Mean\n" + BY_PRESSURE.replace("\n", ",9\n"),
        "specimen",
    ),
    "pressures across": ("Flow (L/h)\nEmitter,100 kPa,2 bar\n" + BY_SPECIMEN, "specimen"),
    "pressures across, named": ("Emitter,Flow at 100 kPa (L/h),Flow at 200 kPa (L/h)\n" + BY_SPECIMEN, "specimen"),
    "pressures across, terse": ("emitter,q_100kPa_lph,q_200kPa_lph\n" + BY_SPECIMEN, "specimen"),
    "pressures under a group": (
        "Vazão (L/h)\n,Pressão (kPa),\nEmissor,100,200\n" + BY_SPECIMEN + "Média,4.3,5.3\n",
        "specimen",
    ),
    "pressures across, with a sign": ("Flow (L/h)\nEmitter,P=100 kPa,P=200 kPa\n" + BY_SPECIMEN, "specimen"),
    "pressures named in the corner": ("Flow (L/h)\nEmitter \\ Pressure (kPa),100,200\n" + BY_SPECIMEN, "specimen"),
    "pressures over a caption": ("Pressure (kPa),100,200\nEmitter,Flow (L/h),\n" + BY_SPECIMEN, "specimen"),
    "pressures between captions": (",Pressão (kPa),\nEmissor,100,200\n,Vazão (L/h),\n" + BY_SPECIMEN, "specimen"),
    "statistics under any name": (
        "Flow (L/h)\nEmitter,100 kPa,200 kPa\n" + BY_SPECIMEN + "qm,4.3,5.3\ns,0.26,0.26\nSkewness,1.5,1.5\n",
        "specimen",
    ),
    "letters under a group": ("Pressure (kPa),Flow (L/h),,\n,A,B,C\n" + BY_PRESSURE, "specimen"),
    "a mean beside the group": (
        "Pressure (kPa),Flow (L/h),,,qm (L/h),s (L/h)\n,A,B,C,,\n" + BY_PRESSURE.replace("\n", ",9,0.2\n"),
        "specimen",
    ),
    "pressures in a row of their own": (
        "Pressure (kPa),100,200\nE1 (L/h),4.1,5.1\nE2 (L/h),4.2,5.2\nE3 (L/h),4.6,5.6\n",
        "specimen",
    ),
}


@pytest.mark.parametrize("form", WIDE)
def test_forms_of_a_wide_table(saved, form):
    text, label = WIDE[form]
    table = read(saved(text))
    found = {}
    for name, pressure, flow in zip(table.texts(label), table.numbers("pressure"), table.numbers("flow"), strict=True):
        found.setdefault(name, {})[pressure] = flow
    assert list(found.values()) == [{100: 4.1, 200: 5.1}, {100: 4.2, 200: 5.2}, {100: 4.6, 200: 5.6}]


def test_a_specimen_with_a_misspelt_unit_is_not_passed_over(saved):
    assert "E2 (L/j)" in refusal(saved("Pressure (kPa),E1 (L/h),E2 (L/j),E3 (L/h)\n" + BY_PRESSURE))


def test_among_lettered_columns_q_is_no_symbol(saved):
    header = "Pressure (kPa)" + "".join(f",{letter} (L/h)" for letter in "ABCDEFGHIJKLMNOPQRST")
    assert len(read(saved(f"{header}\n100{',4' * 20}\n"))) == 20


def test_specimens_with_repetitions_under_them(saved):
    table = read(
        saved("Flow (L/h)\n,Emitter 1,,Emitter 2,\nPressure (kPa),R1,R2,R1,R2\n100,4.1,4.2,4.5,4.6\n200,5,5,6,6\n")
    )
    assert table.texts("specimen")[:4] == ["EMITTER 1", "EMITTER 1", "EMITTER 2", "EMITTER 2"]
    assert table.texts("repetition")[:4] == ["R 1", "R 2", "R 1", "R 2"]
    assert table.numbers("flow").tolist()[:4] == [4.1, 4.2, 4.5, 4.6]


def test_bare_numbers_are_said_to_be_taken_as_specimens(saved):
    path = saved(WIDE["symbols"][0])
    assert "--across repetition" in read(path).warnings[0]
    table = read(path, across="repetition")
    assert "repetition" in table and "specimen" not in table and not table.warnings


def test_beside_a_specimen_column_they_are_repetitions(saved):
    table = read(saved("Emitter,H (kPa),q1 (L/h),q2 (L/h)\nA,100,4.1,4.2\nB,100,4.5,4.6\n"))
    assert table.texts("specimen") == list("AABB") and table.texts("repetition") == list("1212")


def test_a_wide_table_with_no_unit_for_its_values(saved):
    path = saved("Pressure (kPa),E1,E2,E3\n" + BY_PRESSURE)
    assert "--unit flow=" in refusal(path)
    assert values(path, units={"flow": "L/h"})[1] == [4.1, 4.2, 4.6, 5.1, 5.2, 5.6]


@pytest.mark.parametrize("header", ["Pressure (kPa),Flow (L/h),,", "Pressure (kPa),Red (L/h),Green (L/h),Blue (L/h)"])
def test_columns_that_may_be_specimens_are_asked_about(saved, header):
    path = saved(f"{header}\n{BY_PRESSURE}")
    assert "--column flow=B" in refusal(path)
    assert values(path, columns={"flow": "B:D"}, units={"flow": "L/h"})[1] == [4.1, 4.2, 4.6, 5.1, 5.2, 5.6]


def test_results_under_a_wide_table_are_no_specimens(saved):
    table = read(saved("Flow (L/h)\nEmitter,1 bar,2 bar,3 bar\n1,4,5,6\n2,4,5,6\n\nK,4.1,,\nx,0.4,,\n"))
    assert table.texts("specimen") == list("111222") and "row 6, row 7" in table.warnings[0]


def test_a_row_of_data_is_never_taken_for_pressures_across(saved):
    assert "no column for the pressure" in refusal(saved("Emitter,Riser (m),Flow (L/h)\n" + BY_SPECIMEN))
