"""The conditions of one collection, as results: pressure, flow, weather, rotation and the raw catches."""

from collections.abc import Callable, Sequence
from statistics import fmean

from analysis.collectors import collected_flow_lph
from analysis.errors import InputError
from analysis.grouping import grouped
from analysis.orifice import column_kpa
from analysis.sprinklers.timing import full_turn_rpm, rotation_rpm
from analysis.sprinklers.transect import variation_pct
from analysis.water import DEFAULT_TEMPERATURE_C, density_kgm3
from protocols.cautions import warn
from protocols.metrology.conformity import Requirement, state_conformity
from protocols.record import Point, Results, RunRecord
from protocols.sprinklers.collection import Collection, collections_of, is_collection
from protocols.sprinklers.standing import SECTOR_DEG
from protocols.sprinklers.uniformity import listed, with_tests
from protocols.standards.iso_15886_3 import Iso15886Part3
from protocols.wording import Text

_LOGGED = {
    "pressure": "pressure_kpa",
    "flow": "flow_lph",
    "wind": "wind_mps",
    "wind_direction": "wind_direction_deg",
    "air_temperature": "air_temperature_c",
    "humidity": "humidity_pct",
}
_PITOT_OFF = Text(
    "The Pitot tube read {pitot:.4g} kPa, where the test pressure is {wanted:.4g} kPa.",
    "O tubo de Pitot indicou {pitot:.4g} kPa, sendo a pressão de ensaio {wanted:.4g} kPa.",
)
_NO_FLOW = Text(
    "The meter read {flow:.3g} L/h, so the flow counts as not measured. Check that the water goes through it, and "
    "which way.",
    "O medidor indicou {flow:.3g} L/h; a vazão é tomada como não medida. Verifique se a água passa por ele, e em que "
    "sentido.",
)
_UNREAD = Text(
    "{read} of {count} collectors have been read. Results follow once all are, controls included.",
    "{read} de {count} coletores foram lidos. Os resultados saem após a leitura de todos, inclusive as testemunhas.",
)
_SEVERAL = Text(
    "The run holds {count} tests. The leading figures are those of '{test}' alone, and no mean of them all.",
    "A execução contém {count} ensaios. Os primeiros valores são apenas os de '{test}', e não a média de todos.",
)
_NO_RESULT = Text("These catches give no result. {reason}", "Estas coletas não dão resultado. {reason}")
_AGREED = Text("Specification: the limits set for this test.", "Especificação: os limites definidos para este ensaio.")


def run_results(
    record: RunRecord,
    unfinished: Callable[[Collection | None], Results],
    finished: Callable[[Collection], Results],
) -> Results:
    """The latest test that has been read in full, or else the latest of all, with every test under `tests`."""
    collections = collections_of(record)
    tests = [_test(collection, unfinished, finished) for collection in collections]
    shown = [test for test, collection in zip(tests, collections, strict=True) if collection.is_read] or tests
    headline = shown[-1] if shown else unfinished(None) | {"test": None}
    results = with_tests(headline, tests)
    return warn(results, _SEVERAL.format(count=len(tests), test=headline["test"])) if len(tests) > 1 else results


def _test(
    collection: Collection, unfinished: Callable[[Collection], Results], finished: Callable[[Collection], Results]
) -> Results:
    conditions = conditions_of(collection)
    if not collection.is_read:
        results = warn(
            unfinished(collection), _UNREAD.format(read=len(collection.catches), count=conditions["laid_out"])
        )
    else:
        try:
            results = finished(collection)
        except InputError as error:
            results = warn(unfinished(collection), _NO_RESULT.format(reason=error))
    wanted_kpa, pitot_kpa = conditions["set_pressure_kpa"], conditions["pitot_kpa"]
    tolerance_pct = collection.record.limits_of(Iso15886Part3).pressure_tolerance_pct
    if pitot_kpa is not None and abs(pitot_kpa - wanted_kpa) > wanted_kpa * tolerance_pct / 100:
        warn(results, _PITOT_OFF.format(pitot=pitot_kpa, wanted=wanted_kpa))
    if (metered_lph := collection.point.value("flow")) is not None and metered_lph <= 0:
        warn(results, _NO_FLOW.format(flow=metered_lph))
    return conditions | results


def judged(record: RunRecord, results: Results, others: Sequence[Requirement] = ()) -> Results:
    """The standards set no least CUC, so it is judged only against one that was given."""
    requirements = list(others)
    if required_pct := record.parameters["required_cuc"]:
        for test in results["tests"] or [results]:
            title = f"CUC, {test['test']}" if len(results["tests"]) > 1 else "CUC"
            requirements.append(Requirement(title, test["cuc_pct"], test.get("cuc_pct_uncertainty"), "%", required_pct))
    metered_lph = [test["conditions"]["flow_lph"] for test in results["tests"]]
    is_none_skipped = len(results["tests"]) == sum(map(is_collection, record.points))
    is_whole = is_none_skipped and all(flow is None or flow > 0 for flow in metered_lph)
    return results | state_conformity(record, _AGREED, requirements, is_whole=is_whole)


