"""Families of radial profiles, by K-means."""

import numpy as np

from analysis.errors import InputError
from analysis.sprinklers.families import families_of, find_families
from analysis.sprinklers.radial import RING_FRACTIONS, ring_intensities, ring_sum
from analysis.uniformity import Floats
from bench.tools import Tool
from bench.tools.inputs import Inputs, run_names
from bench.tools.profile_files import RadialTest, RateOptions, radial_tests, run_tests
from protocols.cautions import warn
from protocols.layouts.sprinklers.radial import family_sections
from protocols.parameters import integer, text
from protocols.record import Results
from protocols.sprinklers.uniformity import listed
from protocols.wording import Text

_COMPARED_COUNTS = 6
_MOST_OFF = 0.05
_NOT_NORMALISED = Text(
    "{name} carries {share:.3g} times its flow. A dimensionless profile is taken as it stands, and should carry 1.",
    "{name} contém {share:.3g} vezes a sua vazão. O perfil adimensional é tomado como está, e deveria conter 1.",
)


class Options(RateOptions):
    runs: str = text("", Text("Radial runs to include", "Ensaios radiais a incluir"), help="As in R1,R2.")
    families: int | None = integer(
        "",
        Text("Number of families", "Número de famílias"),
        at_least=1,
        help="Left empty, those that the file's family column gives, or else 2.",
    )


def compute(inputs: Inputs, options: Options) -> Results:
    tests = radial_tests(inputs, options) if inputs.path else {}
    for run in run_names(options.runs):
        tests |= {f"{run}: {name}": test for name, test in run_tests(inputs, run).items()}
    if len(tests) < 2:
        raise InputError(
            "Families need two profiles or more. Give --runs, or a file that tells them apart by a test column."
        )
    shapes = np.array([_shape(name, test) for name, test in tests.items()])
    counts = range(1, min(_COMPARED_COUNTS, len(np.unique(shapes, axis=0))) + 1)
    best = {count: find_families(shapes, count) for count in counts}
    if options.families is None and all(test.family for test in tests.values()):
        found = families_of(shapes, [test.family for test in tests.values()])
    else:
        count = options.families or min(2, len(best))
        found = best.get(count) or find_families(shapes, count)
    results = {
        "k": len(found.centroids),
        "ek": found.error,
        "families": [
            {
                "family": number + 1,
                "members": [name for name, family in zip(tests, found.members, strict=True) if family == number],
                "centroid": listed(centroid),
            }
            for number, centroid in enumerate(found.centroids)
        ],
        "errors": [{"k": count, "ek": families.error} for count, families in best.items()],
    }
    shares = dict(zip(tests, map(ring_sum, shapes), strict=True))
    return warn(
        results,
        *(
            _NOT_NORMALISED.format(name=name, share=share)
            for name, share in shares.items()
            if abs(share - 1) > _MOST_OFF
        ),
    )


def _shape(name: str, test: RadialTest) -> Floats:
    profile = test.profile()
    if test.is_dimensionless:
        return profile.at(RING_FRACTIONS)
    throw = test.throw()
    if throw is None or (shape := ring_intensities(profile, throw.radius_m)) is None:
        raise InputError(f"{name} has too little water for a radius of throw. Check its units, or remove it.")
    return shape


TOOL = Tool(
    __doc__,
    Options,
    compute,
    family_sections,
    "optional",
    (("runs", ("sprinkler_radial",)),),
)
