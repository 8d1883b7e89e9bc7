"""Find the water's air content from pycnometer weighings."""

from analysis.errors import InputError
from analysis.nozzle_checks import air_content_pct, repeats
from bench.tables.table import FileTable
from bench.tools import Tool
from bench.tools.columns import checked
from bench.tools.inputs import Inputs
from protocols.cautions import warn
from protocols.layouts.nozzle_checks import air_sections
from protocols.parameters import FileColumn, Parameters
from protocols.record import Results
from protocols.wording import Text

_NAMES = {
    "dry": ("empty", "tare", "seco", "vazio", "tara"),
    "full": ("full aerated", "aerated", "cheio", "com ar"),
    "degassed": ("full deaerated", "full degassed", "deaerated", "desaerado", "sem ar"),
    "water": ("water aerated", "agua", "agua com ar"),
    "degassed_water": ("water deaerated", "water degassed", "agua desaerada", "agua sem ar"),
}
_COLUMNS = [FileColumn(name, "g", required=False, aliases=aliases) for name, aliases in _NAMES.items()]


def compute(inputs: Inputs, _: Parameters) -> Results:
    table, replicates = inputs.table(_COLUMNS), []
    for index, masses in enumerate(_net_masses(table)):
        if masses:
            try:
                air_pct = air_content_pct(*masses)
            except InputError as error:
                raise InputError(f"{table.place('dry', index)}: {error} Check the row.") from None
            replicates.append(
                {"replicate": index + 1, "water_g": masses[0], "degassed_g": masses[1], "air_pct": air_pct}
            )
    if not replicates:
        raise InputError("No row has all its masses. Give the pycnometer dry, full, and full of degassed water.")
    air = repeats([one["air_pct"] for one in replicates])
    results = warn({"air_pct": air.mean, "air_pct_uncertainty": air.interval, "replicates": replicates})
    if heavier := sum(one["air_pct"] < 0 for one in replicates):
        warn(results, _HEAVIER.format(count=heavier))
    return warn(results, *[_LEFT_OUT.format(count=len(table) - len(replicates))] * (len(replicates) < len(table)))


def _net_masses(table: FileTable) -> list[tuple[float, float] | None]:
    """Net masses are preferred where the file has both: a gross one over 100 g is often written with a digit less."""
    if "water" in table and "degassed_water" in table:
        waters, degassed = checked(table, "water"), checked(table, "degassed_water")
        tares: list[float | None] = [0.0] * len(table)
    else:
        waters, degassed = (checked(table, table.one_of(name)) for name in ("full", "degassed"))
        tares = checked(table, table.one_of("dry"), zero_allowed=True)
    return [
        (water_g - tare_g, degassed_g - tare_g) if water_g and degassed_g and tare_g is not None else None
        for tare_g, water_g, degassed_g in zip(tares, waters, degassed, strict=True)
    ]


_HEAVIER = Text(
    "In {count} of the replicates the water weighs more with its air than without. "
    "Check the columns, and that both fillings were at one temperature.",
    "Em {count} das repetições a água pesa mais com ar do que sem. "
    "Verifique as colunas e se os dois enchimentos estavam à mesma temperatura.",
)
_LEFT_OUT = Text(
    "{count} of the rows lack a mass, and are left out.",
    "Falta uma massa em {count} das linhas, que foram desconsideradas.",
)

TOOL = Tool(__doc__, Parameters, compute, air_sections, file="required")
