"""Laws for a sprinkler's flow and throw, from bore and pressure."""

from analysis.errors import InputError
from bench.tools import Tool
from bench.tools.columns import checked
from bench.tools.inputs import Inputs
from protocols.layouts.sprinklers.radial import law_plots, law_sections
from protocols.parameters import FileColumn, Parameters
from protocols.record import Results
from protocols.sections import Section
from protocols.sprinklers.radial import law_results

_COLUMNS = {
    "pressure_kpa": FileColumn("pressure", "kPa"),
    "diameter_mm": FileColumn("diameter", "mm", required=False),
    "flow_lph": FileColumn("flow", "L/h", required=False),
    "radius_m": FileColumn("radius", "m", required=False, aliases=("throw", "alcance")),
}


def compute(inputs: Inputs, _: Parameters) -> Results:
    table = inputs.table(list(_COLUMNS.values()))
    table.one_of("flow", "radius")
    columns = {key: checked(table, column.name) for key, column in _COLUMNS.items()}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    tests = [row for row in rows if row["pressure_kpa"] and (row["diameter_mm"] or "diameter" not in table)]
    laws = law_results(tests)
    if not (laws["flow"] or laws["radius"]):
        raise InputError("These tests give no law. Vary the pressure and the bore, each apart from the other.")
    return laws | {"tests": tests}


def sections(results: Results) -> list[Section]:
    return [Section(one.title, [*one.blocks, *law_plots(results)]) for one in law_sections(results)]


TOOL = Tool(__doc__, Parameters, compute, sections, "required")
