"""Radius of throw, flow and shape from a radial test."""

from analysis.errors import InputError
from analysis.sprinklers.radial import mean_rate_mmh
from bench.tools import Tool
from bench.tools.catch_files import PICK, picked
from bench.tools.inputs import Inputs
from bench.tools.profile_files import TEST_SECTOR, RadialTest, RateOptions, radial_tests
from protocols.cautions import warn
from protocols.layouts.sprinklers.radial import radial_sections
from protocols.parameters import quantity, text
from protocols.record import Results
from protocols.sprinklers.radial import RadialLines, radial_results, series_laws
from protocols.sprinklers.uniformity import RATE, with_tests
from protocols.standards.iso_15886_3 import Iso15886Part3
from protocols.wording import Text

_NO_RATES = Text(
    "The catches cannot be turned into rates without {options}. So there is no flow, and the radius is that of the "
    "first dry collector.",
    "Sem {options}, as coletas não podem ser convertidas em intensidades. Por isso não há vazão, e o raio é o do "
    "primeiro coletor seco.",
)
_SEVERAL = Text(
    "The file holds {count} tests. The first figures are those of '{test}'; --pick chooses another.",
    "O arquivo contém {count} ensaios. Os primeiros valores são os de '{test}'; --pick escolhe outro.",
)


class Options(RateOptions):
    sector_deg: float = quantity("°", "360°", TEST_SECTOR, above=0, at_most=360)
    flow_lph: float | None = quantity(
        "L/h", "", Text("Measured flow, to check the test by", "Vazão medida, para conferir o ensaio"), above=0
    )
    radius_m: float | None = quantity(
        "m", "", Text("Radius that a dimensionless profile stands for", "Raio de um perfil adimensional"), above=0
    )
    threshold_mmh: float | None = quantity(
        "mm/h",
        "",
        Text("Rate at the radius of throw", "Intensidade no raio de alcance"),
        above=0,
        help="Left empty, 0.25 mm/h, or 0.13 mm/h for flows up to 75 L/h.",
    )
    pick: str = text("", PICK, advanced=True)


def compute(inputs: Inputs, options: Options) -> Results:
    tests = {name: _test(name, test, options) for name, test in radial_tests(inputs, options).items()}
    headline = tests[picked(tests, options.pick or list(tests)[-1])]
    results = with_tests(headline, list(tests.values())) | {"laws": series_laws(list(tests.values()))}
    if len(tests) > 1 and not options.pick:
        warn(results, _SEVERAL.format(count=len(tests), test=headline["test"]))
    return results


def _test(name: str, test: RadialTest, options: Options) -> Results:
    flow_lph = options.flow_lph or test.flow_lph
    if test.in_metres:
        lines = RadialLines(test.radii, test.catches, test.catch, options.sector_deg, flow_lph)
    elif test.is_dimensionless and options.radius_m and flow_lph:
        mean_mmh = mean_rate_mmh(flow_lph, options.radius_m) * 360 / options.sector_deg
        profile = test.profile().scaled(options.radius_m, mean_mmh)
        lines = RadialLines(profile.radii, profile.rates, RATE, options.sector_deg, flow_lph)
    else:
        raise InputError(
            "The radii have no unit. Give it with --unit radius=m; or, for a dimensionless profile, give --radius "
            "and --flow."
        )
    try:
        results = radial_results(lines, Iso15886Part3.parse({}), options.threshold_mmh)
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from None
    if lines.catch != RATE:
        warn(results, _NO_RATES.format(options=_lacking(test, options)))
    about = {"diameter_mm": test.diameter_mm, "pressure_kpa": test.pressure_kpa, "set_pressure_kpa": test.pressure_kpa}
    return {"test": name, **about, **results}


def _lacking(test: RadialTest, options: Options) -> str:
    kind = test.catch.kind
    has_area = kind in ("depth", "rate") or options.collector_area_cm2 or options.collector_diameter_mm
    lacking = {
        f"--unit {kind}=UNIT": not test.catch.unit,
        "--collector-area": not has_area,
        "--duration": kind != "rate" and not options.duration_h,
    }
    return ", ".join(option for option, is_lacking in lacking.items() if is_lacking)


TOOL = Tool(__doc__, Options, compute, radial_sections, "required")
