"""CUC and depth of a traveller, over its sector and lane spacing."""

from analysis.errors import InputError
from analysis.quantities import parse_quantity, split_quantity
from analysis.sprinklers.traveller import Jets
from analysis.units import find_unit
from bench.tools import Tool
from bench.tools.catch_files import UniformityOptions, picked
from bench.tools.inputs import Inputs
from bench.tools.profile_files import PROFILE, ProfileOptions, RadialTest, named_profiles
from protocols.cautions import warn
from protocols.layouts.sprinklers import words
from protocols.layouts.sprinklers.travellers import lane_sections
from protocols.parameters import REQUIRED, ParameterError, choice, quantity, text
from protocols.record import Results
from protocols.sprinklers.lanes import Gun, Operation, lane_results
from protocols.sprinklers.parameters import TARGET_CUC
from protocols.wording import Text, prefixed

_LANES_PCT = (10, 200)
_USUAL_SPEED_MH = 50.0
_SEVERAL = Text(
    "There are {count} profiles, so each has its own figures. Choose one with --pick for its depths and maps.",
    "Há {count} perfis, cada um com seus valores. Escolha um com --pick para obter as lâminas e os mapas.",
)


class Options(ProfileOptions, UniformityOptions):
    profile: str = text(REQUIRED, PROFILE, help="The shapes are uniform, triangular, elliptic, I and II.")
    sector_deg: float | None = quantity("°", "", words.SECTOR, at_least=180, at_most=360, help="Left empty, the best.")
    lane_spacing: str = text(
        "",
        words.LANE_SPACING,
        help="As in 70% of twice the radius where the profile ends, or 60m. Left empty, the best.",
    )
    target_cuc_pct: float = quantity("%", "85 %", TARGET_CUC, above=0, at_most=100)
    depth_mm: float | None = quantity("mm", "", Text("Depth wanted", "Lâmina desejada"), above=0)
    speed_mh: float | None = quantity(
        "m/h", "", words.SPEED, above=0, name="speed", help="With no depth either, 50 m/h."
    )
    jets: Jets = choice(("all", "two"), "all", Text("Lanes that are added", "Passadas somadas"), advanced=True)

    def check(self) -> None:
        super().check()
        if self.depth_mm and self.speed_mh:
            raise ParameterError("speed", "Give a depth or a speed, not both: each follows from the other.")

    def lane_spacing_pct(self, gun: Gun) -> float | None:
        if not self.lane_spacing:
            return None
        try:
            if not find_unit(split_quantity(self.lane_spacing)[1], like="m"):
                share_pct = parse_quantity(self.lane_spacing, "%")
            elif gun.radius_m:
                share_pct = 50 * parse_quantity(self.lane_spacing, "m") / gun.radius_m
            else:
                raise InputError("This profile has no size. Give --radius too, or a share such as 70%.")
            if not _LANES_PCT[0] <= share_pct <= _LANES_PCT[1]:
                raise InputError(
                    f"It is {share_pct:.3g} % of the wetted width. Give {_LANES_PCT[0]} to {_LANES_PCT[1]} %."
                )
        except InputError as error:
            raise ParameterError("lane_spacing", str(error)) from None
        return share_pct


def compute(inputs: Inputs, options: Options) -> Results:
    tests = named_profiles(inputs, options)
    names = [picked(tests, options.pick)] if options.pick else list(tests)
    each = [{"profile": name or options.profile} | _simulated(tests[name], options) for name in names]
    if len(each) == 1:
        return each[0] | {"profiles": []}
    results = dict.fromkeys(each[0]) | {"profiles": each, "warnings": [], "cautions": []}
    doubts = [prefixed(name, doubt) for name in names for doubt in tests[name].doubts()]
    return warn(results, _SEVERAL.format(count=len(each)), *doubts)


def _simulated(test: RadialTest, options: Options) -> Results:
    gun = options.sized(test)
    if (options.depth_mm or options.speed_mh) and not (gun.radius_m and gun.flow_lph):
        raise InputError("A depth or a speed needs the gun's size, which this profile lacks. Give --flow and --radius.")
    operation = Operation(
        options.sector_deg,
        options.lane_spacing_pct(gun),
        options.speed_mh or _USUAL_SPEED_MH,
        options.depth_mm,
        options.target_cuc_pct,
        options.jets,
        options.low_quarter,
    )
    return warn(lane_results(gun, operation), *test.doubts())


TOOL = Tool(
    __doc__,
    Options,
    compute,
    lane_sections,
    run_parameters=(("profile", ("sprinkler_radial",)),),
)
