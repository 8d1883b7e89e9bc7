"""Emitters: each flow is a collected volume over its time. The lot is judged following ISO 9261 or ISO 8026."""

import math
from collections.abc import Iterable
from dataclasses import replace

from analysis.collectors import collected_flow_lph
from analysis.discharge import Observation
from analysis.uncertainty import Uncertain, value_of
from protocols.cautions import warn
from protocols.exported import Exported
from protocols.layouts.discharge import discharge_sections
from protocols.metrology.conformity import Requirement, specification_of, state_conformity
from protocols.metrology.discharge import Options, left_out
from protocols.metrology.discharge_export import exported_discharge
from protocols.metrology.instruments import Instruments
from protocols.metrology.outlet import Outlet, correction_doubts, corrections
from protocols.metrology.trials import Trial, trial_results
from protocols.metrology.water import water_temperature_c
from protocols.record import Point, Results, RunRecord
from protocols.sections import Section
from protocols.standards.iso_8026 import Iso8026
from protocols.standards.iso_9261 import Iso9261
from protocols.wording import Text

# An empty vessel may weigh a little less than its tare.
_EMPTY_VESSEL_G = 0.5


def results(record: RunRecord) -> Results:
    collections = {point.key: point for point in record.points if {"pressure", "time"} <= point.values.keys()}
    # A lone specimen's vessel is weighed in place, so its collection is its catch.
    catches = [(point, point) for point in collections.values() if "mass" in point.values]
    catches += [(point, collections[point.key[:-1]]) for point in record.points if point.key[:-1] in collections]
    catches = [(catch, collection) for catch, collection in catches if catch.excluded is None]
    trials = _trials(record, collections.values(), catches)
    given = record.parameters
    options = Options(
        nominal_flow_lph=given.get("nominal_flow"),
        nominal_pressure_kpa=given.get("nominal_pressure"),
        emitters_per_plant=given.get("emitters_per_plant") or 1,
    )
    found = trial_results(trials, options)
    used = [point for point in collections.values() if point.excluded is None]
    found["corrections"] = corrections(record, used)
    warn(found, *left_out(len(catches) - len(trials)), *correction_doubts(record, used))
    if record.status == "completed" and found["nominal"] and found["nominal"]["deviation_pct"] is None:
        warn(found, _NOMINAL_NOT_TESTED)
    # A specimen that gave nothing shows in the CV only if that was at the nominal pressure.
    amounts = [catch.value(name) for catch, _ in catches for name in ("volume", "mass")]
    is_whole = all(amount is None or amount > 0 for amount in amounts)
    return found | (_conformity(record, found, is_whole=is_whole) if trials else state_conformity(record, "", []))


def sections(results: Results) -> list[Section]:
    return discharge_sections(results)


def exported(record: RunRecord, results: Results) -> Exported:
    return exported_discharge(results)


def _trials(record: RunRecord, collections: Iterable[Point], catches: list[tuple[Point, Point]]) -> list[Trial]:
    instruments = Instruments(record)
    outlet = Outlet(record, instruments)
    # The specimens of one collection share its pressure and its time, errors and all.
    conditions = {
        point.key: (outlet.pressure_kpa(point), instruments.duration(point.values["time"]))
        for point in collections
        if (point.value("pressure") or 0) > 0 and (point.value("time") or 0) > 0
    }
    trials = []
    for catch, collection in catches:
        volume = _volume_ml(catch, collection, instruments)
        pressure, time = conditions.get(collection.key, (0.0, 0.0))
        if volume is None or value_of(pressure) <= 0:
            continue
        flow = collected_flow_lph(volume, time)
        observation = Observation(
            pressure_kpa=value_of(pressure),
            flow_lph=value_of(flow),
            specimen=catch.labels.get("label") or collection.labels.get("specimen", ""),
            repetition=collection.labels.get("repetition"),
            series=collection.labels.get("series", ""),
            set_pressure_kpa=collection.labels.get("set_pressure_kpa"),
            temperature_c=water_temperature_c(record, collection),
        )
        details = {"volume_ml": value_of(volume), "time_s": value_of(time)}
        trials.append(Trial(observation, pressure, flow, details=details))
    return trials


def _volume_ml(catch: Point, collection: Point, instruments: Instruments) -> Uncertain | None:
    """None for a catch that is missing, or impossible."""
    if (volume := catch.value("volume")) is not None:
        return instruments.measured(catch.values["volume"]) if volume >= 0 else None
    if (mass := catch.value("mass")) is None or mass < -_EMPTY_VESSEL_G:
        return None
    return instruments.weighed_ml(replace(catch.values["mass"], value=max(mass, 0.0)), collection)


def _conformity(record: RunRecord, found: Results, *, is_whole: bool) -> Results:
    is_regulated = record.parameters.get("regulated")
    if record.parameters.get("standard") == Iso8026.name:
        sprayers = record.limits_of(Iso8026)
        allowed_pct = sprayers.regulated_flow_deviation_pct if is_regulated else sprayers.flow_deviation_pct
        requirements = _flow_requirement(found, allowed_pct)
        return state_conformity(record, specification_of(sprayers), requirements, is_whole=is_whole)
    limits = record.limits_of(Iso9261)
    requirements = [
        *_variation_requirement(record, found, limits),
        *_flow_requirement(found, limits.flow_deviation_pct),
        *_exponent_requirement(record, found, limits),
    ]
    return state_conformity(record, specification_of(limits), requirements, is_whole=is_whole)


def _flow_requirement(found: Results, allowed_pct: float) -> list[Requirement]:
    if not (nominal := found["nominal"]):
        return []
    title = Text("Mean flow, off nominal", "Vazão média, desvio da nominal")
    deviation, uncertainty = nominal["deviation_pct"], nominal.get("deviation_pct_uncertainty")
    return [Requirement(title, deviation, uncertainty, "%", -allowed_pct, allowed_pct)]


def _variation_requirement(record: RunRecord, found: Results, limits: Iso9261) -> list[Requirement]:
    """The limit is on the CV at the nominal pressure. Where that was not a step, CVf stands in for it."""
    if record.parameters.get("specimens") == 1:
        return []
    nominal_kpa = record.parameters.get("nominal_pressure") or math.nan
    for step in found["sizes"][0]["steps"]:
        if step["cv_pct"] is not None and math.isclose(step["set_pressure_kpa"] or 0, nominal_kpa, rel_tol=1e-4):
            title = Text("CV at the nominal pressure", "CV na pressão nominal")
            return [Requirement(title, step["cv_pct"], step["cv_pct_uncertainty"], "%", at_most=limits.cv_pct)]
    return [Requirement("CVf", found["cvf_pct"], found.get("cvf_pct_uncertainty"), "%", at_most=limits.cv_pct)]


def _exponent_requirement(record: RunRecord, found: Results, limits: Iso9261) -> list[Requirement]:
    title, exponent, uncertainty = Text("Exponent x", "Expoente x"), found["x"], found.get("x_uncertainty")
    if record.parameters.get("regulated"):
        return [Requirement(title, exponent, uncertainty, at_most=limits.regulated_exponent)]
    if declared := record.parameters.get("declared_exponent"):
        reach = abs(declared) * limits.exponent_deviation_pct / 100
        return [Requirement(title, exponent, uncertainty, "", declared - reach, declared + reach)]
    return []


_NOMINAL_NOT_TESTED = Text(
    "The nominal pressure lies outside the pressures measured, so the flow was not compared with the nominal one.",
    "A pressão nominal está fora das pressões medidas; por isso, a vazão não foi comparada com a nominal.",
)
