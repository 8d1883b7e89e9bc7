"""Give each nozzle's mean bore and its CV, and its change with pressure."""

from analysis.nozzle_checks import bore_growth
from analysis.variation import mean_of
from bench.tools import Tool
from bench.tools.inputs import Inputs
from bench.tools.nozzle_files import BoreReading, read_bores
from protocols.cautions import warn
from protocols.hydraulics.nozzle_family import Nozzle, bore_summary
from protocols.layouts.nozzle_checks import bore_sections
from protocols.metrology.discharge import some_of
from protocols.parameters import Parameters
from protocols.record import Results
from protocols.wording import Text

_LARGEST_LIKELY_CV_PCT = 5


def compute(inputs: Inputs, _: Parameters) -> Results:
    nozzles = [_nozzle(nozzle, readings) for nozzle, readings in read_bores(inputs, None).items()]
    results = warn({"cv_pct": mean_of(one["diameter_cv_pct"] for one in nozzles), "nozzles": nozzles})
    if scattered := [_name(one) for one in nozzles if (one["diameter_cv_pct"] or 0) > _LARGEST_LIKELY_CV_PCT]:
        warn(results, _SCATTERED.format(names=some_of(scattered), cv=_LARGEST_LIKELY_CV_PCT))
    if deforming := [_name(one) for one in nozzles if one["deforms"]]:
        warn(results, _DEFORMS.format(names=some_of(deforming)))
    return results


def _name(nozzle: Results) -> str:
    return f"{nozzle['maker']} {nozzle['label'] or nozzle['size']}".strip() or f"{nozzle['diameter_mm']:.3f} mm"


def _nozzle(nozzle: Nozzle, readings: list[BoreReading]) -> Results:
    pressures = [reading.pressure_kpa for reading in readings if reading.pressure_kpa is not None]
    bores = [reading.bore_mm for reading in readings]
    growth = bore_growth(pressures, bores, nozzle.bore_mm)
    return {
        **bore_summary([nozzle]),
        "pressures_kpa": pressures,
        "readings_mm": bores,
        "growth_mm_per_kpa": growth and growth.mm_per_kpa,
        "growth_pct": growth and growth.pct,
        "deforms": growth and growth.deforms,
    }


_SCATTERED = Text(
    "The readings of {names} vary by more than {cv} %. Look for a mistyped one, or for two sizes under one name.",
    "As leituras de {names} variam mais de {cv} %. Procure um erro de digitação ou dois tamanhos sob o mesmo nome.",
)
_DEFORMS = Text(
    "The bore of {names} changes with pressure, so a Cd found with the bore at rest includes that change.",
    "O diâmetro de {names} varia com a pressão; o Cd calculado com o diâmetro em repouso inclui essa variação.",
)

TOOL = Tool(
    __doc__,
    Parameters,
    compute,
    bore_sections,
    file="required",
)