def conditions_of(collection: Collection) -> Results:
    point, labels = collection.point, collection.point.labels
    pitots = [one.value("pitot") for one in collection.with_value("pitot")]
    logged = _logged(point)
    nozzles = nozzle_flows(collection)
    return {
        "test": collection.name,
        "specimen": labels["specimen"],
        "diameter_mm": labels["diameter_mm"],
        "repetition": labels["repetition"],
        "set_pressure_kpa": labels["test_pressure_kpa"],
        "pressure_kpa": pitots[-1] if pitots else _at_nozzle_kpa(collection),
        "pitot_kpa": pitots[-1] if pitots else None,
        "measured_flow_lph": measured_flow_lph(collection),
        "nozzles": nozzles,
        "duration_s": point.value("time"),
        "conditions": logged,
        "log": logged_intervals(collection),
        "rotation": _rotation(collection),
        "evaporation_mm": collection.evaporation_mm,
        "laid_out": labels["collectors"],
        "catches": [
            {key: one.labels[key] for key in ("label", "row", "column", "x_m", "y_m", "area_cm2")}
            | {"volume_ml": volume, "depth_mm": depth}
            for one, volume, depth in zip(
                collection.catches, listed(collection.volumes_ml), listed(collection.depths_mm), strict=True
            )
        ],
    }


def _at_nozzle_kpa(collection: Collection) -> float | None:
    site, gauge_kpa = collection.record.site, collection.point.value("pressure")
    if gauge_kpa is None or collection.point.labels.get("imported"):
        return gauge_kpa
    return gauge_kpa + column_kpa(site.gauge_height_m or 0, density_kgm3(DEFAULT_TEMPERATURE_C), site.gravity_mps2)


def _logged(point: Point) -> Results:
    pressure, wind = point.values.get("pressure"), point.values.get("wind")
    return {key: point.value(role) for role, key in _LOGGED.items()} | {
        "lowest_pressure_kpa": pressure and pressure.lowest,
        "highest_pressure_kpa": pressure and pressure.highest,
        "highest_wind_mps": wind and wind.highest,
    }


def logged_intervals(collection: Collection) -> list[Results]:
    """`until_s` is the open time at the end of each interval."""
    entries, until_s = [], 0.0
    for point in collection.with_value("time"):
        duration_s = point.value("time") or 0
        until_s += duration_s
        entries.append({"until_s": until_s, "duration_s": duration_s, **_logged(point)})
    return entries


def _timings(collection: Collection, name: str, label: str) -> dict[float, list[float]]:
    timed = grouped((point for point in collection.others if point.value(name)), lambda point: point.labels[label])
    return {group: [point.value(name) or 0 for point in points] for group, points in timed.items()}


def nozzle_flows(collection: Collection) -> list[Results]:
    """The mean of each nozzle's timed fillings of the vessel."""
    vessel_ml = 1000 * collection.record.parameters.get("vessel", 0)
    bores = {one.labels["nozzle"]: one.labels["bore_mm"] for one in collection.with_value("filling")}
    return [
        {
            "bore_mm": bores[nozzle],
            "fillings_s": times,
            "flow_lph": fmean(collected_flow_lph(vessel_ml, time) for time in times),
        }
        for nozzle, times in _timings(collection, "filling", "nozzle").items()
    ]


def measured_flow_lph(collection: Collection) -> float | None:
    """By the meter, or as the sum of the nozzles if every one of them was timed. A meter at zero or below saw none."""
    nozzles = nozzle_flows(collection)
    if len(nozzles) == 1 + len(collection.record.parameters.get("spreaders") or []):
        return float(sum(nozzle["flow_lph"] for nozzle in nozzles))
    return max(collection.point.value("flow") or 0.0, 0.0) or None


def _rotation(collection: Collection) -> Results:
    turns = _timings(collection, "rotation", "angle_deg")
    rpm = next((rotation_rpm(seconds, angle_deg) for angle_deg, seconds in turns.items()), None)
    sectors = {
        start_deg: rotation_rpm(seconds, SECTOR_DEG)
        for start_deg, seconds in _timings(collection, "sector_time", "start_deg").items()
    }
    rpms = list(sectors.values())
    return {
        "rpm": rpm,
        "passes": rpm and rpm * collection.hours * 60 * 360 / collection.record.parameters.get("sector", 360),
        "sectors": [{"start_deg": start_deg, "rpm": speed} for start_deg, speed in sectors.items()],
        "sector_mean_rpm": full_turn_rpm(rpms) if len(rpms) * SECTOR_DEG == 360 else None,
        "sector_variation_pct": variation_pct(rpms),
    }
