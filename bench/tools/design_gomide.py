"""CUC from spacing, wind and riser, by Gomide's published model."""

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.gomide import MODEL, RANGES, RESIDUAL_SD_PCT, outside_range
from bench.tools import Tool
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.layouts.sprinklers import words
from protocols.layouts.sprinklers.regression import RISER, gomide_sections
from protocols.parameters import REQUIRED, ParameterError, Parameters, quantity, text
from protocols.record import Results
from protocols.sprinklers.grid import parse_lengths_m
from protocols.sprinklers.parameters import TARGET_CUC
from protocols.wording import Text

_VARIABLES = {
    "EL": (Text("The distance between laterals", "A distância entre linhas laterais"), "m"),
    "EA": (Text("The distance between sprinklers", "A distância entre aspersores"), "m"),
    "V": (Text("The wind", "A velocidade do vento"), "m/s"),
    "H": (Text("The riser's height", "A altura do tubo de subida"), "m"),
}
_OUTSIDE = Text(
    "{variable} is outside the model's range of {low:g} to {high:g} {unit}. The result is an extrapolation.",
    "{variable} está fora da faixa do modelo, de {low:g} a {high:g} {unit}. O resultado é uma extrapolação.",
)
_TURNED = Text(
    "Sprinklers farther apart than laterals are outside the model's range. The result is an extrapolation.",
    "Aspersores mais afastados que as linhas laterais estão fora da faixa do modelo. O resultado é uma extrapolação.",
)
_IMPOSSIBLE = Text(
    "The equation gives a CUC outside 0 to 100 %, so it does not describe this case.",
    "A equação dá um CUC fora de 0 a 100 %; portanto, não descreve este caso.",
)


class Options(Parameters):
    spacing: str = text(REQUIRED, words.SPACING, help="Between laterals by between sprinklers, as in 18mx12m.")
    wind_mps: float = quantity("m/s", "0 m/s", words.WIND, at_least=0, at_most=100)
    riser_m: float = quantity("m", "1 m", RISER, at_least=0, at_most=100)
    target_cuc_pct: float = quantity("%", "80 %", TARGET_CUC, above=0, at_most=100)


def compute(_: Inputs, options: Options) -> Results:
    try:
        lengths_m = parse_lengths_m(options.spacing)
    except InputError as error:
        raise ParameterError("spacing", str(error)) from None
    values = {"EL": lengths_m[0], "EA": lengths_m[-1], "V": options.wind_mps, "H": options.riser_m}
    winds_mps = np.linspace(*RANGES["V"], 41)
    results: Results = {
        "cuc_pct": MODEL.predict(values),
        "highest_wind_mps": MODEL.highest_keeping(options.target_cuc_pct, "V", RANGES["V"], values),
        "target_cuc_pct": options.target_cuc_pct,
        "laterals_m": values["EL"],
        "sprinklers_m": values["EA"],
        "wind_mps": options.wind_mps,
        "riser_m": options.riser_m,
        "residual_sd_pct": RESIDUAL_SD_PCT,
        "by_wind": {"winds_mps": winds_mps.tolist(), "cuc_pct": MODEL.along("V", values)(winds_mps).tolist()},
    }
    for name in outside_range(values):
        (variable, unit), (low, high) = _VARIABLES[name], RANGES[name]
        warn(results, _OUTSIDE.format(variable=variable, low=low, high=high, unit=unit))
    return warn(
        results, *[_TURNED] * (values["EA"] > values["EL"]), *[_IMPOSSIBLE] * (not 0 <= results["cuc_pct"] <= 100)
    )


TOOL = Tool(__doc__, Options, compute, gomide_sections)
