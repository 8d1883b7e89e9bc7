"""Find Cc and Cv from the diameter of a nozzle's jet."""

from analysis.errors import InputError
from analysis.nozzle_checks import jet_coefficients
from analysis.orifice import discharge_coefficient
from analysis.variation import mean_of
from analysis.water import DEFAULT_TEMPERATURE_C, density_kgm3
from bench.tools import Tool
from bench.tools.columns import checked, labels
from bench.tools.inputs import Inputs
from bench.tools.nozzle_files import NOMINAL, NOZZLE
from protocols.cautions import warn
from protocols.layouts.nozzle_checks import jet_sections
from protocols.parameters import FileColumn, Parameters, quantity
from protocols.record import Results
from protocols.wording import Text

_COLUMNS = (
    FileColumn("diameter", "mm"),
    FileColumn("jet", "mm", aliases=("jet diameter", "jato", "diametro do jato", "chorro")),
    FileColumn("cd", "", required=False, aliases=("discharge coefficient", "coeficiente de descarga")),
    FileColumn("pressure", "kPa", required=False),
    FileColumn("flow", "L/h", required=False),
    NOZZLE,
    NOMINAL,
)


class JetOptions(Parameters):
    cd: float | None = quantity(
        "", "", "Cd", above=0, at_most=1, help="For rows that give neither a Cd nor a pressure and a flow."
    )


def compute(inputs: Inputs, options: JetOptions) -> Results:
    table = inputs.table(_COLUMNS)
    jets: list[Results] = []
    numbers = zip(*(checked(table, name) for name in ("diameter", "jet", "cd", "pressure", "flow")), strict=True)
    for label, (bore_mm, jet_mm, cd, pressure_kpa, flow_lph) in zip(labels(table, "nozzle"), numbers, strict=True):
        if bore_mm and jet_mm:
            if cd is None and pressure_kpa and flow_lph:
                cd = discharge_coefficient(flow_lph, pressure_kpa, bore_mm, density_kgm3(DEFAULT_TEMPERATURE_C))
            jet = jet_coefficients(bore_mm, jet_mm, cd or options.cd)
            measured = {"label": label, "diameter_mm": bore_mm, "jet_mm": jet_mm, "cd": cd or options.cd}
            jets.append(measured | {"cc": jet.cc, "cv": jet.cv, "possible": jet.possible})
    if not jets:
        raise InputError(f"{table.place('jet', 0)}: no row has both a bore and a jet diameter. Check the columns.")
    means = {key: mean_of(one[key] for one in jets if one["possible"]) for key in ("cc", "cv")}
    results = warn({**means, "jets": jets})
    if wide := sum(one["cc"] > 1 for one in jets):
        warn(results, _TOO_WIDE.format(count=wide, total=len(jets)))
    if fast := sum((one["cv"] or 0) > 1 for one in jets):
        warn(results, _TOO_FAST.format(count=fast, total=len(jets)))
    return warn(results, *[_LEFT_OUT.format(count=len(table) - len(jets))] * (len(jets) < len(table)))


_TOO_WIDE = Text(
    "Cc is above 1, which is impossible, for {count} of {total} jets: they give no Cv and count in no mean. "
    "Measure the jet close to the nozzle, before it takes in air.",
    "O Cc é maior que 1, o que é impossível, em {count} de {total} jatos: eles não fornecem Cv nem entram nas médias. "
    "Meça o jato perto do bocal, antes que incorpore ar.",
)
_TOO_FAST = Text(
    "Cv is above 1, which is impossible, for {count} of {total} jets: they count in no mean. Check the jet and Cd.",
    "O Cv é maior que 1, o que é impossível, em {count} de {total} jatos: eles não entram nas médias. "
    "Verifique o jato e o Cd.",
)
_LEFT_OUT = Text(
    "{count} of the rows lack a diameter, and are left out.",
    "Falta um diâmetro em {count} das linhas, que foram desconsideradas.",
)

TOOL = Tool(__doc__, JetOptions, compute, jet_sections, file="required")
