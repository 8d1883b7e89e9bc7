"""Radial profiles from wherever a user has them: a file, a stored run, or the name of a shape."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.collectors import caught_depth_mm, opening_area_cm2
from analysis.errors import InputError
from analysis.grouping import grouped, pressure_steps
from analysis.sprinklers.radial import Profile, Throw, dimensionless_profile, measured_profile, radius_of_throw
from analysis.sprinklers.shapes import SHAPES, named_shape
from analysis.uniformity import Floats
from analysis.water import DEFAULT_TEMPERATURE_C, weighed_volume_ml
from bench.tables import FileTable
from bench.tools import catch_files
from bench.tools.catch_files import CATCH_COLUMNS, TEST_COLUMN
from bench.tools.columns import labels_filled_down
from bench.tools.inputs import Inputs
from protocols.layouts.sprinklers import words
from protocols.layouts.words import FLOW
from protocols.parameters import FileColumn, ParameterError, Parameters, quantity, text
from protocols.sprinklers.lanes import Gun
from protocols.sprinklers.parameters import OPENING
from protocols.sprinklers.uniformity import DEPTH, RATE, Catch
from protocols.standards.iso_15886_3 import Iso15886Part3
from protocols.wording import Text

RADIUS_COLUMN = FileColumn(
    "radius", "m", aliases=("radius_frac", "relative radius", "ra", "r/R", "r over R", "raio adimensional")
)
PROFILE = Text("Profile: a shape, a radial file or a run", "Perfil: uma forma, um arquivo radial ou um ensaio")
TEST_SECTOR = Text("Sector swept in the radial test", "Setor de giro no ensaio radial")
_COLUMNS = (
    RADIUS_COLUMN,
    *CATCH_COLUMNS,
    TEST_COLUMN,
    FileColumn("specimen", None, required=False),
    FileColumn("family", None, required=False, aliases=("cluster", "group", "família", "grupo")),
    FileColumn("diameter", "mm", required=False),
    FileColumn("pressure", "kPa", required=False),
    FileColumn("flow", "L/h", required=False),
    FileColumn("time", "h", required=False),
    FileColumn("area", "cm²", required=False, aliases=("collector area", "área do coletor")),
)
# Radii with no unit that stop at about 1 are shares of the radius of throw.
_LARGEST_FRACTION = 1.2
_CUT_SHORT = Text(
    "The profile's last collector is still wet, so the water beyond it is left out of every figure. Lengthen the line.",
    "O último coletor do perfil ainda está molhado; a água além dele não entra em nenhum valor. Prolongue a linha.",
)


class RateOptions(Parameters):
    """What turns a depth or a volume into a rate, where the file does not say."""

    duration_h: float | None = quantity("h", "", Text("Duration of the collection", "Duração da coleta"), above=0)
    collector_area_cm2: float | None = quantity("cm²", "", Text("Area of a collector", "Área do coletor"), above=0)
    collector_diameter_mm: float | None = quantity("mm", "", OPENING, above=0)

    def check(self) -> None:
        if self.collector_area_cm2 and self.collector_diameter_mm:
            raise ParameterError("collector_area", "Give the area or the diameter, not both.")


@dataclass(frozen=True)
class RadialTest:
    """One test of a file or a run. Its radii are in m if `in_metres`; its catches are in mm/h if `catch` is RATE."""

    radii: Floats
    catches: Floats
    catch: Catch
    in_metres: bool
    diameter_mm: float | None = None
    pressure_kpa: float | None = None
    flow_lph: float | None = None
    sector_deg: float | None = None
    family: str = ""

    @property
    def is_dimensionless(self) -> bool:
        return not self.in_metres and float(self.radii.max()) <= _LARGEST_FRACTION

    def profile(self) -> Profile:
        return (dimensionless_profile if self.is_dimensionless else measured_profile)(self.radii, self.catches)

    def throw(self) -> Throw | None:
        """At the standard's threshold. Catches that are no rates reach as far as they are wet."""
        profile, limits = self.profile(), Iso15886Part3.parse({})
        threshold = limits.threshold_mmh(self.flow_lph or profile.flow) if self.catch == RATE else 0.0
        return radius_of_throw(profile, threshold)

    def doubts(self) -> list[Text]:
        """What a design from this profile must warn of. A dimensionless one ends at its radius by definition."""
        throw = None if self.is_dimensionless else self.throw()
        return [_CUT_SHORT] if throw and not throw.reached else []


class ProfileOptions(RateOptions):
    profile: str = text("", PROFILE, help="The shapes are uniform, triangular, elliptic, I and II.")
    radius_m: float | None = quantity("m", "", words.PROFILE_END, above=0)
    flow_lph: float | None = quantity("L/h", "", FLOW, above=0)
    test_sector_deg: float | None = quantity("°", "", TEST_SECTOR, above=0, at_most=360, advanced=True)

    def sized(self, test: RadialTest) -> Gun:
        """The radius and the flow as given, or else as the test shows them."""
        profile, carried_lph = test.profile(), None
        if test.in_metres and test.catch == RATE:
            carried_lph = profile.flow * (self.test_sector_deg or test.sector_deg or 360) / 360
        radius_m = self.radius_m or (profile.end if test.in_metres else None)
        return Gun(profile, radius_m, self.flow_lph or test.flow_lph or carried_lph)


