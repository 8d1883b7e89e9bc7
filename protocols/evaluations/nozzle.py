"""Nozzles: a discharge curve and Cd for each, and CVf among those of one size."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from analysis.discharge import Observation
from analysis.grouping import size_names
from analysis.uncertainty import Uncertain, power_product, scatter, value_of
from protocols.cautions import warn
from protocols.exported import Exported
from protocols.layouts.discharge import discharge_sections
from protocols.metrology.conformity import Requirement, state_conformity
from protocols.metrology.discharge import Options, left_out, sizes_guessed
from protocols.metrology.discharge_export import exported_discharge
from protocols.metrology.instruments import Instruments
from protocols.metrology.outlet import Outlet, correction_doubts, corrections
from protocols.metrology.trials import Trial, trial_results
from protocols.metrology.water import water_temperature_c
from protocols.record import Key, Point, Results, RunRecord
from protocols.sections import Section
from protocols.wording import Text

Labels = Mapping[str, Any]


def results(record: RunRecord) -> Results:
    points = [_less_noise(point) for point in record.points if {"specimen", "diameter_mm"} <= point.labels.keys()]
    nozzles = {point.labels["specimen"]: point.labels for point in points}
    trials = _trials(record, [point for point in points if _has_both(point)], nozzles)
    found = trial_results(list(trials.values()), Options())
    for row in found["specimens"] + found["points"]:
        row |= {name: nozzles[row["specimen"]].get(name) or None for name in ("maker", "nominal_mm")}
    used = [point for point in points if point.key in trials]
    found["corrections"] = corrections(record, used)
    found["cross_check"] = _cross_check(record, found)
    flows_lph = [flow for point in points if (flow := point.value("flow")) is not None]
    if backwards := [flow for flow in flows_lph if flow < 0]:
        warn(found, _REVERSED.format(count=len(backwards), lowest=min(backwards)))
    warn(found, *left_out(sum(point.excluded is None for point in points) - len(used) - len(backwards)))
    warn(found, *correction_doubts(record, used))
    if not all(labels.get("nominal_mm") for labels in nozzles.values()):
        warn(found, *sizes_guessed(found))
    is_bore_assumed = record.parameters.get("diameter", ()) is None and not record.parameters.get("nozzles")
    is_whole = not is_bore_assumed and all(flow > 0 for flow in flows_lph)
    return found | _conformity(record, found, nozzles, is_whole=is_whole)


def sections(results: Results) -> list[Section]:
    return discharge_sections(results)


def exported(record: RunRecord, results: Results) -> Exported:
    return exported_discharge(results)


def _less_noise(point: Point) -> Point:
    """A meter in still water wanders about zero. Within three standard errors, that is no flow and no reversal."""
    flow = point.values.get("flow")
    if flow is None or flow.value is None or abs(flow.value) > 3 * (flow.standard_error or 0.0):
        return point
    return replace(point, values={**point.values, "flow": replace(flow, value=0.0)})


def _has_both(point: Point) -> bool:
    pressure, flow = point.value("pressure"), point.value("flow")
    return pressure is not None and flow is not None and pressure > 0 and flow >= 0


def _trials(record: RunRecord, points: Sequence[Point], nozzles: Mapping[str, Labels]) -> dict[Key, Trial]:
    instruments = Instruments(record)
    outlet, sizes = Outlet(record, instruments), _sizes(nozzles)
    bores = {name: _bore_mm(record, labels, instruments) for name, labels in nozzles.items()}
    trials: dict[Key, Trial] = {}
    for point in points:
        name, flow = point.labels["specimen"], instruments.measured(point.values["flow"])
        pressure = outlet.pressure_kpa(point, flow)
        if value_of(pressure) <= 0:
            continue
        observation = Observation(
            pressure_kpa=value_of(pressure),
            flow_lph=value_of(flow),
            specimen=name,
            repetition=point.labels.get("repetition"),
            set_pressure_kpa=point.labels.get("set_pressure_kpa"),
            diameter_mm=point.labels["diameter_mm"],
            size=sizes[name],
            temperature_c=water_temperature_c(record, point),
        )
        own_scatter = point.values["flow"].standard_error or 0.0
        factors = [(flow, 1), (bores[name], -2), (pressure, -0.5), (instruments.density(point), 0.5)]
        cd = observation.cd and power_product(observation.cd, factors)
        trials[point.key] = Trial(observation, pressure, flow, cd, own_scatter, _details(point))
    return trials


def _sizes(nozzles: Mapping[str, Labels]) -> dict[str, str]:
    """Nozzles are of one size when they share a maker and a nominal bore, or else a maker and close bores."""
    unnamed = defaultdict(list)
    for labels in nozzles.values():
        if not labels.get("nominal_mm"):
            unnamed[labels.get("maker") or ""].append(labels["diameter_mm"])
    by_bore = {maker: size_names(bores) for maker, bores in unnamed.items()}
    sizes = {}
    for name, labels in nozzles.items():
        maker, nominal = labels.get("maker") or "", labels.get("nominal_mm")
        sizes[name] = f"{maker} {f'{nominal:g} mm' if nominal else by_bore[maker][labels['diameter_mm']]}".strip()
    return sizes


def _bore_mm(record: RunRecord, labels: Labels, instruments: Instruments) -> Uncertain:
    """One instrument measures every bore, so its error is shared; the scatter of a bore's readings is its own."""
    bore = labels["diameter_mm"] + instruments.shared("bore", record.parameters.get("bore_uncertainty") or 0.0)
    return bore + scatter("bore readings", labels.get("bore_readings_mm") or ())


