"""The results of `pipe-head-loss`: those of `analyze head-loss`, with the weighed bore and the uncertainties."""

import math
from collections.abc import Sequence

from analysis.friction import darcy_factor
from analysis.head_loss import LossPoint
from analysis.orifice import velocity_mps
from analysis.uncertainty import Uncertain, budget, exp, expanded, mean, power_law, value_of
from analysis.units import KPA_PER_MCA
from analysis.water import kinematic_viscosity_m2ps
from protocols.cautions import warn
from protocols.exported import Exported
from protocols.hydraulics.head_loss import LossSeries, head_loss_results
from protocols.hydraulics.pipe_run import SERIES, Loss, PipeRun
from protocols.layouts.budget import budget_section
from protocols.layouts.head_loss import head_loss_sections
from protocols.layouts.keyed import keyed_table
from protocols.layouts.words import BORE
from protocols.metrology.discharge import left_out
from protocols.metrology.water import measured_water_c, temperature_doubts
from protocols.record import Results, RunRecord
from protocols.sections import Column, Fact, Section, Table, Value
from protocols.wording import Text

_BORE_SURPRISE, _BORE_SCATTER, _VAGUE_LOSS = 0.10, 0.03, 0.25
_BUDGETS = {
    "diameter_mm": (BORE, "mm"),
    "coefficient": (Text("Coefficient a of J = a·V^b", "Coeficiente a de J = a·V^b"), ""),
    "exponent": (Text("Exponent b", "Expoente b"), ""),
    "k": (Text("Mean K of an emitter", "K médio de um emissor"), ""),
}
# Each way of reading the loss: a value that only its points have, and its name in the report.
_WAYS = {
    "differential": ("differential_pressure", Text("a differential gauge", "manômetro diferencial")),
    "two-gauges": ("outlet_pressure", Text("a gauge at each tap", "um manômetro em cada tomada")),
    "mercury": ("column", Text("a mercury column", "coluna de mercúrio")),
}
_ZEROS = {
    "bare": Text("Zero taken off, bare", "Zero descontado, sem emissores"),
    "sealed": Text("Zero taken off, with emitters", "Zero descontado, com emissores"),
}
_SAMPLE_COLUMNS = {
    "sample": Column(Text("Sample", "Amostra")),
    "water_g": Column(Text("Water", "Água"), "g", decimals=2),
    "diameter_mm": Column(BORE, "mm", decimals=3),
}


def results(record: RunRecord) -> Results:
    run = PipeRun(record)
    usable = [loss for loss in run.losses if value_of(loss.flow_lph) > 0 and value_of(loss.head_m) > 0]
    tested = {name: own for name in SERIES if (own := [loss for loss in usable if loss.series == name])}
    found = head_loss_results([_series(record, run, name, losses) for name, losses in tested.items()])
    found["bore_samples"] = run.samples
    found["loss_by"] = next((way for way, (name, _) in _WAYS.items() if record.points_with(name)), None)
    found["temperature_assumed"] = record.site.water_temperature_c is None and all(
        measured_water_c(point) is None for point in record.points
    )
    _add_uncertainties(found, run, list(tested.values()))
    found["zeros_kpa"] = {name: zero for name in _ZEROS if (zero := run.zero_kpa(name)) is not None}
    for name, zero_kpa in found["zeros_kpa"].items():
        if any(abs(zero_kpa) / KPA_PER_MCA > value_of(loss.head_m) / 2 for loss in run.losses if loss.series == name):
            warn(found, _LARGE_ZERO.format(zero=zero_kpa))
    if record.status == "completed":
        warn(found, *left_out(run.unread))
    if lossless := len(run.losses) - len(usable):
        warn(found, _NO_LOSS.format(count=lossless))
    if vague := sum(expanded(loss.head_m) > _VAGUE_LOSS * value_of(loss.head_m) for loss in usable):
        warn(found, _VAGUE.format(count=vague, share=100 * _VAGUE_LOSS))
    return warn(found, *_bore_doubts(record, run, bool(usable)), *temperature_doubts(record.points))


def _series(record: RunRecord, run: PipeRun, name: str, losses: Sequence[Loss]) -> LossSeries:
    bore_mm, length_m = value_of(run.bore_mm), record.parameters["length"]
    points = [
        LossPoint(
            value_of(loss.flow_lph),
            value_of(loss.head_m) / length_m,
            bore_mm,
            kinematic_viscosity_m2ps(loss.temperature_c),
            run.gravity_mps2,
        )
        for loss in losses
    ]
    sealed = (record.parameters["emitter"], length_m / record.parameters["emitters"]) if name == "sealed" else ()
    return LossSeries(bore_mm, points, [loss.temperature_c for loss in losses], length_m, *sealed)


def _add_uncertainties(found: Results, run: PipeRun, tested: Sequence[Sequence[Loss]]) -> None:
    laws, quantities = [], {"diameter_mm": run.bore_mm}
    for series, losses in zip(found["series"], tested, strict=True):
        velocities = [velocity_mps(loss.flow_lph, run.bore_mm) for loss in losses]
        gradients = [loss.head_m / run.length_m for loss in losses]
        for point, loss, velocity, gradient in zip(series["points"], losses, velocities, gradients, strict=True):
            point["head_loss_m_uncertainty"] = expanded(loss.head_m)
            point["friction_factor_uncertainty"] = expanded(darcy_factor(gradient, velocity, run.bore_mm))
        laws.append(series["exponent"] is not None and power_law(velocities, gradients))
    if laws and laws[0]:
        quantities |= {"coefficient": exp(laws[0][0]), "exponent": laws[0][1]}
    for insertion in found["insertion"]:
        quantities["k"] = _mean_k(insertion, run, *laws)
        insertion["k_uncertainty"] = expanded(quantities["k"])
    found["budgets"] = {name: budget(quantity) for name, quantity in quantities.items()}
    found |= {f"{name}_uncertainty": expanded(quantity) for name, quantity in quantities.items() if name != "k"}


