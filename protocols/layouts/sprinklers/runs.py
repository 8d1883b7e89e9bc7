"""What the report of every test with collectors holds: conditions, log, rotation, uncertainty and raw catches."""

from collections.abc import Mapping

from protocols.layouts.budget import budget_section
from protocols.layouts.conformity import conformity_section, verdict_fact
from protocols.layouts.keyed import keyed_table
from protocols.layouts.sprinklers import words
from protocols.layouts.words import FLOW, PRESSURE
from protocols.record import Results
from protocols.sections import Axis, Block, Cell, Column, Fact, Facts, Note, Plot, Section, Series, Table, Value
from protocols.wording import Text, Words, prefixed

_MOST_COLUMNS = 12
_HIGHEST_WIND = Text("Highest wind", "Vento máximo")
_LOG = {
    "until_min": Column(Text("Until", "Até"), "min", decimals=1),
    "pressure_kpa": Column(Text("Gauge pressure", "Pressão no manômetro"), "kPa"),
    "flow_lph": Column(FLOW, "L/h"),
    "wind_mps": Column(words.WIND, "m/s", decimals=2),
    "highest_wind_mps": Column(_HIGHEST_WIND, "m/s", decimals=2),
    "wind_direction_deg": Column(Text("Wind from, vector mean", "Direção do vento, média vetorial"), "°", decimals=0),
    "air_temperature_c": Column(Text("Air temperature", "Temperatura do ar"), "°C", decimals=1),
    "humidity_pct": Column(Text("Humidity", "Umidade"), "%", decimals=0),
}
_TESTS = {
    "test": Column(words.TEST),
    "pressure_kpa": Column(PRESSURE, "kPa"),
    "measured_flow_lph": Column(FLOW, "L/h"),
    "wind_mps": _LOG["wind_mps"],
    "mean": Column(words.DEPTH, "mm", digits=3),
    "cuc_pct": words.CUC_COLUMN,
    "du_pct": words.DU_COLUMN,
}
_ROTATION = Text("Rotation", "Rotação")
_EVAPORATION = Text(
    "The controls lost {depth:.3g} mm. That is added to each collector that held water; the volumes below are as read.",
    "As testemunhas perderam {depth:.3g} mm, somados a cada coletor com água; os volumes abaixo são os lidos.",
)
_SCOPE = Text(
    "The uncertainties hold for the conditions of this test and the places of its collectors. They do not cover "
    "another wind, or another specimen.",
    "As incertezas valem para as condições deste ensaio e as posições de seus coletores. Não abrangem outro vento, nem "
    "outra amostra.",
)


def run_facts(results: Results) -> list[Fact]:
    return [*([(words.TEST, results["test"])] if len(results["tests"]) > 1 else []), *verdict_fact(results)]


def of_shown_test(section: Section, results: Results) -> Section:
    """A section that shows one test of several names it in its title."""
    title = prefixed(section.title, results["test"])
    return Section(title, section.blocks) if len(results["tests"]) > 1 else section


def run_sections(results: Results, *, with_tests: bool = True) -> list[Section]:
    tests, sections = results["tests"], conformity_section(results)
    if with_tests and len(tests) > 1:
        rows = [test | {"wind_mps": test["conditions"]["wind_mps"]} for test in tests]
        sections.append(Section(words.EVERY_TEST, [keyed_table(rows, _TESTS)]))
    budgets: list[tuple[Words, str, Results | None]] = [
        (words.RADIUS, "m", results.get("radius_m_budget")),
        ("CUC", "%", results.get("cuc_pct_budget")),
    ]
    for one in budget_section(budgets):
        sections.append(of_shown_test(Section(one.title, [*one.blocks, Note(_SCOPE)]), results))
    title = Text("Conditions and catches: {test}", "Condições e coletas: {test}")
    for test in tests:
        blocks = [
            Facts(_conditions(test)),
            *_nozzles(test),
            *_rotation(test),
            *_log(test, len(tests) == 1),
            *_catches(test),
        ]
        sections.append(Section(title.format(test=test["test"]), blocks))
    return sections


def _conditions(test: Results) -> list[Fact]:
    logged, rotation = test["conditions"], test["rotation"]
    by_pitot = Text("Pressure, by Pitot tube", "Pressão, por tubo de Pitot")
    at_nozzle = Text("Pressure at the nozzle's height", "Pressão na altura do bocal")
    facts = [
        (words.BORE, Value(test["diameter_mm"], "mm", decimals=2)),
        (by_pitot if test["pitot_kpa"] else at_nozzle, Value(test["pressure_kpa"], "kPa")),
        (FLOW, Value(test["measured_flow_lph"], "L/h")),
        (Text("Share of it caught", "Fração coletada"), Value(test.get("caught_pct"), "%", decimals=1)),
        (Text("Duration", "Duração"), Value(test["duration_s"] / 60, "min", decimals=2)),
        (_ROTATION, Value(rotation["rpm"], "rpm", digits=3)),
        (Text("Passes over each collector", "Passagens por coletor"), Value(rotation["passes"], decimals=0)),
        *((one.title, Value(logged[key], one.unit, decimals=one.decimals)) for key, one in list(_LOG.items())[3:]),
    ]
    return [(label, value) for label, value in facts if value.value is not None]


