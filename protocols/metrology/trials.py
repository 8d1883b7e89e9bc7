"""A run's discharge results with their uncertainty. Every result is propagated from the same uncertain points,
so what the points share (an instrument, a bore, the water) stays shared."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from analysis import uncertainty
from analysis.discharge import Curve, Lot, Observation, Step, analyse_discharge, repeatability
from analysis.uncertainty import Uncertain, budget, error, exp, expanded, linearised, mean
from analysis.units import KPA_PER_MCA
from analysis.variation import cv_sampling_error_pct
from protocols.metrology.discharge import Options, discharge_results
from protocols.record import Results

Quantities = dict[str, Uncertain]


@dataclass(frozen=True)
class Trial:
    """An observation with its uncertain values. `repeatability_lph` is the part of the flow's standard uncertainty
    that its own readings showed; `details` are added to its point in the results."""

    observation: Observation
    pressure_kpa: Uncertain
    flow_lph: Uncertain
    cd: Uncertain = None
    repeatability_lph: float = 0.0
    details: Mapping[str, Any] = field(default_factory=dict)


def trial_results(trials: Sequence[Trial], options: Options) -> Results:
    """The discharge results, with `KEY_uncertainty` (expanded) beside each value that has one, and `budgets`."""
    observations = [trial.observation for trial in trials]
    lots = analyse_discharge(observations)
    results = discharge_results(observations, lots, options)
    pooled = repeatability(lots)
    points = {trial.observation: _point(trial, pooled) for trial in trials}
    for row, trial in zip(results["points"], trials, strict=True):
        row |= trial.details
        _state(row, points[trial.observation])
    sizes = [_size(lot, row, points) for lot, row in zip(lots, results["sizes"], strict=True)]
    coefficients = _specimens(lots, results, points)
    overall = _means(sizes, "cvf_pct") | _means(coefficients, "cd") | (sizes[0] if len(sizes) == 1 else {})
    _state(results, overall)
    if (nominal := results["nominal"]) and nominal["deviation_pct"] is not None:
        flow = _flow_at(lots[0], nominal["pressure_kpa"], points, sizes[0])
        _state(nominal, {"measured_flow_lph": flow, "deviation_pct": 100 * flow / nominal["flow_lph"]})
    results["budgets"] = _budgets(lots, points, sizes, overall) if trials else {}
    return results


def _state(row: Results, quantities: Quantities) -> None:
    row |= {f"{key}_uncertainty": expanded(quantity) for key, quantity in quantities.items()}


def _means(members: Sequence[Quantities], *keys: str) -> Quantities:
    found = {key: [member[key] for member in members if key in member] for key in keys}
    return {key: mean(quantities) for key, quantities in found.items() if quantities}


def _point(trial: Trial, pooled: tuple[float, int] | None) -> Quantities:
    flowing = {"flow_lph": trial.flow_lph} | ({} if trial.observation.cd is None else {"cd": trial.cd})
    if pooled and trial.observation.flow_lph:
        # Repetitions may differ by more than the readings within one of them let on.
        unseen = pooled[0] ** 2 - (trial.repeatability_lph / trial.observation.flow_lph) ** 2
        scatter = error("repetitions", math.sqrt(max(unseen, 0.0)), dof=pooled[1], about=1.0)
        flowing = {key: quantity * scatter for key, quantity in flowing.items()}
    return {"pressure_kpa": trial.pressure_kpa} | flowing


def _step(step: Step, points: Mapping[Observation, Quantities]) -> Quantities:
    if len(step.observations) == 1:
        return points[step.observations[0]]

    def levelled(one: Observation) -> Uncertain:
        # An error in one specimen's pressure would pass for a difference in its flow.
        flow, point = step.levelled_lph(one), points[one]
        terms = [
            (point["flow_lph"], step.levelling(one)),
            (point["pressure_kpa"], -step.exponent * flow / one.pressure_kpa),
        ]
        return linearised(flow, terms)

    groups = list(step.specimens.values())
    specimens = [_means([points[one] for one in repeats], "pressure_kpa", "cd") for repeats in groups]
    quantities = _means(specimens, "pressure_kpa", "cd")
    shares = [(one, step.levelling(one) / (len(groups) * len(repeats))) for repeats in groups for one in repeats]
    quantities["flow_lph"] = linearised(step.flow_lph, [(points[one]["flow_lph"], share) for one, share in shares])
    if step.cv_pct is not None:
        quantities["cv_pct"] = uncertainty.cv_pct([mean([levelled(one) for one in repeats]) for repeats in groups])
    return quantities


def _size(lot: Lot, row: Results, points: Mapping[Observation, Quantities]) -> Quantities:
    # The same specimens serve at every pressure, so the luck of the draw is shared by all the steps.
    draw = error("sampling", 1.0, dof=len(lot.specimens) - 1)
    steps = {}
    for step, step_row in zip(lot.steps, row["steps"], strict=True):
        steps[step] = _step(step, points)
        if step.cv_pct is not None:
            steps[step]["cv_pct"] += draw * cv_sampling_error_pct(step.cv_pct, len(step.specimens))
        _state(step_row, steps[step])
    quantities = _curve(lot.curve, steps) if lot.curve else {}
    if variation := _means(list(steps.values()), "cv_pct"):
        quantities["cvf_pct"] = variation["cv_pct"]
    _state(row, quantities)
    return quantities


def _curve(curve: Curve, steps: Mapping[Step, Quantities]) -> Quantities:
    log_k, exponent = uncertainty.power_law(
        [steps[step]["pressure_kpa"] for step in curve.steps], [steps[step]["flow_lph"] for step in curve.steps]
    )
    return {"k": exp(log_k), "x": exponent, "k_lph_mca": exp(log_k + exponent * math.log(KPA_PER_MCA))}


def _specimens(lots: Sequence[Lot], results: Results, points: Mapping[Observation, Quantities]) -> list[Quantities]:
    everyone = []
    for lot, size_row in zip(lots, results["sizes"], strict=True):
        members = [_means([points[one] for one in repeats], "cd") for repeats in lot.specimens.values()]
        _state(size_row, _means(members, "cd"))
        everyone += members
    for row, quantities in zip(results["specimens"], everyone, strict=True):
        _state(row, quantities)
    return everyone


def _flow_at(lot: Lot, pressure_kpa: float, points: Mapping[Observation, Quantities], curve: Quantities) -> Uncertain:
    """As `Lot.flow_at`."""
    if step := lot.step_at(pressure_kpa):
        measured = _step(step, points)
        return measured["flow_lph"] * (pressure_kpa / measured["pressure_kpa"]) ** step.exponent
    return curve["k"] * exp(curve["x"] * math.log(pressure_kpa))


def _budgets(
    lots: Sequence[Lot], points: Mapping[Observation, Quantities], sizes: Sequence[Quantities], overall: Quantities
) -> Results:
    """Of the overall results, and, as examples, of the middle size's curve and of its middle point."""
    middle = len(lots) // 2
    lot = lots[middle]
    point = points[lot.steps[len(lot.steps) // 2].observations[0]]
    budgets = {key: budget(point[key]) for key in ("pressure_kpa", "flow_lph")}
    budgets |= {key: budget(overall[key]) for key in ("cd", "cvf_pct") if key in overall}
    return budgets | {
        key: budget(sizes[middle][key]) | {"size": lot.size} for key in ("k", "x") if key in sizes[middle]
    }