def _details(point: Point) -> dict[str, float | None]:
    gauge, second = point.values["pressure"].value, point.value("check_pressure")
    difference = 100 * (second / gauge - 1) if second is not None and gauge else None
    return {"gauge_pressure_kpa": gauge, "check_difference_pct": difference}


def _cross_check(record: RunRecord, found: Results) -> Results | None:
    differences = [row["check_difference_pct"] for row in found["points"] if row["check_difference_pct"] is not None]
    if not differences:
        return None
    largest, limit = max(differences, key=abs), record.parameters.get("cross_check")
    if limit and abs(largest) > limit:
        warn(found, _GAUGES_DISAGREE.format(largest=abs(largest), limit=limit))
    return {"largest_difference_pct": largest, "limit_pct": limit}


def _conformity(record: RunRecord, found: Results, nozzles: Mapping[str, Labels], *, is_whole: bool) -> Results:
    """Every nozzle must be within the tolerance, so the lowest and the highest are the ones shown."""
    nominal, tolerance = record.parameters.get("nominal_cd"), record.parameters.get("cd_tolerance")
    if not nominal or not tolerance or not found["specimens"]:
        return state_conformity(record, "", [])
    ranked = sorted(found["specimens"], key=lambda row: row["cd"] or 0.0)
    low, high = nominal * (1 - tolerance / 100), nominal * (1 + tolerance / 100)
    title = Text("Cd of {name}", "Cd de {name}")
    requirements = [
        Requirement(title.format(name=name), row["cd"] or 0.0, row.get("cd_uncertainty"), "", low, high)
        for name, row in {row["specimen"]: row for row in (ranked[0], ranked[-1])}.items()
    ]
    unmeasured = nozzles.keys() - {row["specimen"] for row in ranked}
    requirements += [Requirement(title.format(name=name), None, None, "", low, high) for name in sorted(unmeasured)]
    specification = _SPECIFICATION.format(nominal=nominal, tolerance=tolerance)
    return state_conformity(record, specification, requirements, is_whole=is_whole)


_SPECIFICATION = Text(
    "Specification: each nozzle's mean Cd is within {tolerance:g} % of {nominal:g}, as stated for this test.",
    "Especificação: o Cd médio de cada bocal difere no máximo {tolerance:g} % de {nominal:g}, conforme definido "
    "para este ensaio.",
)
_REVERSED = Text(
    "The flow was reversed at {count} point(s), down to {lowest:.3g} L/h. They give no Cd, and are left out. "
    "Check the way that the meter is mounted and wired, and its zero.",
    "A vazão foi negativa em {count} ponto(s), chegando a {lowest:.3g} L/h. Eles não fornecem Cd e foram "
    "desconsiderados. Verifique o sentido de montagem, a ligação e o zero do medidor.",
)
_GAUGES_DISAGREE = Text(
    "The two gauges differ by up to {largest:.1f} %, more than the {limit:g} % allowed. Bleed their lines and check.",
    "Os dois manômetros diferem em até {largest:.1f} %, mais que os {limit:g} % admitidos. Purgue as linhas e "
    "verifique ambos.",
)