def _mean_k(insertion: Results, run: PipeRun, bare: Uncertain, sealed: Uncertain) -> Uncertain:
    """The result's own value, with the errors of the two laws (ln a, b) that it is the difference of."""
    ks = []
    for velocity in (point["velocity_mps"] for point in insertion["points"]):
        with_emitters, without = (exp(law[0] + law[1] * math.log(velocity)) for law in (sealed, bare))
        spacing_m = insertion["spacing_m"] * run.length_m / value_of(run.length_m)
        ks.append(2 * run.gravity_mps2 * (with_emitters - without) * spacing_m / velocity**2)
    return insertion["k"] + (mean(ks) - value_of(mean(ks)))


def _bore_doubts(record: RunRecord, run: PipeRun, is_used: bool) -> list[Text]:
    bores_mm, stated_mm = (
        [one["diameter_mm"] for one in run.samples if one["diameter_mm"]],
        record.parameters["diameter"],
    )
    doubts = [_NO_WATER] if len(bores_mm) < len(run.samples) else []
    if not bores_mm:
        return [*doubts, _NOT_WEIGHED] if is_used and record.parameters["bore_samples"] else doubts
    if abs((bore_mm := value_of(run.bore_mm)) / stated_mm - 1) > _BORE_SURPRISE:
        doubts.append(_ODD_BORE.format(weighed=bore_mm, stated=stated_mm))
    if max(bores_mm) > (1 + _BORE_SCATTER) * min(bores_mm):
        doubts.append(_SAMPLES_DISAGREE.format(low=min(bores_mm), high=max(bores_mm)))
    return doubts


def sections(results: Results) -> list[Section]:
    conditions: list[Fact] = []
    if results["loss_by"]:
        conditions.append((Text("Loss read by", "Leitura da perda por"), _WAYS[results["loss_by"]][1]))
    conditions += [
        (label, Value(results["zeros_kpa"][name], "kPa", decimals=2))
        for name, label in _ZEROS.items()
        if name in results["zeros_kpa"]
    ]
    shown = head_loss_sections(results, conditions)
    if results["bore_samples"]:
        title = Text("Bore by weighing", "Diâmetro interno por pesagem")
        shown.append(Section(title, [keyed_table(results["bore_samples"], _SAMPLE_COLUMNS)]))
    return shown + budget_section([(*words, results["budgets"].get(name)) for name, words in _BUDGETS.items()])


def exported(record: RunRecord, results: Results) -> Exported:
    columns = [
        Column("Emitter"),
        Column("Diameter", "mm"),
        Column("Flow", "L/h"),
        Column("Head loss", "m"),
        Column("Temperature", "°C"),
    ]
    rows = [
        [
            "bare" if series["emitter"] is None else series["emitter"] or "sealed",
            series["diameter_mm"],
            *(point[key] for key in ("flow_lph", "head_loss_m", "temperature_c")),
        ]
        for series in results["series"]
        for point in series["points"]
    ]
    options = {"length": f"{record.parameters['length']!r}m"}
    if record.parameters["emitters"]:
        options["emitters"] = str(record.parameters["emitters"])
    return Exported("head-loss", Table(columns, rows), options)


_NO_LOSS = Text(
    "{count} of the points have a flow or a loss of zero or less, and are left out. "
    "Check the meter's direction, and the gauges' zero and their order.",
    "{count} dos pontos têm vazão ou perda nula ou negativa, e foram desconsiderados. "
    "Verifique o sentido do medidor, e o zero e a ordem dos manômetros.",
)
_LARGE_ZERO = Text(
    "The gauges' zero, {zero:.3g} kPa, is large beside the losses. Check that the water was at rest and free of air.",
    "O zero dos manômetros, {zero:.3g} kPa, é grande diante das perdas. Verifique se a água estava parada e sem ar.",
)
_VAGUE = Text(
    "At {count} of the points the loss is uncertain by more than {share:.0f} %. Use a finer gauge or a longer pipe.",
    "Em {count} dos pontos a incerteza da perda passa de {share:.0f} %. "
    "Use um manômetro mais fino ou um tubo mais longo.",
)
_NO_WATER = Text(
    "A sample weighs no more full than dry, and is left out of the bore.",
    "Uma amostra não pesa mais cheia do que seca, e foi desconsiderada no diâmetro.",
)
_NOT_WEIGHED = Text(
    "No sample gave a bore, so the stated one is used. The friction factor goes as its fifth power.",
    "Nenhuma amostra forneceu o diâmetro, e foi usado o declarado. O fator de atrito varia com sua quinta potência.",
)
_ODD_BORE = Text(
    "The weighed bore, {weighed:.2f} mm, is far from the stated {stated:g} mm. Check the masses and the length.",
    "O diâmetro por pesagem, {weighed:.2f} mm, está longe dos {stated:g} mm declarados. "
    "Verifique as massas e o comprimento das amostras.",
)
_SAMPLES_DISAGREE = Text(
    "The samples' bores run from {low:.2f} to {high:.2f} mm. Look for a mistyped mass or trapped air.",
    "Os diâmetros das amostras vão de {low:.2f} a {high:.2f} mm. Procure uma massa mal digitada ou ar retido.",
)
