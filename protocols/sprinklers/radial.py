"""The results of radial lines of collectors, and of a series of such tests."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.laws import fit_nozzle_law, fit_orifice_law
from analysis.sprinklers.radial import mean_rate_mmh, measured_profile, radius_of_throw, ring_intensities
from analysis.uniformity import Floats
from protocols.cautions import warn
from protocols.record import Results
from protocols.sprinklers.uniformity import RATE, Catch, left_out, listed
from protocols.standards.iso_15886_3 import Iso15886Part3
from protocols.wording import Text

_FIGURES = (
    "radius_m",
    "radius_reached",
    "threshold_mmh",
    "flow_lph",
    "flow_difference_pct",
    "mean_rate_mmh",
    "profile",
    "dimensionless",
)
_TOO_SHORT = Text(
    "The last collector, at {radius:.4g} m, is still wet: the radius and the flow are at least those given. "
    "Lengthen the line.",
    "O último coletor, a {radius:.4g} m, ainda está molhado: o raio e a vazão são no mínimo os indicados. "
    "Prolongue a linha.",
)
_TOO_LIGHT = Text(
    "The rate is nowhere as high as {threshold:g} mm/h, so there is no radius of throw. Check the units and duration.",
    "A intensidade não chega a {threshold:g} mm/h; não há raio de alcance. Confira as unidades e a duração.",
)
_FLOWS_DIFFER = Text(
    "The flow rebuilt from the profile is {difference:+.1f} % off the measured flow. Look for wind, evaporation, "
    "or a wrong sector or collector opening.",
    "A vazão reconstituída do perfil difere {difference:+.1f} % da medida. Verifique vento, evaporação, e o setor e a "
    "boca do coletor informados.",
)


@dataclass(frozen=True)
class RadialLines:
    """Every collector of one test. `catch` is RATE unless a file lacks the duration or the opening."""

    radii_m: Floats
    catches: Floats
    catch: Catch
    sector_deg: float
    measured_flow_lph: float | None = None


def unfinished_radial(lines: RadialLines) -> Results:
    """The collectors, with None for every figure."""
    given = {
        "measured_flow_lph": lines.measured_flow_lph,
        "sector_deg": lines.sector_deg,
        "catch": asdict(lines.catch),
        "collectors": {"radii_m": listed(lines.radii_m), "catches": listed(lines.catches)},
    }
    return warn(dict.fromkeys(_FIGURES) | given)


def radial_results(lines: RadialLines, limits: Iso15886Part3, threshold_mmh: float | None = None) -> Results:
    """`flow_lph` is rebuilt from the profile. Without rates it is None, and the radius is where the water ends."""
    profile = measured_profile(lines.radii_m, lines.catches)
    results = warn(unfinished_radial(lines), *left_out(int(np.isnan(lines.catches).sum())))
    results["profile"] = {"radii_m": listed(profile.radii), "catches": listed(profile.rates)}
    threshold = 0.0
    if lines.catch == RATE:
        flow_lph = profile.flow * lines.sector_deg / 360
        threshold = threshold_mmh or limits.threshold_mmh(lines.measured_flow_lph or flow_lph)
        results |= {"flow_lph": flow_lph, "threshold_mmh": threshold}
        if lines.measured_flow_lph:
            results["flow_difference_pct"] = difference = 100 * (flow_lph / lines.measured_flow_lph - 1)
            if abs(difference) > limits.flow_agreement_pct:
                warn(results, _FLOWS_DIFFER.format(difference=difference))
    if (throw := radius_of_throw(profile, threshold)) is None:
        return warn(results, _TOO_LIGHT.format(threshold=threshold))
    results |= {"radius_m": throw.radius_m, "radius_reached": throw.reached}
    if (shape := ring_intensities(profile, throw.radius_m)) is not None:
        results["dimensionless"] = listed(shape)
    if results["flow_lph"] and throw.radius_m:
        results["mean_rate_mmh"] = mean_rate_mmh(results["flow_lph"], throw.radius_m)
    return results if throw.reached else warn(results, _TOO_SHORT.format(radius=throw.radius_m))


def law_results(tests: Sequence[Results]) -> Results:
    """Laws for flow (L/h) and radius (m), from tests with `diameter_mm`, `pressure_kpa`, `flow_lph` and `radius_m`.

    A law that the tests cannot give is None.
    """
    laws: Results = dict.fromkeys(("flow", "orifice_flow", "radius"))
    for name, key, fit in (
        ("flow", "flow_lph", fit_nozzle_law),
        ("orifice_flow", "flow_lph", fit_orifice_law),
        ("radius", "radius_m", fit_nozzle_law),
    ):
        known = [test for test in tests if test.get(key) and test.get("pressure_kpa")]
        with_bore = [test for test in known if test.get("diameter_mm")]
        if len(rows := with_bore if with_bore or fit is fit_orifice_law else known) > 1:
            columns = zip(*((row.get("diameter_mm") or 1, row["pressure_kpa"], row[key]) for row in rows), strict=True)
            with suppress(InputError):
                laws[name] = asdict(fit(*columns))
    return laws


def series_laws(tests: Sequence[Results]) -> Results | None:
    """The laws of radial tests at several pressures or bores, on the measured flows where all have one."""
    done = [test for test in tests if test["radius_reached"]]
    if len({(test["diameter_mm"], test["set_pressure_kpa"]) for test in done}) < 2:
        return None
    flow = "measured_flow_lph" if all(test["measured_flow_lph"] for test in done) else "flow_lph"
    # At a single set-point, the little that the pressure wanders would be fitted as if it were a series.
    pressure = "pressure_kpa" if len({test["set_pressure_kpa"] for test in done}) > 1 else "set_pressure_kpa"
    return law_results([test | {"flow_lph": test[flow], "pressure_kpa": test[pressure]} for test in done])
