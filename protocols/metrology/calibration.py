"""One instrument's calibration as plain data: what the certificate shows and the log keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analysis.calibration import Comparison, Tolerance, assess, correction_from
from analysis.uncertainty import Uncertain, budget, expanded, value_of
from protocols.cautions import warn
from protocols.record import Point, Results, RunRecord
from protocols.wording import Text


@dataclass(frozen=True)
class Level:
    """The mean at one pressure or flow. `in_force` is the correction that the run applied; `details` go to its row."""

    reference: Uncertain
    error: Uncertain
    in_force: float
    details: Mapping[str, Any]

    def comparison(self) -> Comparison:
        reference = value_of(self.reference)
        raw = reference + value_of(self.error)
        return Comparison(reference, raw, raw + self.in_force, expanded(self.error), expanded(self.reference))


def calibrated_channels(record: RunRecord) -> list[str]:
    return list(dict.fromkeys(name for point in record.points for name in point.labels.get("calibrating", ())))


def indication(record: RunRecord, point: Point, channel: str) -> tuple[float, float] | None:
    """The raw value and the correction in force. An amendment changes only the value, so the raw one is found
    again from it."""
    if (value := point.value(channel)) is None:
        return None
    calibration, raw = record.channels[channel].calibration, point.values[channel].raw
    if raw is None or any(one.key == point.key and one.name == channel for one in record.amendments):
        raw = value
        for _ in range(20):
            raw += value - calibration.corrected(raw)
    return raw, value - raw


def reference_of(record: RunRecord, points: Sequence[Point], name: str) -> str:
    """The reference as the user stated it, and as the log knows the instrument behind the value so named."""
    stated = [record.parameters.get("reference") or ""]
    used = {point.values[name].channel for point in points if name in point.values}
    for channel in (channel for channel in record.channels.values() if channel.name in used):
        facts = (channel.maker, channel.model, channel.serial, channel.calibration.certificate)
        stated.append(" ".join(fact for fact in facts if fact))
    return "; ".join(filter(None, stated))


def outcome(
    record: RunRecord, name: str, levels: Sequence[Level], limits: tuple[Tolerance, Tolerance], *, is_whole: bool
) -> Results:
    """`limits` are the tolerance and the largest correction. A verdict needs a completed run that `is_whole`."""
    channel, (tolerance, largest) = record.channels[name], limits
    is_check = record.parameters["purpose"] == "check"
    comparisons = [level.comparison() for level in levels]
    found: Results = {
        "channel": name,
        "unit": channel.unit,
        "model": channel.model,
        "serial": channel.serial,
        "purpose": record.parameters["purpose"],
        "tolerance": tolerance.absolute,
        "tolerance_pct": tolerance.percent,
        "verdict": None,
        "assessment": None,
        "points": [],
        "budget": None,
        "correction": [],
        "lowest": None,
        "highest": None,
        "u_constant": 0.0,
        "u_relative": 0.0,
    }
    if not levels:
        return found
    correction = None if is_check else correction_from(comparisons, record.parameters["degree"])
    for level, one in zip(levels, comparisons, strict=True):
        residual = correction.residual(one) if correction else None
        more = {"residual": residual, "coverage_factor": budget(level.error)["coverage_factor"], **level.details}
        found["points"].append(_row(one, tolerance) | more)
    found["budget"] = budget(levels[-1].error)
    if record.status == "completed" and is_whole:
        assessment = assess(comparisons, correction, tolerance, largest, record.decision_rule)
        found |= {"verdict": assessment.verdict, "assessment": vars(assessment)}
    return found | correction.as_data() if correction and found["verdict"] in ("pass", "corrected") else found


def calibration_results(
    record: RunRecord, outcomes: list[Results], conditions: Results, doubts: Sequence[Text]
) -> Results:
    """An instrument conforms when it is within tolerance as it will be used, which is with its correction."""
    verdicts = [one["verdict"] for one in outcomes]
    conforms = False if "failed" in verdicts else None if None in verdicts or not verdicts else True
    found = {"calibrations": outcomes, "conditions": conditions, "rule": record.decision_rule, "conforms": conforms}
    return warn(found, *doubts, *(text for one in outcomes for text in _findings(record, one)))


def _row(one: Comparison, tolerance: Tolerance) -> Results:
    return {
        "reference": one.reference,
        "indication": one.indication,
        "error": one.error,
        "error_pct": 100 * one.error / one.reference if one.reference > tolerance.at(one.reference) * 10 else None,
        "uncertainty": one.uncertainty,
        "as_found": one.as_found - one.reference,
        "tolerance": tolerance.at(one.reference),
    }


def _findings(record: RunRecord, one: Results) -> list[Text]:
    if one["assessment"] is None:
        finding = _INCOMPLETE if record.status == "completed" else None
    elif one["verdict"] is None:
        finding = _INCONCLUSIVE
    elif one["verdict"] != "failed":
        finding = _CORRECTED if one["verdict"] == "corrected" else None
    elif one["purpose"] == "check":
        finding = _FAILED_CHECK
    else:
        finding = _NOT_CURED if one["assessment"]["correctable"] else _TOO_FAR_OFF
    return [finding.format(name=one["channel"], largest=record.parameters["largest_correction"])] if finding else []


_INCOMPLETE = Text(
    "Too many points of {name} are missing for a verdict. Repeat the run.",
    "Faltam pontos demais de {name} para um parecer. Repita o ensaio.",
)
_INCONCLUSIVE = Text(
    "{name} is not shown to be within tolerance, but the reference's uncertainty could be the cause, so there is no "
    "verdict. Use a better reference, or a wider tolerance.",
    "Não ficou demonstrado que {name} atende à tolerância, mas a causa pode ser a incerteza da referência; por isso, "
    "não há parecer. Use uma referência melhor ou uma tolerância maior.",
)
_CORRECTED = Text(
    "{name} was out of tolerance as found. It is within tolerance only with the new correction.",
    "{name} foi encontrado fora da tolerância. Só a atende com a nova correção.",
)
_FAILED_CHECK = Text(
    "{name} is out of tolerance. Calibrate it before it is used again.",
    "{name} está fora da tolerância. Calibre-o antes de usá-lo novamente.",
)
_TOO_FAR_OFF = Text(
    "{name} would need a correction of more than {largest:g} %. Check the reference and the units; if they are right, "
    "repair or replace it.",
    "{name} exigiria uma correção de mais de {largest:g} %. Verifique a referência e as unidades; se estiverem certas, "
    "repare-o ou substitua-o.",
)
_NOT_CURED = Text(
    "No correction of this degree brings {name} within tolerance: its curvature, or the uncertainty, is too large. "
    "The budget shows the cause.",
    "Nenhuma correção deste grau coloca {name} dentro da tolerância: a curvatura, ou a incerteza, é grande demais. "
    "O balanço de incerteza mostra a causa.",
)
