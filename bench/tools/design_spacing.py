"""The widest spacings of a sprinkler that meet a target CUC."""

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.grid import Grid, along_lateral, centred_grid
from analysis.sprinklers.overlap import Layout, Spacing, usual_distances_m
from analysis.sprinklers.radial import radial_distances_m, swept_pattern
from bench.tools import Tool, grid_files, profile_files
from bench.tools.catch_files import picked
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.layouts.sprinklers.grid import spacing_sections
from protocols.layouts.sprinklers.radial import STILL_AIR
from protocols.parameters import ParameterError, choice, quantities, quantity, text
from protocols.record import Results
from protocols.sprinklers.grid import LAYOUTS, grid_results, sweep_results
from protocols.sprinklers.parameters import LAYOUT, TARGET_CUC
from protocols.sprinklers.uniformity import DEPTH, RATE, Catch, uniformity_results
from protocols.wording import Text

_MOST_DISTANCES = 100


class Options(profile_files.ProfileOptions, grid_files.GridOptions):
    run: str = text("", Text("A grid run", "Um ensaio em malha"))
    layout: Layout = choice(LAYOUTS, "rectangular", LAYOUT)
    target_cuc_pct: float = quantity("%", "80 %", TARGET_CUC, above=0, at_most=100)
    spacings_m: list[float] | None = quantities(
        "m",
        "",
        Text("Distances to try", "Distâncias a testar"),
        above=0,
        help="As in 6m:30m:6m, for pipes of 6 m. Left empty, round ones up to the wetted width.",
    )

    def check(self) -> None:
        super().check()
        if len(self.spacings_m or []) > _MOST_DISTANCES:
            raise ParameterError("spacings", f"Give at most {_MOST_DISTANCES}, since each is paired with every other.")


def compute(inputs: Inputs, options: Options) -> Results:
    if sum(map(bool, (inputs.path, options.profile, options.run))) != 1:
        raise InputError("Give one of these: a grid or radial file, --profile, or --run.")
    is_radial = bool(options.profile) or (inputs.path is not None and _is_radial(inputs))
    test = _radial_test(inputs, options) if is_radial else None
    pattern, catch = _profile_pattern(test, options) if test else _measured_pattern(inputs, options)
    distances_m = options.spacings_m or (radial_distances_m(pattern) if is_radial else usual_distances_m(pattern))
    sweep = sweep_results(pattern, options.layout, distances_m, options.target_cuc_pct, options.low_quarter)
    shown = (sweep["widest"] or [max(sweep["spacings"], key=lambda trial: trial["cuc_pct"])])[0]
    field = grid_results(
        pattern, catch, Spacing(options.layout, shown["laterals_m"], shown["sprinklers_m"]), options.low_quarter
    )
    if not sweep["widest"]:
        field |= uniformity_results(None, catch, options.low_quarter) | {"spacing": None, "overlapped": None}
    doubts = [STILL_AIR, *test.doubts()] if test else [Text(**caution) for caution in field["cautions"]]
    return warn(field | sweep | ({"measured": None} if is_radial else {}), *doubts)


def _is_radial(inputs: Inputs) -> bool:
    return not grid_files.is_listed_grid(inputs) and inputs.has_columns([profile_files.RADIUS_COLUMN])


def _radial_test(inputs: Inputs, options: Options) -> profile_files.RadialTest:
    if options.layout == "lateral":
        raise ParameterError("layout", "A profile is that of one sprinkler. Choose square, rectangular or triangular.")
    tests = (
        profile_files.named_profiles(inputs, options)
        if options.profile
        else profile_files.radial_tests(inputs, options)
    )
    return tests[picked(tests, options.pick)]


def _profile_pattern(test: profile_files.RadialTest, options: Options) -> tuple[Grid, Catch]:
    gun = options.sized(test)
    if gun.radius_m is None:
        raise ParameterError("radius", "This profile has no size of its own. Give its radius, as in --radius 15m.")
    # With no flow, the rates are in % of the mean rate under one sprinkler.
    flow = gun.flow_lph or 100 * np.pi * gun.radius_m**2
    return swept_pattern(gun.profile.sized(gun.radius_m, flow)), RATE if gun.flow_lph else Catch("rate", "%")


def _measured_pattern(inputs: Inputs, options: Options) -> tuple[Grid, Catch]:
    if not options.run:
        collectors = grid_files.read_collectors(inputs, options.pick)
        grid = collectors.grid_to_overlap(options.collector_steps_m())
        return along_lateral(grid) if options.layout == "lateral" else grid, collectors.catch
    record, results = inputs.run(options.run)
    if record.evaluation != "sprinkler_grid":
        raise ParameterError("run", f"{record.run} is a {record.protocol} run. Give a radial one with --profile.")
    if not (tests := {test["test"]: test for test in results["tests"] if test["cuc_pct"] is not None}):
        raise ParameterError("run", f"{record.run} has no test whose collectors were all read. Resume it first.")
    step_m = record.parameters["collector_spacing"]
    return centred_grid(tests[picked(tests, options.pick)]["measured"]["cells"], step_m, step_m), DEPTH


TOOL = Tool(
    __doc__,
    Options,
    compute,
    spacing_sections,
    "optional",
    (("profile", ("sprinkler_radial",)), ("run", ("sprinkler_grid",))),
)