def _nozzles(test: Results) -> list[Block]:
    rows = [
        [
            nozzle["bore_mm"],
            len(nozzle["fillings_s"]),
            sum(nozzle["fillings_s"]) / len(nozzle["fillings_s"]),
            nozzle["flow_lph"],
        ]
        for nozzle in test["nozzles"]
    ]
    columns = [
        Column(words.BORE, "mm", decimals=2),
        Column(Text("Fillings", "Enchimentos")),
        Column(Text("Mean time", "Tempo médio"), "s", decimals=1),
        Column(FLOW, "L/h"),
    ]
    return [Table(columns, rows, Text("Flow by timed vessel", "Vazão pelo método volumétrico"))] if rows else []


def _rotation(test: Results) -> list[Block]:
    rotation = test["rotation"]
    if not (sectors := rotation["sectors"]):
        return []
    columns = [Column(f"{one['start_deg']}°", digits=3) for one in sectors]
    caption = Text(
        "Rotation (rpm) in the 45° sector from each bearing", "Rotação (rpm) no setor de 45° desde cada azimute"
    )
    summary: list[Fact] = [
        (
            Text("Harmonic mean of the sectors", "Média harmônica dos setores"),
            Value(rotation["sector_mean_rpm"], "rpm", digits=3),
        ),
        (
            Text("Their (max − min)/mean", "Seu (máx − mín)/média"),
            Value(rotation["sector_variation_pct"], "%", decimals=1),
        ),
    ]
    return [Table(columns, [[one["rpm"] for one in sectors]], caption), Facts(summary)]


def _log(test: Results, with_plot: bool) -> list[Block]:
    if not (log := [entry | {"until_min": entry["until_s"] / 60} for entry in test["log"]]):
        return []
    blocks: list[Block] = [keyed_table(log, _LOG, Text("Log of the collection", "Registro da coleta"))]
    if with_plot and len(log) > 1 and test["conditions"]["wind_mps"] is not None:
        middles_min = [(entry["until_s"] - entry["duration_s"] / 2) / 60 for entry in log]
        series = [
            Series(title, middles_min, [entry[key] for entry in log], "joined")
            for title, key in ((words.MEAN, "wind_mps"), (_HIGHEST_WIND, "highest_wind_mps"))
        ]
        x, y = Axis(Text("Time", "Tempo"), "min", from_zero=True), Axis(words.WIND, "m/s", from_zero=True)
        blocks.append(Plot(Text("Wind during the collection", "Vento durante a coleta"), x, y, series))
    return blocks


def _catches(test: Results) -> list[Block]:
    """A grid as it lies on the ground, and lines side by side; in parts, where that is too wide for a page."""
    if not (catches := test["catches"]):
        return []
    is_grid = "measured" in test
    across, down = ("column", "row") if is_grid else ("row", "column")
    volumes = {(one[down], one[across]): one["volume_ml"] for one in catches}
    firsts = {one[down]: one for one in reversed(catches)}
    heads = {one[across]: str(one["column"] + 1) if is_grid else one["label"][0] for one in catches}
    if is_grid:
        lead = [Column(Text("Row", "Linha"))]
    else:
        lead = [
            Column("#"),
            Column(Text("Distance", "Distância"), "m", decimals=2),
            Column(Text("Opening", "Boca"), "cm²"),
        ]

    def leading(one: Results) -> list[Cell]:
        distance_m = one["x_m"] if "lines" in test else (one["x_m"] ** 2 + one["y_m"] ** 2) ** 0.5
        return [one["row"] + 1] if is_grid else [one["column"] + 1, distance_m, one["area_cm2"]]

    decimals = 0 if all(volume is None or volume == round(volume) for volume in volumes.values()) else 1
    caption = Text("Catches (mL); a dash has no reading", "Coletas (mL); o traço indica falta de leitura")
    blocks: list[Block] = (
        [] if test["evaporation_mm"] is None else [Note(_EVAPORATION.format(depth=test["evaporation_mm"]))]
    )
    for start in range(0, len(heads), _MOST_COLUMNS):
        part = sorted(heads)[start : start + _MOST_COLUMNS]
        rows = [[*leading(firsts[row]), *(volumes.get((row, place)) for place in part)] for row in sorted(firsts)]
        blocks.append(Table([*lead, *(Column(heads[place], decimals=decimals) for place in part)], rows, caption))
    return blocks


def exported_catches(results: Results, columns: Mapping[str, Column]) -> Table:
    """A row for each collector of each test. A key is the collector's, or else its test's."""
    rows = [
        [test["test"], catch["label"], *(catch[key] if key in catch else test[key] for key in columns)]
        for test in results["tests"]
        for catch in test["catches"]
    ]
    return Table([Column("Test"), Column("Collector"), *columns.values()], rows)
