"""The model of CUC that Gomide, Bernardo, Vieira and Sediyama (1978) fitted to a Perrot ZED-30 sprinkler.

Its variables are the spacings between laterals (EL) and sprinklers (EA) and the riser's height (H), in m, and the
wind (V), in m/s. The coefficients are as printed; the observations were not, so it cannot be refitted.
"""

from collections.abc import Mapping

from analysis.regression import INTERCEPT, Model, parse_terms

_COEFFICIENTS = {
    "EL": 3.195,
    "EA": 1.614,
    "V": 5.918,
    "H": 2.204,
    "EL^2": -0.103,
    "EA^2": -0.048,
    "V^2": 0.253,
    "EL*V": -0.352,
    "EA*V": -0.221,
}
MODEL = Model(parse_terms(",".join(_COEFFICIENTS)), {INTERCEPT: 55.207, **_COEFFICIENTS})
RANGES = {"EL": (12.0, 30.0), "EA": (12.0, 30.0), "V": (0.0, 4.0), "H": (0.5, 2.0)}
RESIDUAL_SD_PCT = 3.2


def outside_range(values: Mapping[str, float]) -> list[str]:
    """The variables that lie outside the tests behind the model. Those tests also had EA no larger than EL."""
    return [name for name, (low, high) in RANGES.items() if not low <= values[name] <= high]