def radial_tests(inputs: Inputs, options: RateOptions, path: str | None = None) -> dict[str, RadialTest]:
    """The tests of a file, told apart by name, or else by specimen, bore and pressure."""
    table = inputs.table(_COLUMNS, catch_files.CATCHES, path)
    catches, catch = _rates(table, options)
    in_metres = table.file_unit("radius") is not None
    radii = catch_files.positions(table, "radius", catches, as_written=not in_metres)
    for index in np.flatnonzero(radii < 0)[:1]:
        raise InputError(f"{table.place('radius', int(index))}: a radius cannot be negative. Measure it outwards.")
    about = {name: table.numbers(name) for name in ("diameter", "pressure", "flow") if name in table}
    families = np.array(labels_filled_down(table, "family"))

    def mean_of(name: str, rows: catch_files.Rows) -> float | None:
        known = about[name][rows & (about[name] > 0)] if name in about else np.empty(0)
        return float(known.mean()) if len(known) else None

    return {
        name: RadialTest(
            radii[rows],
            catches[rows],
            catch,
            in_metres,
            mean_of("diameter", rows),
            mean_of("pressure", rows),
            mean_of("flow", rows),
            family=str(families[rows][0]),
        )
        for name, rows in catch_files.rows_by_name(_test_names(table, radii), ~np.isnan(radii)).items()
    }


def _test_names(table: FileTable, radii: Floats) -> list[str]:
    if "test" in table:
        return labels_filled_down(table, "test")
    # Along a single line, a pressure that changes from row to row is a log, and no series of tests.
    steps = np.diff(radii[~np.isnan(radii)])
    if (steps > 0).all() or (steps < 0).all():
        return [""] * len(table)
    # Catches spread over several columns are the lines of one test, although the reader calls them specimens.
    is_spread = "specimen" in table and table.header("specimen") == table.header(table.one_of(*catch_files.CATCHES))
    parts = [
        [f"{label} {unit}".strip() for label in labels_filled_down(table, name)]
        for name in ("specimen", "diameter")
        if name in table and not (name == "specimen" and is_spread)
        for unit in ["" if name == "specimen" else table.file_unit(name) or ""]
    ]
    sprinklers = [", ".join(part[row] for part in parts) for row in range(len(table))]
    if "pressure" not in table:
        return sprinklers
    pressures = _pressure_names(table, radii, sprinklers)
    return [", ".join(filter(None, pair)) for pair in zip(sprinklers, pressures, strict=True)]


def _pressure_names(table: FileTable, radii: Floats, sprinklers: list[str]) -> list[str]:
    """A logged pressure wanders within one test, so each row is named by the mean of its step."""
    pressures, unit = _filled_down(table.as_written("pressure")), table.file_unit("pressure") or ""
    names = [""] * len(table)
    for rows in grouped(np.flatnonzero(pressures > 0).tolist(), lambda row: sprinklers[row]).values():
        for step in pressure_steps(pressures[rows].tolist(), radii[rows].tolist()):
            name = f"{pressures[rows][step].mean():.5g} {unit}".strip()
            for index in step:
                names[rows[index]] = name
    return names


def _filled_down(values: Floats) -> Floats:
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]


def _rates(table: FileTable, options: RateOptions) -> tuple[Floats, Catch]:
    """The catches in mm/h, or else as near to that as the file and the options allow."""
    if "rate" in table and table.file_unit("rate") and catch_files.catch_column(table, "rate") == "rate":
        catch_files.unsigned(table, "rate")
        return table.numbers("rate"), RATE
    catches, catch = catch_files.written_catches(table)
    if not catch.unit:
        return catches, catch
    diameter_mm = options.collector_diameter_mm
    areas_cm2 = _divisor(table, "area", options.collector_area_cm2 or (diameter_mm and opening_area_cm2(diameter_mm)))
    if catch.kind == "depth":
        depths_mm = table.numbers("depth")
    elif areas_cm2 is None:
        return catches, catch
    else:
        ml_each = weighed_volume_ml(1, DEFAULT_TEMPERATURE_C) if catch.kind == "mass" else 1
        depths_mm = caught_depth_mm(table.numbers(catch.kind) * ml_each, areas_cm2)
    hours = _divisor(table, "time", options.duration_h)
    return (depths_mm, DEPTH) if hours is None else (depths_mm / hours, RATE)


def _divisor(table: FileTable, name: str, given: float | None) -> Floats | None:
    """The option's value, or else the file's column, where a blank goes on with the value above it."""
    if given or name not in table:
        return np.full(len(table), given) if given else None
    values = _filled_down(table.numbers(name))
    for index in np.flatnonzero(~(values > 0))[:1]:
        raise InputError(f"{table.place(name, int(index))}: the {name} must be above zero. Correct it.")
    return values


def named_profiles(inputs: Inputs, options: ProfileOptions) -> dict[str, RadialTest]:
    """What `--profile` names."""
    source = options.profile
    if not Path(source).is_file() and (shape := named_shape(source)):
        return {source: RadialTest(shape.radii, shape.rates, Catch("rate", ""), in_metres=False)}
    if inputs.is_run(source):
        return run_tests(inputs, source)
    if not Path(source).expanduser().exists():
        raise ParameterError("profile", f"'{source}' is no file, run or shape. The shapes are {', '.join(SHAPES)}.")
    return radial_tests(inputs, options, source)


def run_tests(inputs: Inputs, run: str) -> dict[str, RadialTest]:
    record, results = inputs.run(run)
    if record.evaluation != "sprinkler_radial":
        raise InputError(f"Run {record.run} is a {record.protocol} run. A profile comes from a sprinkler-radial run.")
    tests = {
        test["test"]: RadialTest(
            np.array(test["profile"]["radii_m"]),
            np.array(test["profile"]["catches"]),
            RATE,
            True,
            test["diameter_mm"],
            test["pressure_kpa"],
            test["measured_flow_lph"],
            test["sector_deg"],
        )
        for test in results["tests"]
        if test["profile"]
    }
    if not tests:
        raise InputError(f"Run {record.run} has no test whose collectors were all read. Resume it first.")
    return tests
